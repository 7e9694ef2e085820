// What a write adds to the committed bandwidth of ports, or takes from it.
import type { ClaimChanges } from "../../allocation/claims.ts";
import { type Port, readPortScope } from "../../pe-names.ts";
import type { Load } from "../../store/pe-lookup.ts";

const SPACE = "port-load/";

/** By the port's scope. */
export function loadChanges({ added, dropped }: ClaimChanges): Map<string, Port & Load> {
  const changes = new Map<string, Port & Load>();
  for (const [claims, sign] of [
    [added, 1],
    [dropped, -1],
  ] as const) {
    for (const { space, value } of claims) {
      if (!space.startsWith(SPACE)) continue;
      const scope = space.slice(SPACE.length);
      const [toCe = 0, toPe = 0] = value.split(" ").map((rate) => sign * Number(rate));
      const sum = changes.get(scope) ?? { ...(readPortScope(scope) as Port), toCe: 0, toPe: 0 };
      changes.set(scope, { ...sum, toCe: sum.toCe + toCe, toPe: sum.toPe + toPe });
    }
  }
  return changes;
}
