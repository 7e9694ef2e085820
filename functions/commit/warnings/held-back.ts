// What a write does about values that are held back: it draws none, and warns of those that it is given.
import type { Allocator } from "../../allocation/allocator.ts";
import { spotOf } from "../../allocation/claims.ts";
import { heldBackMessage } from "../../allocation/held-back.ts";
import type { Session } from "../../auth/session.ts";
import { serviceOf } from "../../intents/models.ts";
import type { ClaimSearch, Finding } from "../../intents/review.ts";
import { type Claim, isHeldBack, type Spot } from "../../store/claims.ts";
import { isCarried, type Removal } from "../../teardown/removals.ts";
import type { StoredState } from "../load.ts";
import type { Plan } from "../plan.ts";
import { refusedRules } from "../review/review-options.ts";
import { ValuesTaken } from "../round.ts";
import type { Write } from "../write.ts";

/** Gives an intent that this very commit makes hold a value back, other than the one that `path` is in. */
function holderAmong(removals: Removal[]): (spot: Spot, path: string) => string | undefined {
  const holders = Map.groupBy(
    removals.flatMap(({ head, values }) => [...values].map(([spot, { of }]) => ({ spot, intent: of ?? head.path }))),
    ({ spot }) => spot,
  );
  return (spot, path) => holders.get(spotOf(spot))?.find(({ intent }) => !`${path}/`.startsWith(`${intent}/`))?.intent;
}

/** A draw may count on what the commit gives up. If that turns out to be held back, another round chooses again. */
export function refuseOwnDraws({ claims, tentative }: Plan, allocator: Allocator, removals: Removal[]): void {
  const holderOf = holderAmong(removals);
  const leaves = [...tentative]
    .filter(([leaf, ranges]) => ranges.some(({ space, from }) => holderOf({ space, position: from[0] }, leaf)))
    .map(([leaf]) => leaf);
  const isReused = claims.added.some((claim) => allocator.hasDrawn(claim) && holderOf(claim, claim.source));
  const spots = isReused ? removals.flatMap(({ values }) => [...values.keys()]) : [];
  if (leaves.length + spots.length > 0) throw new ValuesTaken([...leaves, ...spots]);
}

/** Of a write that is not thorough. */
const MAX_CHECKED = 1000;

/** The space has its scope in it already. */
const searchFor = ({ space, position }: Spot): ClaimSearch => ({
  space: space as ClaimSearch["space"],
  positions: [position, position],
});

/** Those of these claims that no draw has given, and that are not only taking the place of a dropped one. */
function givenValues(added: Claim[], dropped: Claim[], allocator: Allocator): Claim[] {
  const keyOf = (spot: Spot, { source }: Claim): string => `${serviceOf(source)}\n${spotOf(spot)}`;
  const seen = new Set(dropped.map((claim) => keyOf(claim, claim)));
  // The note on the outer tag of a QinQ pair only keeps draws away. Another pair may well have that tag.
  const pairs = new Set(added.filter(({ space }) => space.startsWith("qinq/")).map(({ source, at }) => source + at));
  return added.filter((claim) => {
    const isOuterTag = claim.space.startsWith("vlan/") && pairs.has(claim.source + claim.at);
    if (!isCarried(claim) || claim.pool !== null || isOuterTag || allocator.hasDrawn(claim)) return false;
    if ((claim.sameAs ?? [claim]).some((spot) => seen.has(keyOf(spot, claim)))) return false;
    seen.add(keyOf(claim, claim));
    return true;
  });
}

export function warnOfHeldBack(
  { tenant }: Session,
  write: Write,
  { readSet, allocator }: StoredState,
  plan: Plan,
  removals: Removal[],
): void {
  const holderOf = holderAmong(removals);
  // With no edits, it is asked what stands.
  const given =
    write.edits.length > 0
      ? givenValues(plan.claims.added, plan.claims.dropped, allocator)
      : givenValues(plan.held, [], allocator);
  const isThorough = write.dryRun || refusedRules(tenant, write).length > 0;
  for (const claim of isThorough ? given : given.slice(0, MAX_CHECKED)) {
    const [intent, spots] = [serviceOf(claim.source), claim.sameAs ?? [claim]];
    // One that is created under an old id need not be the same customer's.
    const own = write.past || readSet.records.has(intent) ? intent : undefined;
    const here = spots.map((spot) => holderOf(spot, claim.source)).find((holder) => holder !== undefined);
    plan.claimChecks.push({
      at: claim.source + claim.at,
      searches: spots.map(searchFor),
      judge(found): Finding | undefined {
        const holder = here ?? found.find((row) => isHeldBack(row) && row.at !== own)?.at;
        return holder ? { rule: "held-back", message: heldBackMessage(claim.value, holder), isNew: true } : undefined;
      },
    });
  }
}
