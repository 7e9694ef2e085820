// The sites of a stored service. A site is one access, or all those with the same tags on one Ethernet segment.
import type { OperStatus } from "../../schema/contracts/common.ts";
import type { ServiceKind, Site } from "../../schema/contracts/services.ts";
import { type Attachment, attachmentsOf, elementOfNode } from "../intents/attachment.ts";
import type { VpnInstance } from "../intents/bgp.ts";
import { type Encapsulation, tagsOf } from "../intents/connection.ts";
import * as l2 from "../intents/l2vpn/instances.ts";
import * as l3 from "../intents/l3vpn/instances.ts";
import {
  distinct,
  identityName,
  type L2Access,
  type L2Node,
  type L2Service,
  type L3Access,
  type L3Node,
  type L3Service,
  nodesOf,
  type Placed,
} from "../intents/models.ts";
import { committedRates } from "../intents/rates.ts";
import type { RecordReader } from "../intents/review.ts";

export type AnyService = L2Service & L3Service;
export type AnyNode = L2Node & L3Node;
export type AnyAccess = L2Access & L3Access;

/** An access, or a circuit that a node lists and no access uses. */
export interface SiteAccess extends Attachment {
  node: Placed<AnyNode>;
  element: string | undefined;
  port: string | undefined;
  instance: VpnInstance | undefined;
  mtu: number | undefined;
}

export interface StoredSite {
  shown: Site;
  /** Its id with that of its node, which it has where another site's access has the same. */
  longId: string;
  accesses: [SiteAccess, ...SiteAccess[]];
}

function accessesOfNode(
  reader: RecordReader,
  kind: ServiceKind,
  service: Placed<AnyService>,
  node: Placed<AnyNode>,
  asn: number,
): SiteAccess[] {
  const topology = service.value["vpn-service-topology"];
  const instances: (VpnInstance & { mtu?: number })[] =
    kind === "l2vpn"
      ? l2.instancesOf(l2.profilesOf(service), node, asn, topology)
      : l3.instancesOf(l3.profilesOf(service), node, asn, topology);
  const element = elementOfNode(reader, node.value);
  return attachmentsOf(reader, node).map((attachment) => {
    const { access, ports } = attachment;
    const profile = access?.["active-vpn-node-profile"] ?? access?.["vpn-instance-profile"];
    const instance = instances.find((one) => one.profile === profile) ?? instances[0];
    const port = access?.["interface-id"] ?? ports[0]?.name;
    return { ...attachment, node, element, port, instance, mtu: access?.service?.mtu ?? instance?.mtu };
  });
}

export const POSITION = "wirebook-allocation:site-position";

export const positionOf = (access: AnyAccess | undefined): number => access?.[POSITION] ?? 0;

export const segmentOf = (access: AnyAccess | undefined): string | undefined =>
  distinct((access?.group ?? []).map((group) => group["ethernet-segment-identifier"]))[0];

function vlanOf(encapsulation: Encapsulation | undefined): Site["vlan"] {
  const tags = tagsOf(encapsulation) ?? "";
  if (/^\d+$/.test(tags)) return Number(tags);
  if (/^\d+\.\d+$/.test(tags)) return tags.split(".").map(Number);
  return tags === "untagged" ? tags : undefined;
}

/** The one value that all have. */
export const agreed = <Value>(values: Value[]): Value | undefined =>
  values.every((value) => value === values[0]) ? values[0] : undefined;

export const roleOf = (role: string | undefined): Site["role"] =>
  ({ "hub-role": "hub" as const, "spoke-role": "spoke" as const })[identityName(role) ?? ""];

export const FAMILIES = ["ipv4", "ipv6"] as const;
export type Family = (typeof FAMILIES)[number];

type Link = NonNullable<NonNullable<L3Access["ip-connection"]>["ipv6"]>;

export function customerAddressOf(link: Pick<Link, "address" | "primary-address"> | undefined): string | undefined {
  const primary = link?.address?.find((entry) => entry["address-id"] === link["primary-address"]);
  return (primary ?? link?.address?.[0])?.["customer-address"];
}

