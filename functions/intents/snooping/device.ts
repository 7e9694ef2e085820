// One PE's snooping in the device models: RFC 9166 and draft-ietf-pim-igmp-mld-snooping-yang-l2vpn-ext.
import { isEmpty, type Members, type Value } from "../../../yang/engine/data.ts";
import { outerVlan } from "../connection.ts";
import { omit } from "../inheritance.ts";
import { usesBgp } from "../l2vpn/signaling.ts";
import { distinct, identityName, type L2Access, type L2Node, type L2Service } from "../models.ts";
import { PROTOCOLS, type Protocol, snoopingMember } from "./protocols.ts";

export interface Snooper {
  service: L2Service;
  node: L2Node;
  /** Of its network instance. */
  name: string;
  learned?: Partial<Record<Protocol, Members>>;
}

const L2VPN = "ietf-igmp-mld-snooping-l2vpn";

export const instanceMember = (protocol: Protocol): string => `ietf-igmp-mld-snooping:${protocol}-snooping-instance`;
export const instanceName = ({ name }: Snooper, protocol: Protocol): string => `${name}-${protocol}`;
export const protocolsOf = ({ service }: Pick<Snooper, "service">): Protocol[] =>
  PROTOCOLS.filter((protocol) => service[snoopingMember(protocol)]);

const accessesOf = (node: L2Node): L2Access[] => node["vpn-network-accesses"]?.["vpn-network-access"] ?? [];
const pseudowireName = (wire: { "peer-addr": string; "vc-id": string }): string =>
  `${wire["peer-addr"]}:${wire["vc-id"]}`;

/** Its termination point, else its port with its tags as a sub-interface, else its id. */
function interfaceName({ id, "interface-id": port, connection }: L2Access): string {
  const tags = [outerVlan(connection?.encapsulation), connection?.encapsulation?.qinq?.["cvlan-id"]].filter(
    (tag) => tag !== undefined,
  );
  return connection?.["l2-termination-point"] ?? (port === undefined ? id : [port, ...tags].join("."));
}

