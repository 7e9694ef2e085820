// Claims that clash: how to find them among a write's own records, and what to say about them.
import { isRival, spotOf } from "../allocation/claims.ts";
import { CONFLICTS } from "../intents/rules.ts";
import type { Objection, Warning } from "../refusal.ts";
import type { Claim, ClaimRow } from "../store/claims.ts";
import { locationOf } from "../store/layout.ts";

const spaceName = (space: string): string => space.split("/", 1)[0] ?? "";

export function conflict(claim: Claim, rival: ClaimRow): Objection {
  const [rule, noun] = CONFLICTS[spaceName(claim.space)] ?? ["in-use", "The value"];
  const [path, holder] = [claim.source + claim.at, locationOf(rival.source).intent];
  const scope = claim.space.slice(spaceName(claim.space).length + 1);
  const where = rival.source + rival.at;
  if (claim.mode === "agreed") {
    const message = `${noun} ${claim.value} differs from ${rival.value} at ${where}. Accesses on one Ethernet segment must agree; change them in one request.`;
    return { rule, path, tag: "invalid-value", appTag: rule, message, holders: [holder] };
  }
  const place =
    scope === "" || scope.startsWith("/")
      ? ""
      : spaceName(claim.space) === "pseudowire"
        ? ` between ${decodeURIComponent(scope)}`
        : ` on ${scope}`;
  const message = `${noun} ${claim.value}${place} is in use at ${where}. Choose another, or release it there.`;
  return { rule, path, tag: "in-use", appTag: rule, message, holders: [holder] };
}

export const sharedTarget = (claim: Claim, rival: ClaimRow): Warning => ({
  rule: "route-target-shared",
  path: claim.source + claim.at,
  message: `The route target ${claim.value} is also used by ${rival.owner}. That is an extranet, or a leak.`,
});

/** Clashes among the write's own records. */
export function conflictsWithin(held: Claim[], contested: Claim[]): { objections: Objection[]; warnings: Warning[] } {
  const [objections, warnings]: [Objection[], Warning[]] = [[], []];
  const added = new Set(contested);
  const groups = Map.groupBy(
    held.filter(({ mode }) => mode !== "note"),
    (claim) => (claim.mode === "agreed" ? claim.space : spotOf(claim)),
  );
  for (const group of groups.values()) {
    const first = group.find((claim) => !added.has(claim)) ?? (group[0] as Claim);
    const other = group.find((claim) => isRival(first, claim));
    for (const claim of other ? group : []) {
      const rival = isRival(claim, first) ? first : (other as Claim);
      if (claim.mode === "shared") warnings.push(sharedTarget(claim, rival));
      else if (added.has(claim) && !(rival === other && rival.mode === claim.mode && added.has(rival)))
        objections.push(conflict(claim, rival));
    }
  }
  return { objections, warnings };
}
