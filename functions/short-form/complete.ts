// Whether the short form says all that an intent holds. The names of profiles, nodes and accesses do not count.
import type { ShortForm } from "../../schema/contracts/services.ts";
import type { Members, Value } from "../../yang/engine/data.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { identityName } from "../intents/models.ts";
import { type AnyService, FAMILIES, POSITION, type StoredSite } from "./sites.ts";

/** What an order writes: any value, one of some identities, or members. A list has the shape of its entries. */
type Shape = true | string[] | { [member: string]: Shape };

const any = (...members: string[]): Record<string, Shape> => Object.fromEntries(members.map((name) => [name, true]));

const AUTO = any("auto");
const SHARED = { "rd-auto": AUTO, "rd-auto-suffix": AUTO };
const PROFILE = { ...SHARED, ...any("profile-id", "svc-mtu", "role"), "wirebook-allocation:rt-auto": AUTO };
const IS_UP = { "admin-status": { status: ["admin-up"] } };
const TAGGING = ["dot1q", "qinq", "untagged-int"];
const RATE = { "bw-type": ["bw-per-port"], cir: true } satisfies Shape;
const ROUTE = any("lan", "next-hop");
const LINK = {
  ...any("local-address", "prefix-length", "primary-address"),
  "address-allocation-type": ["static-address"],
  address: any("address-id", "customer-address"),
};

const ACCESS: Shape = {
  ...any("id", "interface-id", "active-vpn-node-profile", "vpn-instance-profile", POSITION),
  status: IS_UP,
  connection: {
    encapsulation: { type: TAGGING, "encap-type": TAGGING, dot1q: any("cvlan-id"), qinq: any("svlan-id", "cvlan-id") },
  },
  group: any("group-id", "ethernet-segment-identifier"),
  "vpws-service-instance": { "local-vsi-auto": AUTO, "remote-vsi-auto": AUTO },
  service: {
    ...any("mtu", "pe-to-ce-bandwidth", "ce-to-pe-bandwidth"),
    "svc-pe-to-ce-bandwidth": { "pe-to-ce-bandwidth": RATE },
    "svc-ce-to-pe-bandwidth": { "ce-to-pe-bandwidth": RATE },
  },
  "ip-connection": { ipv4: LINK, ipv6: LINK },
  "routing-protocols": {
    "routing-protocol": {
      id: true,
      type: ["bgp-routing", "static-routing"],
      bgp: any("peer-as", "address-family", "neighbor"),
      static: { "cascaded-lan-prefixes": { "ipv4-lan-prefixes": ROUTE, "ipv6-lan-prefixes": ROUTE } },
    },
  },
};

const NODE: Shape = {
  ...any("vpn-node-id", "ne-id", "router-id", "role"),
  status: IS_UP,
  "bgp-auto-discovery": SHARED,
  "active-global-parameters-profiles": { "global-parameters-profile": any("profile-id") },
  "active-vpn-instance-profiles": { "vpn-instance-profile": { ...SHARED, "profile-id": true } },
  "vpn-network-accesses": { "vpn-network-access": ACCESS },
};

const SERVICE: Shape = {
  ...any("vpn-id", "vpn-name", "customer-name", "bgp-ad-enabled"),
  "vpn-type": ["vpws-evpn", "mpls-evpn", "vxlan-evpn", "l3vpn"],
  "vpn-service-topology": ["any-to-any", "hub-spoke"],
  "signaling-type": ["bgp-signaling"],
  status: { "admin-status": { status: ["admin-up", "admin-down"] } },
  "global-parameters-profiles": { "global-parameters-profile": PROFILE },
  "vpn-instance-profiles": { "vpn-instance-profile": PROFILE },
  "vpn-nodes": { "vpn-node": NODE },
  "wirebook-allocation:evi-auto": AUTO,
  "wirebook-allocation:vni-auto": AUTO,
  "wirebook-snooping:igmp-snooping": any("enabled"),
  "wirebook-snooping:mld-snooping": any("enabled"),
};

const isState = (node: SchemaNode, value: Value | undefined): boolean =>
  !node.config ||
  (node.kind === "container" &&
    Object.entries(value as Members).every(([member, inner]) => {
      const child = node.children.get(member);
      return child !== undefined && isState(child, inner);
    }));

function fits(node: SchemaNode | undefined, value: Value | undefined, shape: Shape | undefined): boolean {
  if (!node) return false;
  if (shape === undefined) return isState(node, value);
  if (shape === true) return true;
  if (Array.isArray(shape)) return shape.includes(identityName(String(value)) ?? "");
  return ([value].flat() as Members[]).every((entry) =>
    Object.entries(entry).every(([member, inner]) => fits(node.children.get(member), inner, shape[member])),
  );
}

/** Members that an order writes too, but with values that the site does not show. */
function isShown({ shown, accesses }: StoredSite, mtu: number | undefined): boolean {
  return accesses.every(({ access, mtu: own }) => {
    const links = FAMILIES.flatMap((family) => access?.["ip-connection"]?.[family] ?? []);
    const protocols = access?.["routing-protocols"]?.["routing-protocol"] ?? [];
    const peers = protocols.flatMap(({ bgp, static: routes }) => [
      ...(bgp?.neighbor ?? []),
      ...Object.values(routes?.["cascaded-lan-prefixes"] ?? {}).flatMap((list) => list.map((one) => one["next-hop"])),
    ]);
    return (
      own === mtu &&
      (shown.vlan !== undefined || !access?.connection) &&
      (shown.bandwidth !== undefined || !Object.keys(access?.service ?? {}).some((name) => name.endsWith("width"))) &&
      (access?.group?.length ?? 0) === Number(shown.segment !== undefined) &&
      links.length === Number(shown.address !== undefined) &&
      links.every(({ address = [] }) => address.length <= 1) &&
      protocols.filter(({ bgp }) => bgp).length <= 1 &&
      peers.every((peer) => peer === shown["customer-address"])
    );
  });
}

export function isComplete(
  node: SchemaNode,
  service: AnyService,
  sites: StoredSite[],
  { mtu }: Pick<ShortForm, "mtu">,
): boolean {
  const used = new Set(sites.flatMap(({ accesses }) => accesses.map((access) => access.node.path)));
  return (
    fits(node, service as Members, SERVICE) &&
    used.size === (service["vpn-nodes"]?.["vpn-node"]?.length ?? 0) &&
    sites.every((site) => isShown(site, mtu))
  );
}
