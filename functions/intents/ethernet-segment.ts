// Ethernet segments: their ESI (RFC 7432, 5), their ports, and what accesses tell them.
import { toOctets } from "../allocation/kinds/kind.ts";
import { plainName } from "../pe-names.ts";
import { SEGMENTS } from "../store/layout.ts";
import { addressValue, isIpv4 } from "./addresses.ts";
import { elementOfNode } from "./attachment.ts";
import { distinct, entryPath, identityName, type L2Access, type L2Node, type Placed, type Segment } from "./models.ts";
import type { Review } from "./review.ts";
import { reviewMembers } from "./segment-members.ts";

export const AUTO_ESI = "/esi-auto/auto-ethernet-segment-identifier";

const LACP_SPACES = ["lacp-system-id", "lacp-admin-key"] as const;

const addressOctets = (address: string): string => toOctets(addressValue(address) ?? 0, 4);

export const esiTypeOf = (segment: Segment): number | undefined => {
  const digit = /esi-type-(\d)/.exec(segment["esi-type"] ?? "")?.[1];
  return digit === undefined ? undefined : Number(digit);
};

export const segmentsOfAccess = (access: L2Access): string[] =>
  distinct((access.group ?? []).map((group) => group["ethernet-segment-identifier"])).map((name) =>
    entryPath(SEGMENTS, name),
  );

/** Where a PE says that its router ID is not its ne-id. */
const peScope = (segment: string, neId: string): string => `${segment} ${neId}`;

/** On a single-active segment the CE may have a LAG to each PE, unless the ESI is made from that LAG's identity. */
const hasOneLag = (segment: Segment): boolean =>
  identityName(segment["esi-redundancy-mode"]) !== "single-active" || esiTypeOf(segment) === 1;

/** Accesses that were free to differ have to agree from now on. */
function requireOneLag(review: Review, { path, value }: Placed<Segment>): void {
  if (!hasOneLag(value) || hasOneLag(review.stored<Segment>(path) ?? value)) return;
  for (const space of LACP_SPACES) {
    const one = review.lowest(space, path);
    if (one !== undefined) review.claim({ space, scope: path, value: one, at: path, mode: "agreed", owner: path });
  }
}

/** Claims carry these facts to the segment, so that neither side has to load the other's thousands of neighbours. */
export function tellSegments(
  review: Review,
  node: L2Node,
  { path, value }: Placed<L2Access>,
  asn: number | undefined,
): void {
  const lacp = value.connection?.["lag-interface"]?.lacp;
  const written = elementOfNode(review, node);
  const neId = written === undefined ? undefined : plainName(written);
  const routerId = [node["router-id"], neId].find(isIpv4);
  for (const scope of segmentsOfAccess(value)) {
    const mode = !lacp || hasOneLag(review.record<Segment>(scope) ?? { name: "" }) ? "agreed" : "note";
    const agreed = { scope, at: `${path}/connection/lag-interface/lacp`, mode, owner: scope } as const;
    const note = { scope, at: path, mode: "note" } as const;
    if (lacp?.["system-id"] !== undefined)
      review.claim({ ...agreed, space: "lacp-system-id", value: lacp["system-id"] });
    if (lacp?.["admin-key"] !== undefined)
      review.claim({ ...agreed, space: "lacp-admin-key", value: lacp["admin-key"] });
    if (routerId) {
      const hold = { ...note, space: "segment-router-id", value: routerId, order: addressOctets(routerId) } as const;
      review.claim(hold);
      if (isIpv4(neId) && neId !== routerId) review.claim({ ...hold, scope: peScope(scope, neId) });
    }
    if (asn !== undefined) review.claim({ ...note, space: "segment-asn", value: asn, order: toOctets(asn, 4) });
    if (neId !== undefined) review.claim({ ...note, space: "segments-of", scope: neId, value: scope, order: scope });
  }
}

function holdEsi(review: Review, owner: string, at: string, esi: string, type: number | undefined): void {
  if (/^[0:]+$|^[f:]+$/.test(esi))
    review.error("esi-reserved", at, "An ESI of all zeros or all FF is reserved (RFC 7432, 5). Choose another.");
  else if (type !== undefined && !esi.startsWith(toOctets(type, 1))) {
    review.error(
      "esi-type",
      at,
      `An ESI of type ${type} starts with ${toOctets(type, 1)}, not ${esi.slice(0, 2)}. Change the ESI or esi-type.`,
    );
  } else review.claim({ space: "esi", value: esi, at, mode: "exclusive", owner });
}

