// Small intents to build tests from.
export const AUTO = { auto: [null] };
export const common = (identity) => `ietf-vpn-common:${identity}`;

export const dot1q = (vlan, leaf = "encap-type") => ({
  encapsulation: { [leaf]: common("dot1q"), dot1q: { "cvlan-id": vlan } },
});

export const targets = (value, type = "both") => [
  { id: 1, "route-targets": [{ "route-target": value }], "route-target-type": type },
];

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
