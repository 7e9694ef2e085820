// Small intents to build tests from.

export const AUTO = { auto: [null] };
export const [PE1, PE2, PE3] = ["192.0.2.1", "192.0.2.2", "192.0.2.3"];
export const RT_AUTO = { "wirebook-allocation:rt-auto": AUTO };
export const common = (identity) => `ietf-vpn-common:${identity}`;

export const dot1q = (vlan, leaf = "encap-type") => ({
  encapsulation: { [leaf]: common("dot1q"), dot1q: { "cvlan-id": vlan } },
});

export const qinq = (inner, leaf = "encap-type") => ({
  encapsulation: { [leaf]: common("qinq"), qinq: { "svlan-id": 100, "cvlan-id": inner } },
});

export const untagged = (leaf = "encap-type") => ({ encapsulation: { [leaf]: common("untagged-int") } });

export const l2Access = (id, port, vlan, members) => ({
  id,
  "interface-id": port,
  connection: dot1q(vlan),
  ...members,
});

/** The member with which an L3NM access commits rates, in bits a second. */
export const l3Rates = (toCe, toPe = toCe) => ({
  service: { "pe-to-ce-bandwidth": String(toCe), "ce-to-pe-bandwidth": String(toPe) },
});

export const onSegment = (name) => ({ group: [{ "group-id": "g", "ethernet-segment-identifier": name }] });

/** An ip-connection. `identities` is the module that has its allocation types. */
export const staticIpv4 = (local, length, customer, identities = "ietf-l3vpn-ntw") => ({
  "ip-connection": {
    ipv4: {
      ...(local && { "local-address": local, "prefix-length": length }),
      ...(customer && {
        "address-allocation-type": `${identities}:static-address`,
        address: [{ "address-id": "1", "customer-address": customer }],
      }),
    },
  },
});

export const pseudowires = (...wires) => ({
  "signaling-option": {
    "ldp-or-l2tp": { "pw-peer-list": wires.map(([peer, id]) => ({ "peer-addr": peer, "vc-id": id })) },
  },
});

export const fromPool = (name) => ({ "rd-auto": { "rd-pool-name": name } });

export const targets = (value, type = "both") => [
  { id: 1, "route-targets": [{ "route-target": value }], "route-target-type": type },
];

export const family = (name, { targets, limit } = {}) => ({
  "address-family": common(name),
  ...(targets && { "vpn-targets": { "vpn-target": targets } }),
  ...(limit && { "maximum-routes": [{ protocol: common("any-routing"), "maximum-routes": limit }] }),
});

const accessesOf = (accesses) => accesses && { "vpn-network-accesses": { "vpn-network-access": accesses } };

/** An L2NM node that activates the profile "main". */
export const l2Node = (id, neId, { accesses, ...members } = {}) => ({
  "vpn-node-id": id,
  "ne-id": neId,
  "active-global-parameters-profiles": { "global-parameters-profile": [{ "profile-id": "main" }] },
  ...accessesOf(accesses),
  ...members,
});

/** A VPLS with the one profile "main". */
export const l2Service = (id, { profile, nodes, ...members } = {}) => ({
  "vpn-id": id,
  "vpn-type": common("vpls"),
  "global-parameters-profiles": { "global-parameters-profile": [{ "profile-id": "main", ...profile }] },
  ...(nodes && { "vpn-nodes": { "vpn-node": nodes } }),
  ...members,
});

/** The node peN, at 192.0.2.N. */
export const pe = (number, accesses, members) => l2Node(`pe${number}`, `192.0.2.${number}`, { accesses, ...members });

export const bgpService = (id, type, nodes, members) =>
  l2Service(id, { "vpn-type": common(type), "signaling-type": common("bgp-signaling"), nodes, ...members });

/** A node may have bgp-auto-discovery only in such a service. */
export const DISCOVERY = { "bgp-ad-enabled": true };

export const l3Node = (id, neId, { accesses, active, ...members } = {}) => ({
  "vpn-node-id": id,
  "ne-id": neId,
  "active-vpn-instance-profiles": { "vpn-instance-profile": [{ "profile-id": "main", ...active }] },
  ...accessesOf(accesses),
  ...members,
});

export const l3Service = (id, { profile, nodes, ...members } = {}) => ({
  "vpn-id": id,
  "vpn-instance-profiles": { "vpn-instance-profile": [{ "profile-id": "main", ...profile }] },
  ...(nodes && { "vpn-nodes": { "vpn-node": nodes } }),
  ...members,
});

/** Bodies of POST and PUT. */
export const l2Body = (service) => ({ "ietf-l2vpn-ntw:vpn-service": [service] });
export const l3Body = (service) => ({ "ietf-l3vpn-ntw:vpn-service": [service] });
export const nodeBody = (node) => ({ "ietf-l2vpn-ntw:vpn-node": [node] });
export const segmentBody = (segment) => ({ "ietf-ethernet-segment:ethernet-segment": [segment] });
export const wrapped = (document) => ({ "ietf-restconf:data": document });

/** Whole-datastore documents. */
export const l2Document = (...services) => ({
  "ietf-l2vpn-ntw:l2vpn-ntw": { "vpn-services": { "vpn-service": services } },
});
export const l3Document = (...services) => ({
  "ietf-l3vpn-ntw:l3vpn-ntw": { "vpn-services": { "vpn-service": services } },
});
export const segmentDocument = (...segments) => ({
  "ietf-ethernet-segment:ethernet-segments": { "ethernet-segment": segments },
});