/** Among the PEs of its accesses and its members. An IPv4 ne-id stands in for a router ID. */
function lowestRouterId(review: Review, { path, value }: Placed<Segment>): string | undefined {
  const members = (value.member ?? []).map((member) => plainName(member["ne-id"])).filter(isIpv4);
  const ids = members.map((neId) => review.lowest("segment-router-id", peScope(path, neId)) ?? neId);
  return distinct([review.lowest("segment-router-id", path), ...ids])
    .map(addressOctets)
    .sort()[0];
}

/** What a type-3, 4 or 5 ESI has before its discriminator. No PE or service that joins or leaves renames the segment. */
function stemOf(review: Review, segment: Placed<Segment>, type: number, previous?: string): string | undefined {
  const { path, value } = segment;
  const kept = previous?.slice(3, type === 3 ? 20 : 14);
  if (type === 3) return value.pbb?.["backbone-src-mac"] ?? kept ?? review.lowest("lacp-system-id", path);
  if (type === 4) return kept ?? lowestRouterId(review, segment);
  return kept ?? toOctets(Number(review.lowest("segment-asn", path) ?? review.asn), 4);
}

const toLacpEsi = ([system, key]: (string | undefined)[]): string | undefined =>
  system && key && `01:${system}:${toOctets(Number(key), 2)}:00`;

/** A type-1 ESI outlives the accesses that gave it. A write that replaces their LACP identity asks for another. */
function lacpEsi(review: Review, { path, value }: Placed<Segment>, held: string | undefined): string | undefined {
  const given = toLacpEsi(LACP_SPACES.map((space) => review.lowest(space, path)));
  if (held === undefined || given === held) return given;
  if (!review.mayRenumber) return held;
  if (given === undefined) return value.member || review.referrers(path, "l2vpn-node").length > 0 ? held : undefined;
  const former = toLacpEsi(LACP_SPACES.map((space) => review.formerLowest(space, review.formerPath(path))));
  const stays = former === undefined ? review.hadReferrers(path, "l2vpn-node") : former === given;
  return stays ? held : given;
}

const AWAITED: Record<number, string> = {
  1: "an access on the segment gives lacp/system-id and admin-key",
  2: "a controller reports it",
  3: "pbb/backbone-src-mac is set, or an access on the segment gives lacp/system-id",
  4: "a PE on the segment has a router-id or an IPv4 ne-id",
};

/** Tells whether there is enough to go on. */
function deriveEsi(review: Review, segment: Placed<Segment>, type: number): boolean {
  const { path } = segment;
  const at = path + AUTO_ESI;
  const [held, past] = [review.held(at), review.past(at)].map((shown) =>
    shown?.pool === undefined && String(shown?.value).startsWith(toOctets(type, 1)) ? String(shown?.value) : undefined,
  );
  if (type > 2) {
    const stem = stemOf(review, segment, type, held ?? past);
    if (!stem) return false;
    const [first, last] = type === 3 ? ["00:00:01", "ff:ff:ff"] : ["00:00:00:01:00", "ff:ff:ff:ff:00"];
    const range: [string, string] = [`0${type}:${stem}:${first}`, `0${type}:${stem}:${last}`];
    review.draw({ at, kind: "esi", mode: "exclusive", owner: path, range });
    return true;
  }
  const live = type === 1 ? lacpEsi(review, segment, held) : held;
  const esi = live ?? (past && review.restore(at, "esi") && past);
  if (!esi) return false;
  review.assign(at, { value: esi });
  holdEsi(review, path, at, esi, type);
  return true;
}

export function reviewSegment(review: Review, segment: Placed<Segment>): void {
  const { path, value } = segment;
  const type = esiTypeOf(value);
  const { "ethernet-segment-identifier": given, "esi-auto": auto } = value;
  // Types 1 and 2 are facts about devices. The others are ours to choose, so a named pool can supply them.
  const isPooled = type !== 1 && type !== 2 && auto?.["esi-pool-name"] !== undefined;
  if (given !== undefined) holdEsi(review, path, `${path}/ethernet-segment-identifier`, given, type);
  else if (type && !isPooled) {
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
  requireOneLag(review, segment);
  reviewMembers(review, segment);
}
