// One PE's snooping in the device models: RFC 9166 and draft-ietf-pim-igmp-mld-snooping-yang-l2vpn-ext.
import type { Members } from "../../../yang/engine/data.ts";
import { present } from "../inheritance.ts";
import { usesBgp } from "../l2vpn/signaling.ts";
import { distinct, identityName, type L2Service } from "../models.ts";
import { pseudowiresIn, type SnoopingNode } from "./learned.ts";
import { type DeviceInterface, L2VPN, pseudowireName, type Wire, wiresOn } from "./names.ts";
import { PROTOCOLS, type Protocol, snoopingMember } from "./protocols.ts";

export interface Snooper extends SnoopingNode {
  /** Of its network instance. */
  name: string;
  learned?: Partial<Record<Protocol, Members>>;
}

export const instanceMember = (protocol: Protocol): string => `ietf-igmp-mld-snooping:${protocol}-snooping-instance`;
export const instanceName = ({ name }: Snooper, protocol: Protocol): string => `${name}-${protocol}`;
export const protocolsOf = ({ service }: Pick<Snooper, "service">): Protocol[] =>
  PROTOCOLS.filter((protocol) => service[snoopingMember(protocol)]);

function snoopingInstance({ service, node, interfaces: all, learned }: Snooper, protocol: Protocol): Members {
  const entries = node[snoopingMember(protocol)];
  const names = new Map(all.toReversed().map(({ id, name }) => [id, name]));
  const interfaces = (ids: string[] = []): string[] => distinct(ids.map((id) => names.get(id)));
  const wires = (listed: Wire[] = [], signaled: string[] = []): string[] =>
    distinct([...listed.map(pseudowireName), ...signaled]);
  // A vendor's members have no place in the device model.
  const settings = Object.entries(service[snoopingMember(protocol)] ?? {}).filter(([member]) => !member.includes(":"));
  return present({
    "l2-service-type": `${L2VPN}:l2vpn`,
    ...Object.fromEntries(settings),
    [`${L2VPN}:static-l2vpn-mrouter-interface-ac`]: interfaces(entries?.["static-mrouter-access"]),
    [`${L2VPN}:static-l2vpn-mrouter-interface-pw`]: wires(
      entries?.["static-mrouter-pseudowire"],
      entries?.["static-mrouter-bgp-pseudowire"],
    ),
    "static-l2-multicast-group": entries?.["static-group"]?.map((group) =>
      present({
        group: group.group,
        "source-addr": group["source-addr"],
        [`${L2VPN}:l2vpn-outgoing-ac`]: interfaces(group["outgoing-access"]),
        [`${L2VPN}:l2vpn-outgoing-pw`]: wires(group["outgoing-pseudowire"], group["outgoing-bgp-pseudowire"]),
      }),
    ),
    ...learned?.[protocol],
  });
}

/** The device model has no name for L2TP. */
function signalingOf(service: L2Service): string {
  const signaling = identityName(service["signaling-type"]) ?? (usesBgp(service) ? "bgp-signaling" : undefined);
  return signaling === "bgp-signaling" || signaling === "ldp-signaling" ? signaling : "static-configuration";
}

/** Those of its pw-peer-list, and those of BGP that a static entry or a report names. */
function pseudowiresOf(snooper: Snooper): Members[] {
  const listed = wiresOn(snooper.node).map(pseudowire);
  if (!usesBgp(snooper.service)) return listed;
  const named = protocolsOf(snooper).flatMap((protocol) => pseudowiresIn(snoopingInstance(snooper, protocol)));
  return byName([...listed, ...named.map((name) => ({ name }))]);
}

function networkInstance(snooper: Snooper): Members {
  const { service, interfaces, name } = snooper;
  const acs = byName(interfaces.map((ac) => ({ name: ac.name })));
  const pws = pseudowiresOf(snooper).map((pw) => ({ name: pw.name }));
  const instances = protocolsOf(snooper).map((protocol) => [
    `${L2VPN}:${protocol}-snooping-instance`,
    instanceName(snooper, protocol),
  ]);
  return present({
    name,
    "ietf-l2vpn:type": "ietf-l2vpn:vpls-instance-type",
    "ietf-l2vpn:signaling-type": `ietf-l2vpn:${signalingOf(service)}`,
    "ietf-l2vpn:endpoint": [
      ...(acs.length > 0 ? [{ name: "acs", ac: acs }] : []),
      ...(pws.length > 0 ? [{ name: "pws", pw: pws }] : []),
    ],
    ...Object.fromEntries(instances),
  });
}

const deviceInterface = ({ name, isTagged }: DeviceInterface): Members => ({
  name,
  type: `iana-if-type:${isTagged ? "l2vlan" : "ethernetCsmacd"}`,
});

/** The L2NM's vc-id is any text, and the device's pw-id is a uint32. */
function pseudowire(wire: Wire): Members {
  const id = /^\d{1,10}$/.test(wire["vc-id"]) ? Number(wire["vc-id"]) : Infinity;
  return present({ name: pseudowireName(wire), "peer-ip": wire["peer-addr"], "pw-id": id < 2 ** 32 ? id : undefined });
}

/** The first of each name. */
const byName = (entries: Members[]): Members[] =>
  distinct([...Map.groupBy(entries, ({ name }) => name).values()].map(([first]) => first));

export function renderSnooping(snoopers: Snooper[]): Members {
  const interfaces = snoopers.flatMap((snooper) => snooper.interfaces.map(deviceInterface));
  const pseudowires = snoopers.flatMap(pseudowiresOf);
  const protocols = snoopers.flatMap((snooper) =>
    protocolsOf(snooper).map((protocol) => ({
      type: `ietf-igmp-mld-snooping:${protocol}-snooping`,
      name: instanceName(snooper, protocol),
      [instanceMember(protocol)]: snoopingInstance(snooper, protocol),
    })),
  );
  return present({
    "ietf-interfaces:interfaces": present({ interface: byName(interfaces) }),
    "ietf-pseudowires:pseudowires": present({ pseudowire: byName(pseudowires) }),
    "ietf-network-instance:network-instances": present({ "network-instance": snoopers.map(networkInstance) }),
    "ietf-routing:routing": present({ "control-plane-protocols": present({ "control-plane-protocol": protocols }) }),
  });
}
