// The RD of each VRF. Two VRFs of one PE never have the same, and one whose automatic RD is taken gets an RD of its own.
import { elementOfNode, isSamePe } from "./attachment.ts";
import { isAutomatic, isSuffixed, OWN_RD, type RdChoice, type VpnInstance } from "./bgp.ts";
import { type L2Node, serviceOf } from "./models.ts";
import type { ClaimRequest, Review } from "./review.ts";
import { isSameVrf, vrfsOf } from "./vrfs.ts";

/** A VRF, with the PE that it is on. */
export interface Vrf extends VpnInstance {
  element: string | undefined;
}

/** The VRF as it was before this commit, if it was on the same PE. */
function formerVrf(review: Review, vrf: VpnInstance): VpnInstance | undefined {
  const node = review.former<L2Node>(vrf.node);
  const service = node && review.former(serviceOf(vrf.node));
  if (!node || !service) return undefined;
  const [was, is] = [node.value, review.record<L2Node>(vrf.node)].map((one) => one && elementOfNode(review, one));
  if (was !== is && !(was && is && isSamePe(review, was, is))) return undefined;
  return vrfsOf(service, node, review.asn).find((former) => isSameVrf(review, former, vrf));
}

const suffixPoolOf = (choice: RdChoice | undefined): string | undefined =>
  choice?.["rd-auto-suffix"] && (choice["rd-auto-suffix"]["rd-pool-name"] ?? "default-rd-suffix");

/** What the VRF's RD has been built on, unless it now asks for another suffix or is on another PE. */
function formerRdBase(review: Review, vrf: VpnInstance): string | undefined {
  const former = formerVrf(review, vrf);
  const given = vrf.rdChoice?.value["rd-suffix"];
  const isSame =
    given === undefined
      ? suffixPoolOf(former?.rdChoice?.value) === suffixPoolOf(vrf.rdChoice?.value) &&
        former?.rdChoice?.path === review.formerPath(vrf.rdChoice?.path ?? "")
      : former?.rd === `${former?.rdBase}${given}`;
  return isSame ? former?.rdBase : undefined;
}

/** `vrfs` are one node's. A new router ID, ASN or name of its PE does not move the RDs that they have built on a suffix. */
export function keepRdBases<Instance extends VpnInstance>(review: Review, vrfs: Instance[]): Instance[] {
  const kept = new Map<string, string>();
  for (const vrf of vrfs.filter(({ rdChoice }) => isSuffixed(rdChoice?.value))) {
    const at = `${vrf.ownRdPath}/rd-base`;
    const base = review.mayRenumber
      ? (formerRdBase(review, vrf) ?? review.past(at)?.value)
      : (review.held(at)?.value ?? formerRdBase(review, vrf));
    if (base === undefined || base === vrf.rdBase || kept.has(vrf.ownRdPath)) continue;
    kept.set(vrf.ownRdPath, String(base));
    review.assign(at, { value: base });
  }
  return vrfs.map((vrf) => (kept.has(vrf.ownRdPath) ? { ...vrf, rdBase: kept.get(vrf.ownRdPath) } : vrf));
}

/** An RD that is built on a suffix exists only on a PE, so the node claims it. Any other is claimed where it is chosen. */
function holdsOf(review: Review, service: string, vrf: Vrf, value: string): ClaimRequest[] {
  const { node: at, element } = vrf;
  const holds: ClaimRequest[] = isSuffixed(vrf.rdChoice?.value)
    ? [{ space: "rd", value, at, mode: "exclusive", owner: service }]
    : [];
  if (element === undefined) return holds;
  const sameAs = review.pe(element).names.map((name) => ({ scope: `${service} ${name}` }));
  // An L2NM node is one VRF, and an L3NM node has one for each active profile.
  const owner = vrf.ownRdPath.slice(0, -`/${OWN_RD}`.length);
  return [
    ...holds,
    { space: "vrf-rd", scope: `${service} ${element}`, sameAs, value, at: owner, mode: "exclusive", owner },
  ];
}

