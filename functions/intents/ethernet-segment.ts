// Ethernet segments: their ESI (RFC 7432, 5), their ports, and what accesses tell them.
import { SEGMENTS } from "../store/layout.ts";
import { addressValue, isIpv4 } from "./addresses.ts";
import { portScope } from "./connection.ts";
import { distinct, entryPath, type L2Access, type L2Node, type Placed, type Segment } from "./models.ts";
import type { Review } from "./review.ts";

export const AUTO_ESI = "/esi-auto/auto-ethernet-segment-identifier";

const octets = (value: bigint | number, count: number): string =>
  value
    .toString(16)
    .padStart(count * 2, "0")
    .replace(/..(?!$)/g, "$&:");

export const esiTypeOf = (segment: Segment): number | undefined => {
  const digit = /esi-type-(\d)/.exec(segment["esi-type"] ?? "")?.[1];
  return digit === undefined ? undefined : Number(digit);
};

export const segmentsOfAccess = (access: L2Access): string[] =>
  distinct((access.group ?? []).map((group) => group["ethernet-segment-identifier"])).map((name) =>
    entryPath(SEGMENTS, name),
  );

/** Claims carry these facts to the segment, so that neither side has to load the other's thousands of neighbours. */
export function tellSegments(
  review: Review,
  node: L2Node,
  { path, value }: Placed<L2Access>,
  asn: number | undefined,
): void {
  const lacp = value.connection?.["lag-interface"]?.lacp;
  const routerId = [node["router-id"], node["ne-id"]].find(isIpv4);
  for (const scope of segmentsOfAccess(value)) {
    const agreed = { scope, at: `${path}/connection/lag-interface/lacp`, mode: "agreed", owner: scope } as const;
    const note = { scope, at: path, mode: "note" } as const;
    if (lacp?.["system-id"] !== undefined)
      review.claim({ ...agreed, space: "lacp-system-id", value: lacp["system-id"] });
    if (lacp?.["admin-key"] !== undefined)
      review.claim({ ...agreed, space: "lacp-admin-key", value: lacp["admin-key"] });
    if (routerId)
      review.claim({
        ...note,
        space: "segment-router-id",
        value: routerId,
        order: octets(addressValue(routerId) ?? 0, 4),
      });
    if (asn !== undefined) review.claim({ ...note, space: "segment-asn", value: asn, order: octets(asn, 4) });
    if (node["ne-id"] !== undefined)
      review.claim({ ...note, space: "segments-of", scope: node["ne-id"], value: scope, order: scope });
  }
}

function holdEsi(review: Review, owner: string, at: string, esi: string, type: number | undefined): void {
  if (/^[0:]+$|^[f:]+$/.test(esi))
    review.error("esi-reserved", at, "An ESI of all zeros or all FF is reserved (RFC 7432, 5). Choose another.");
  else if (type !== undefined && !esi.startsWith(octets(type, 1))) {
    review.error(
      "esi-type",
      at,
      `An ESI of type ${type} starts with ${octets(type, 1)}, not ${esi.slice(0, 2)}. Change the ESI or esi-type.`,
    );
  } else review.claim({ space: "esi", value: esi, at, mode: "exclusive", owner });
}

/** What a type-3, 4 or 5 ESI has before its discriminator. */
function stemOf(
  review: Review,
  { path, value }: Placed<Segment>,
  type: number,
  previous: string | undefined,
): string | undefined {
  if (type === 3)
    return value.pbb?.["backbone-src-mac"] ?? review.lowest("lacp-system-id", path) ?? previous?.slice(3, 20);
  // These two are fixed when first assigned: a PE that joins or leaves must not rename the segment.
  if (previous) return previous.slice(3, 14);
  if (type === 5) return octets(Number(review.lowest("segment-asn", path) ?? review.asn), 4);
  const members = (value.member ?? []).flatMap(({ "ne-id": neId }) => (isIpv4(neId) ? [addressValue(neId) ?? 0n] : []));
  const lowest = addressValue(review.lowest("segment-router-id", path)) ?? members.sort((a, b) => Number(a - b))[0];
  return lowest === undefined ? undefined : octets(lowest, 4);
}

const AWAITED = [
  "",
  "an access on the segment gives lacp/system-id and admin-key",
  "a controller reports it",
  "pbb/backbone-src-mac is set, or an access on the segment gives lacp/system-id",
  "a PE on the segment has a router-id or an IPv4 ne-id",
];

/** Tells whether there is enough to go on. */
function deriveEsi(review: Review, segment: Placed<Segment>, type: number): boolean {
  const { path } = segment;
  const at = path + AUTO_ESI;
  const before = review.previous(at)?.value;
  const previous = typeof before === "string" && before.startsWith(octets(type, 1)) ? before : undefined;
  if (type > 2) {
    const stem = stemOf(review, segment, type, previous);
    const [first, last] = type === 3 ? ["00:00:01", "ff:ff:ff"] : ["00:00:00:01:00", "ff:ff:ff:ff:00"];
    if (stem)
      review.draw({
        at,
        kind: "esi",
        mode: "exclusive",
        owner: path,
        range: [`0${type}:${stem}:${first}`, `0${type}:${stem}:${last}`],
      });
    return stem !== undefined;
  }
  const [system, key] =
    type === 1 ? [review.lowest("lacp-system-id", path), review.lowest("lacp-admin-key", path)] : [];
  const esi = type === 2 ? previous : system && key && `01:${system}:${octets(Number(key), 2)}:00`;
  if (!esi) return false;
  review.assign(at, { value: esi });
  holdEsi(review, path, at, esi, type);
  return true;
}

export function reviewSegment(review: Review, segment: Placed<Segment>): void {
  const { path, value } = segment;
  const type = esiTypeOf(value);
  const { "ethernet-segment-identifier": given, "esi-auto": auto } = value;
  if (given !== undefined) holdEsi(review, path, `${path}/ethernet-segment-identifier`, given, type);
  else if (type) {
    if (!deriveEsi(review, segment, type))
      review.warn("esi-pending", path, `The segment has no ESI until ${AWAITED[type]}.`);
  } else if (auto) {
    const drawn = review.draw({
      at: path + AUTO_ESI,
      kind: "esi",
      pool: auto["esi-pool-name"] ?? "default-esi",
      mode: "exclusive",
      owner: path,
    });
    if (drawn) holdEsi(review, path, path + AUTO_ESI, String(drawn.value), type);
  }
  for (const { "ne-id": neId, "interface-id": port } of value.member ?? []) {
    const at = entryPath(`${path}/member`, neId, port);
    review.claim({ space: "member", value: portScope(neId, port), at, mode: "exclusive", owner: path });
    review.claim({ space: "segments-of", scope: neId, value: path, order: path, at, mode: "note" });
    review.claim({
      space: "segment-elements",
      value: neId,
      order: new TextEncoder().encode(neId).toHex(),
      at,
      mode: "note",
    });
  }
}