/** Leaves out what is unset or empty. */
const present = (members: Record<string, unknown>): Members =>
  Object.fromEntries(
    Object.entries(members).filter(([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0)),
  ) as Members;

function snoopingInstance({ service, node, learned }: Snooper, protocol: Protocol): Members {
  const entries = node[snoopingMember(protocol)];
  const interfaces = (ids: string[] = []): string[] =>
    distinct(
      accessesOf(node)
        .filter(({ id }) => ids.includes(id))
        .map(interfaceName),
    );
  const settings = service[snoopingMember(protocol)] ?? {};
  return present({
    "l2-service-type": `${L2VPN}:l2vpn`,
    ...omit(
      settings,
      Object.keys(settings).filter((member) => member.includes(":")),
    ),
    [`${L2VPN}:static-l2vpn-mrouter-interface-ac`]: interfaces(entries?.["static-mrouter-access"]),
    [`${L2VPN}:static-l2vpn-mrouter-interface-pw`]: entries?.["static-mrouter-pseudowire"]?.map(pseudowireName),
    "static-l2-multicast-group": entries?.["static-group"]?.map((group) =>
      present({
        group: group.group,
        "source-addr": group["source-addr"],
        [`${L2VPN}:l2vpn-outgoing-ac`]: interfaces(group["outgoing-access"]),
        [`${L2VPN}:l2vpn-outgoing-pw`]: group["outgoing-pseudowire"]?.map(pseudowireName),
      }),
    ),
    ...learned?.[protocol],
  });
}

const wiresOf = ({ node }: Snooper) => node["signaling-option"]?.["ldp-or-l2tp"]?.["pw-peer-list"] ?? [];

function networkInstance(snooper: Snooper): Members {
  const { service, node, name } = snooper;
  const signaling = identityName(service["signaling-type"]);
  const [acs, pws] = [distinct(accessesOf(node).map(interfaceName)), wiresOf(snooper).map(pseudowireName)];
  const endpoints = [
    { name: "acs", ac: acs.map((ac) => ({ name: ac })) },
    { name: "pws", pw: pws.map((pw) => ({ name: pw })) },
  ];
  const isBgp = signaling === "bgp-signaling" || (!signaling && usesBgp(service));
  return present({
    name,
    "ietf-l2vpn:type": "ietf-l2vpn:vpls-instance-type",
    "ietf-l2vpn:signaling-type": `ietf-l2vpn:${isBgp ? "bgp-signaling" : signaling === "ldp-signaling" ? signaling : "static-configuration"}`,
    "ietf-l2vpn:endpoint": endpoints.filter(({ ac, pw }) => (ac ?? pw).length > 0),
    ...Object.fromEntries(
      protocolsOf(snooper).map((protocol) => [
        `${L2VPN}:${protocol}-snooping-instance`,
        instanceName(snooper, protocol),
      ]),
    ),
  });
}

export function renderSnooping(snoopers: Snooper[]): Members {
  const byName = <Entry extends { name: string }>(entries: Entry[]): Entry[] => [
    ...new Map(entries.map((entry) => [entry.name, entry])).values(),
  ];
  const interfaces = snoopers.flatMap(({ node }) =>
    accessesOf(node).map((access) => ({
      name: interfaceName(access),
      type: `iana-if-type:${outerVlan(access.connection?.encapsulation) === undefined ? "ethernetCsmacd" : "l2vlan"}`,
    })),
  );
  const pseudowires = snoopers.flatMap(wiresOf).map((wire) => {
    const id = /^\d{1,10}$/.test(wire["vc-id"]) && Number(wire["vc-id"]) < 2 ** 32 ? Number(wire["vc-id"]) : undefined;
    return { name: pseudowireName(wire), "peer-ip": wire["peer-addr"], ...(id !== undefined && { "pw-id": id }) };
  });
  const protocols = snoopers.flatMap((snooper) =>
    protocolsOf(snooper).map((protocol) => ({
      type: `ietf-igmp-mld-snooping:${protocol}-snooping`,
      name: instanceName(snooper, protocol),
      [instanceMember(protocol)]: snoopingInstance(snooper, protocol),
    })),
  );
  const container = (members: Members): Members | undefined => (isEmpty(members) ? undefined : members);
  return present({
    "ietf-interfaces:interfaces": container(present({ interface: byName(interfaces) })),
    "ietf-pseudowires:pseudowires": container(present({ pseudowire: byName(pseudowires) })),
    "ietf-network-instance:network-instances": container(
      present({ "network-instance": snoopers.map(networkInstance) }),
    ),
    "ietf-routing:routing":
      protocols.length > 0 ? { "control-plane-protocols": { "control-plane-protocol": protocols } } : undefined,
  });
}

/** Learned state in the service's own terms: the `learned` container of wirebook-snooping. */
export function learnedOnNode(node: L2Node, state: Members): Members {
  const ids = (names: Value | undefined): string[] =>
    accessesOf(node)
      .filter((access) => (names as string[] | undefined)?.includes(interfaceName(access)))
      .map(({ id }) => id);
  return present({
    "mrouter-access": ids(state[`${L2VPN}:l2vpn-mrouter-interface-ac`]),
    "mrouter-pseudowire": state[`${L2VPN}:l2vpn-mrouter-interface-pw`],
    group: (state.group as Members[] | undefined)?.map((group) =>
      present({
        address: group.address,
        source: (group.source as Members[] | undefined)?.map((source) =>
          present({
            address: source.address,
            "outgoing-access": ids(source[`${L2VPN}:l2vpn-outgoing-ac`]),
            "outgoing-pseudowire": source[`${L2VPN}:l2vpn-outgoing-pw`],
          }),
        ),
      }),
    ),
  });
}