/** From the pool that its profile names, as the profile's own is. */
function drawOwnRd(review: Review, owner: string, vrf: Vrf, isUsable: (rd: string) => boolean): string | undefined {
  const { rdChoice, rdBase, ownRdPath } = vrf;
  const at = `${ownRdPath}/auto-assigned-rd`;
  if (!isSuffixed(vrf.rdChoice?.value)) {
    const pool = rdChoice?.value["rd-auto"]?.["rd-pool-name"] ?? "default-rd";
    return review.draw({ at, kind: "rd", pool, mode: "exclusive", owner })?.value.toString();
  }
  const pool = rdChoice?.value["rd-auto-suffix"]?.["rd-pool-name"] ?? "default-rd-suffix";
  const previous = review.previous(`${at}-suffix`);
  // The node may have moved to a PE on which its own suffix is taken too.
  const anew = previous !== undefined && !isUsable(rdBase + previous.value);
  const suffix = review.draw({
    at: `${at}-suffix`,
    kind: "rd-suffix",
    pool,
    mode: "note",
    owner,
    rdBases: [`${rdBase}0`],
    anew,
  });
  if (suffix) review.assign(at, { value: rdBase + suffix.value });
  return suffix && rdBase + suffix.value;
}

/** The automatic RD that the VRF has on its PE already, or had in the tenant that it is imported from. */
function announcedRd(review: Review, vrf: Vrf): string | undefined {
  if (review.mayRenumber) return formerVrf(review, vrf)?.rd;
  const own = review.held(`${vrf.ownRdPath}/auto-assigned-rd`);
  const leaves = ["rd-auto/auto-assigned-rd", "rd-auto-suffix/auto-assigned-rd-suffix"];
  return (
    own?.value.toString() ?? (leaves.some((leaf) => review.held(`${vrf.rdChoice?.path}/${leaf}`)) ? vrf.rd : undefined)
  );
}

/** `vrfs` have the RDs that their profiles give them. Returns those that they come to have, by `ownRdPath`. */
export function reviewVrfRds(review: Review, service: string, vrfs: Vrf[]): Map<string, string> {
  /** By PE and RD: the VRF that has it. */
  const holders = new Map<string, string>();
  const keyOf = ({ element, node }: Vrf, rd: string): string => `${rd} ${element ? review.pe(element).names[0] : node}`;
  const announced = new Map(
    vrfs.map((vrf) => [vrf, vrf.rd && isAutomatic(vrf.rdChoice?.value) ? announcedRd(review, vrf) : undefined]),
  );

  function isUsable(vrf: Vrf, rd: string): boolean {
    // Even where it clashes, as it may after an upgrade or once two names are one PE's.
    if (announced.get(vrf) === rd) return true;
    if ((holders.get(keyOf(vrf, rd)) ?? vrf.ownRdPath) !== vrf.ownRdPath) return false;
    // A new service's values have just been drawn, for these very PEs.
    if (!review.stored(service)) return true;
    const holds = holdsOf(review, service, vrf, rd);
    const doubtful = holds.filter((hold) => !review.wasClaimed(hold));
    return review.isAvailable(`${vrf.ownRdPath} ${rd}`, doubtful);
  }

  // An RD stays with the VRF that has it. Next come those that are given, since only an automatic one can give way.
  const rankOf = (vrf: Vrf): number =>
    vrf.rd && announced.get(vrf) === vrf.rd ? 0 : isAutomatic(vrf.rdChoice?.value) ? 2 : 1;
  const ranked = Map.groupBy(vrfs, rankOf);
  const [own, settled] = [new Map<string, string | undefined>(), new Map<string, string>()];
  for (const vrf of [0, 1, 2].flatMap((rank) => ranked.get(rank) ?? [])) {
    let { rd } = vrf;
    const leaf = `${vrf.ownRdPath}/auto-assigned-rd`;
    const hasOwn = (): boolean => Boolean(review.held(leaf) ?? (announced.get(vrf) !== vrf.rd && review.past(leaf)));
    if (rd && isAutomatic(vrf.rdChoice?.value) && (hasOwn() || !isUsable(vrf, rd))) {
      rd = own.get(vrf.ownRdPath) ?? drawOwnRd(review, service, vrf, (other) => isUsable(vrf, other));
      own.set(vrf.ownRdPath, rd);
    }
    if (rd === undefined) continue;
    holders.set(keyOf(vrf, rd), holders.get(keyOf(vrf, rd)) ?? vrf.ownRdPath);
    for (const hold of holdsOf(review, service, vrf, rd)) review.claim(hold);
    if (!settled.has(vrf.ownRdPath)) settled.set(vrf.ownRdPath, rd);
  }
  return settled;
}
