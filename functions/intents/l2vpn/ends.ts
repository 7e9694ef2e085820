// The ends of a point-to-point service, and the CE IDs (RFC 6624) and VSIs (RFC 8214) by which they find each other.
import {
  accessesOf,
  distinct,
  identityName,
  type L2Access,
  type L2Node,
  type L2Service,
  type Placed,
} from "../models.ts";
import { NodesByFact } from "../nodes-by-fact.ts";
import type { Review } from "../review.ts";
import { peersOf } from "./mesh.ts";

function checkCeIds(review: Review, service: L2Service, node: L2Node, { path, value }: Placed<L2Access>): void {
  const isSignalled =
    identityName(service["vpn-type"]) === "vpws" && identityName(service["signaling-type"]) === "bgp-signaling";
  if (isSignalled && value["ce-id"] === undefined)
    review.warn("no-ce-id", path, "BGP knows the ends of a VPWS by their CE IDs, and this has none. Set ce-id.");
  const range = node["signaling-option"]?.["ce-range"] ?? Infinity;
  for (const leaf of ["ce-id", "remote-ce-id"] as const) {
    if ((value[leaf] ?? 0) <= range) continue;
    const message = `CE ID ${value[leaf]} is beyond the node's ce-range of ${range}. Raise the range, or use a lower ID.`;
    review.warn("ce-id-out-of-range", `${path}/${leaf}`, message);
  }
}

function checkVsis(review: Review, { path, value }: Placed<L2Access>): void {
  const vsi = value["vpws-service-instance"];
  const lacking = (["local", "remote"] as const).filter(
    (side) => (vsi?.[`${side}-vpws-service-instance`] ?? vsi?.[`${side}-vsi-auto`]) === undefined,
  );
  if (lacking.length === 0) return;
  const leaves = lacking.map((side) => `${side}-vpws-service-instance or ${side}-vsi-auto`).join(", and ");
  review.warn("no-vsi", path, `The end has no ${lacking.join(" or ")} VSI. In vpws-service-instance, set ${leaves}.`);
}

export function checkEnd(review: Review, service: L2Service, node: L2Node, access: Placed<L2Access>): void {
  checkCeIds(review, service, node, access);
  if (identityName(service["vpn-type"]) === "vpws-evpn") checkVsis(review, access);
}

/** Needs every access of the service. */
export function checkRemoteCeIds(review: Review, accesses: Placed<L2Access>[]): void {
  const holders = new NodesByFact();
  for (const { path, value } of accesses) if (value["ce-id"] !== undefined) holders.add(`${value["ce-id"]}`, path);
  for (const { path, value } of accesses) {
    const remote = value["remote-ce-id"];
    if (remote === undefined || holders.besides(`${remote}`, path)) continue;
    const message = `No other access has the CE ID ${remote}. Name the ce-id of the far end.`;
    review.warn("unknown-remote-ce", `${path}/remote-ce-id`, message);
  }
}

const localId = (access: L2Access): number | undefined =>
  access["vpws-service-instance"]?.["local-vpws-service-instance"] ?? access["ce-id"];

/** The same for both ends of a line. Undefined unless the access gives both identifiers. */
export function lineOf(access: L2Access): string | undefined {
  const remote = access["vpws-service-instance"]?.["remote-vpws-service-instance"] ?? access["remote-ce-id"];
  const ids = [localId(access), remote];
  return ids.includes(undefined) ? undefined : ids.sort().join(" ");
}

/** One end is a segment, a redundancy group, the accesses of a node that share an identifier, or else one access. */
export function endOf(node: string, { path, value }: Placed<L2Access>): string {
  const [segment] = distinct((value.group ?? []).map((group) => group["ethernet-segment-identifier"]));
  if (segment !== undefined) return `segment ${segment}`;
  if (value.group?.[0]) return `group ${value.group[0]["group-id"]}`;
  return localId(value) === undefined ? path : `${node} ${localId(value)}`;
}

/** Peers that a node ranks by priority back each other up, and so are one end. */
export function standbysOf({ value }: Placed<L2Node>): number {
  const wires = value["signaling-option"]?.["ldp-or-l2tp"]?.["pw-peer-list"] ?? [];
  return wires.some((wire) => wire["pw-priority"] !== undefined) ? peersOf(value).length - 1 : 0;
}

/** Needs every node of the service. */
export function checkEndCount(review: Review, { path, value }: Placed<L2Service>, nodes: Placed<L2Node>[]): void {
  if (!identityName(value["vpn-type"])?.startsWith("vpws")) return;
  const ends = nodes.flatMap((node): { end: string; line?: string }[] => {
    const accesses = accessesOf<L2Access>(node);
    if (accesses.length > 0)
      return accesses.map((access) => ({ end: endOf(node.path, access), line: lineOf(access.value) }));
    // A node with no access between two peers switches the pseudowire.
    return peersOf(node.value).length > 1 ? [] : [{ end: node.path }];
  });
  const countOf = (some: typeof ends): number => new Set(some.map(({ end }) => end)).size;
  const count = nodes.reduce((left, node) => left - standbysOf(node), countOf(ends));
  // One service may hold several lines, if their identifiers say which end goes with which.
  const lines = [...Map.groupBy(ends, ({ line }) => line)];
  if (count <= 2 || lines.every(([line, own]) => line !== undefined && countOf(own) === 2)) return;
  const message = `The service is point to point, and has ${count} ends. Put the accesses of a multihomed site in one group, rank standby pseudowires with pw-priority, or use a multipoint vpn-type.`;
  review.warn("too-many-ends", path, message);
}
