// Claims that stay with their intent and change their owner, as when an access is renamed or a service changes customer.
import { type ClaimChanges, spotOf } from "../../allocation/claims.ts";
import type { Claim } from "../../store/claims.ts";
import { locationOf } from "../../store/layout.ts";
import { mayClash } from "../conflicts.ts";

const spotsOf = (claim: Claim): string[] => (claim.sameAs ?? [claim]).map(spotOf);

const intentOf = ({ source }: Claim): string => locationOf(source).intent;

/**
 * Gives each such claim its former owner. Its other rivals were that owner's too, so a clash with them is no new one.
 * An owner's claims pass on together or not at all, or the write would part two holders that were one.
 */
export function successors(changes: ClaimChanges, held: Claim[]): Map<Claim, string> {
  const canPass = (claim: Claim): boolean => claim.mode === "exclusive" && mayClash(claim);
  const dropped = changes.dropped.filter(canPass);
  if (dropped.length === 0) return new Map();
  const formerOwners = new Map(dropped.map((claim) => [`${spotOf(claim)}\n${intentOf(claim)}`, claim.owner]));
  const thingOf = (claim: Claim, owner: string): string => `${spotsOf(claim)[0]}\n${owner}`;
  const kept = new Set(held.filter(canPass).map((claim) => thingOf(claim, claim.owner)));
  const newOwners = new Map<string, string>();
  const found = new Map<Claim, string>();
  for (const claim of changes.added.filter(canPass)) {
    const former = spotsOf(claim)
      .map((spot) => formerOwners.get(`${spot}\n${intentOf(claim)}`))
      .find((owner) => owner !== undefined);
    if (former === undefined) continue;
    const thing = thingOf(claim, former);
    if (kept.has(thing) || (newOwners.get(thing) ?? claim.owner) !== claim.owner) continue;
    newOwners.set(thing, claim.owner);
    found.set(claim, former);
  }
  return found;
}