/** Of a link with both families, IPv4 is shown. */
function addressesOf({ access, circuit }: SiteAccess): Pick<Site, "address" | "customer-address"> {
  const link = FAMILIES.map(
    (family) => ({ ...circuit?.value["ip-connection"]?.[family], ...access?.["ip-connection"]?.[family] }) as Link,
  ).find((one) => one["local-address"] !== undefined && one["prefix-length"] !== undefined);
  if (!link) return {};
  return { address: `${link["local-address"]}/${link["prefix-length"]}`, "customer-address": customerAddressOf(link) };
}

function routingOf(access: AnyAccess | undefined): Pick<Site, "bgp" | "routes"> {
  const protocols = access?.["routing-protocols"]?.["routing-protocol"] ?? [];
  const peerAs = protocols.find(({ bgp }) => bgp)?.bgp?.["peer-as"];
  const routes = protocols.flatMap((protocol) =>
    FAMILIES.flatMap((family) => protocol.static?.["cascaded-lan-prefixes"]?.[`${family}-lan-prefixes`] ?? []),
  );
  return {
    bgp: peerAs === undefined ? undefined : { "peer-as": peerAs },
    routes: routes.length > 0 ? distinct(routes.map(({ lan }) => lan)) : undefined,
  };
}

/** A site on a segment works while one of its accesses does. */
function statusOf(accesses: SiteAccess[]): OperStatus {
  const each = accesses.map(
    ({ access, node }) => identityName((access ?? node.value).status?.["oper-status"]?.status) ?? "op-unknown",
  );
  return (each.includes("op-up") ? "op-up" : (agreed(each) ?? "op-unknown")) as OperStatus;
}

function showSite(kind: ServiceKind, id: string, accesses: StoredSite["accesses"]): Site {
  const [first] = accesses;
  const segment = segmentOf(first.access);
  const rdOf = ({ instance }: SiteAccess): string | null => instance?.rd ?? null;
  return {
    id,
    ...(segment === undefined ? { element: first.element, port: first.port } : { segment }),
    circuit: first.named,
    vlan: vlanOf(first.encapsulation),
    // A rate of zero commits nothing.
    bandwidth: agreed(accesses.flatMap(({ access }) => Object.values(committedRates(access ?? {})))) || undefined,
    role: roleOf(agreed(accesses.map(({ instance }) => instance?.role))),
    ...(kind === "l3vpn" && { ...addressesOf(first), ...routingOf(first.access) }),
    rd: rdOf(first),
    ...(segment !== undefined && {
      members: accesses.map((one) => ({ element: one.element, port: one.port, rd: rdOf(one) })),
    }),
    "import-targets": distinct(accesses.flatMap(({ instance }) => instance?.importTargets ?? [])),
    "export-targets": distinct(accesses.flatMap(({ instance }) => instance?.exportTargets ?? [])),
    status: statusOf(accesses),
  };
}

const ownIdOf = ({ access, named = "" }: SiteAccess): string =>
  access?.id ?? decodeURIComponent(named.slice(named.lastIndexOf("=") + 1));

export function sitesOf(
  reader: RecordReader,
  kind: ServiceKind,
  service: Placed<AnyService>,
  asn: number,
): StoredSite[] {
  const all = nodesOf(service as Placed<L2Service>).flatMap((node) =>
    accessesOfNode(reader, kind, service, node as Placed<AnyNode>, asn),
  );
  const groups = [
    ...Map.groupBy(all, (one) => {
      const segment = segmentOf(one.access);
      return segment === undefined ? one : `${tagsOf(one.encapsulation)} ${segment}`;
    }).values(),
  ] as StoredSite["accesses"][];
  groups.sort(([a], [b]) => positionOf(a.access) - positionOf(b.access));
  const namesakes = Map.groupBy(groups, ([first]) => ownIdOf(first));
  const taken = new Set(namesakes.keys());
  return groups.map((accesses) => {
    const own = ownIdOf(accesses[0]);
    let longId = `${accesses[0].node.value["vpn-node-id"]}:${own}`;
    while (taken.has(longId)) longId += "+";
    taken.add(longId);
    return { shown: showSite(kind, namesakes.get(own)?.length === 1 ? own : longId, accesses), longId, accesses };
  });
}
