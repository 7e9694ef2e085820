// The RD of each VRF. Two VRFs of one PE never have the same, and one whose automatic RD is taken gets an RD of its own.
import { isAutomatic, OWN_RD, type VpnInstance } from "./bgp.ts";
import type { Hold, Review } from "./review.ts";

/** A VRF, with the PE that it is on. */
export interface Vrf extends VpnInstance {
  element: string | undefined;
}

const isSuffixed = ({ rdChoice }: Vrf): boolean =>
  rdChoice?.value["rd-suffix"] !== undefined || rdChoice?.value["rd-auto-suffix"] !== undefined;

/** An RD that is built on a suffix exists only on a PE, so the node claims it. Any other is claimed where it is chosen. */
function holdsOf(review: Review, service: string, vrf: Vrf, value: string): Hold[] {
  const { node: at, element } = vrf;
  const holds: Hold[] = isSuffixed(vrf) ? [{ space: "rd", value, at, mode: "exclusive", owner: service }] : [];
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
  if (!isSuffixed(vrf)) {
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

/** `vrfs` have the RDs that their profiles give them. Returns those that they come to have, by `ownRdPath`. */
export function reviewVrfRds(review: Review, service: string, vrfs: Vrf[]): Map<string, string> {
  /** By PE and RD: the VRF that has it. */
  const holders = new Map<string, string>();
  const keyOf = ({ element, node }: Vrf, rd: string): string => `${rd} ${element ? review.pe(element).names[0] : node}`;
  const isEstablished = (vrf: Vrf, rd: string): boolean =>
    holdsOf(review, service, vrf, rd).every((hold) => review.wasClaimed(hold));

  function isUsable(vrf: Vrf, rd: string): boolean {
    if ((holders.get(keyOf(vrf, rd)) ?? vrf.ownRdPath) !== vrf.ownRdPath) return false;
    // A new service's values have just been drawn, for these very PEs.
    if (!review.stored(service)) return true;
    const holds = holdsOf(review, service, vrf, rd);
    const doubtful = holds.filter((hold) => !review.wasClaimed(hold));
    return review.isAvailable(`${vrf.ownRdPath} ${rd}`, doubtful);
  }

  // An RD stays with the VRF that has it. Next come those that are given, since only an automatic one can give way.
  const rankOf = (vrf: Vrf): number =>
    vrf.rd && isEstablished(vrf, vrf.rd) ? 0 : isAutomatic(vrf.rdChoice?.value) ? 2 : 1;
  const ranked = Map.groupBy(vrfs, rankOf);
  const [own, settled] = [new Map<string, string | undefined>(), new Map<string, string>()];
  for (const vrf of [0, 1, 2].flatMap((rank) => ranked.get(rank) ?? [])) {
    let { rd } = vrf;
    const hasOwn = (): boolean => review.previous(`${vrf.ownRdPath}/auto-assigned-rd`) !== undefined;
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
