// Claims that clash: how to find them among a write's own records, and what to say about them.
import { isRival, spotOf } from "../allocation/claims.ts";
import { sharedMessage } from "../intents/route-targets.ts";
import { CONFLICTS } from "../intents/rules.ts";
import type { Objection, Warning } from "../refusal.ts";
import { type Claim, type ClaimRow, SPACES_THAT_MAY_CLASH } from "../store/claims.ts";
import { locationOf } from "../store/layout.ts";

const spaceName = (space: string): string => space.split("/", 1)[0] ?? "";

export const mayClash = ({ space }: Claim): boolean => SPACES_THAT_MAY_CLASH.includes(spaceName(space));

const ADVICE: Record<string, string> = {
  "circuit-customer":
    "That is another customer's service. Choose another circuit, or give this access a VLAN of its own.",
  "vrf-rd": "Two VRFs of one PE need different RDs.",
};

/** A scope that is a path says nothing that the message does not. */
function placeOf(space: string, scope: string): string {
  if (scope === "" || scope.startsWith("/")) return "";
  return space === "pseudowire" ? ` between ${decodeURIComponent(scope)}` : ` on ${scope}`;
}

export function conflict(claim: Claim, rival: ClaimRow): Objection {
  const name = spaceName(claim.space);
  const [rule, noun] = CONFLICTS[name] ?? ["in-use", "The value"];
  const [path, holder] = [claim.source + claim.at, locationOf(rival.source).intent];
  const scope = claim.space.slice(name.length + 1);
  const where = rival.source + rival.at;
  if (claim.mode === "agreed") {
    const message = `${noun} ${claim.value} differs from ${rival.value} at ${where}. Accesses on one Ethernet segment must agree; change them in one request.`;
    return { rule, path, tag: "invalid-value", appTag: rule, message, holders: [holder] };
  }
  const message = `${noun} ${claim.value}${placeOf(name, scope)} is in use at ${where}. ${ADVICE[name] ?? "Choose another, or release it there."}`;
  return { rule, path, tag: "in-use", appTag: rule, message, holders: [holder] };
}

/** A conflict that is stored already, and so refuses nothing. */
export function standingClash(claim: Claim, rival: ClaimRow): Warning {
  const { rule = "", path, message } = conflict(claim, rival);
  return { rule, path, message };
}

export const sharedTarget = (claim: Claim, rival: ClaimRow): Warning => ({
  rule: "route-target-shared",
  path: claim.source + claim.at,
  message: sharedMessage(claim.value, rival),
});

/** Clashes among the write's own records. */
export function conflictsWithin(held: Claim[], contested: Claim[]): { objections: Objection[]; warnings: Warning[] } {
  const [objections, warnings]: [Objection[], Warning[]] = [[], []];
  const added = new Set(contested);
  const groups = Map.groupBy(
    held.filter(({ mode }) => mode !== "note"),
    (claim) => (claim.mode === "agreed" ? claim.space : spotOf(claim.sameAs?.[0] ?? claim)),
  );
  for (const group of groups.values()) {
    const first = group.find((claim) => !added.has(claim)) ?? (group[0] as Claim);
    const other = group.find((claim) => isRival(first, claim));
    for (const claim of other ? group : []) {
      const rival = isRival(claim, first) ? first : (other as Claim);
      if (claim.mode === "shared") {
        if (!claim.isQuiet) warnings.push(sharedTarget(claim, rival));
      } else if (added.has(claim) && !(rival === other && rival.mode === claim.mode && added.has(rival)))
        objections.push(conflict(claim, rival));
    }
  }
  return { objections, warnings };
}
