// The claims that the rules make during one pass.
import { encodeKey } from "../../../yang/engine/path.ts";
import { rowKeyOf, spotOf } from "../../allocation/claims.ts";
import { isKind, KINDS, locate, reservedSpace, scoped } from "../../allocation/spaces.ts";
import type { ClaimRequest, ClaimSearch } from "../../intents/review.ts";
import { type Claim, type ClaimRange, type Spot, TOP } from "../../store/claims.ts";

/** Where a value lies, and its canonical text. Undefined if it is no value of its kind. */
function spotOfValue({
  space,
  scope,
  value,
  order,
}: Pick<ClaimRequest, "space" | "scope" | "value" | "order">): (Spot & { value: string }) | undefined {
  const text = String(value);
  if (!isKind(space)) return { space: scoped(space, scope), position: order ?? encodeKey(text), value: text };
  const point = KINDS[space].parse(text);
  return point && { ...locate(space, point, scope), value: KINDS[space].format(point) };
}

/** `at` is relative to the record `source`. */
export function toClaim(hold: ClaimRequest, source: string, at: string, pool: string | null): Claim | undefined {
  const { mode, owner = "", sameAs = [], isQuiet, isKept } = hold;
  const spot = spotOfValue(hold);
  if (!spot) return undefined;
  const claim: Claim = { ...spot, owner: mode === "note" ? "" : owner, source, at, pool, mode };
  if (sameAs.length > 1)
    claim.sameAs = sameAs
      .flatMap((same) => spotOfValue({ ...hold, ...same }) ?? [])
      .map(({ space, position }) => ({ space, position }));
  if (isQuiet) claim.isQuiet = true;
  if (isKept) claim.isKept = true;
  return claim;
}

/** The claims on one value, but for those of one owner. Going round them keeps a large service from reading its own. */
const rangesBesides = ({ space, position }: Spot, owner: string): ClaimRange[] => [
  { space, from: [position, ""], to: [position, owner] },
  { space, from: [position, `${owner}\x01`], to: [position, TOP] },
];

/** Where other owners' claims on the same thing would be, and its reservations in any scope. */
export function rivalRanges(claim: Claim): ClaimRange[] {
  const { space, position, owner, sameAs = [claim] } = claim;
  const reserved: ClaimRange[] = isKind(space)
    ? [{ space: reservedSpace(space), from: [position, ""], to: [position, TOP] }]
    : [];
  return [...sameAs.flatMap((spot) => rangesBesides(spot, owner)), ...reserved];
}

export function rangesOf({ space, scope, value, positions = ["", TOP], besides }: ClaimSearch): ClaimRange[] {
  if (value === undefined) return [{ space: scoped(space, scope), from: [positions[0], ""], to: [positions[1], TOP] }];
  const spot = spotOfValue({ space, scope, value });
  if (!spot) return [];
  if (besides !== undefined) return rangesBesides(spot, besides);
  return [{ space: spot.space, from: [spot.position, ""], to: [spot.position, TOP] }];
}

export class ClaimSet {
  /** How many rows they come to. */
  size = 0;
  private readonly lowestIn = new Map<string, Claim>();
  private readonly ownersOfRds = new Map<string, string>();

  /** Adds to a record's claims. Of two that would share a row, the one that says more is kept. */
  add(own: Map<string, Claim>, claim: Claim): void {
    const twin = own.get(rowKeyOf(claim));
    if (!twin) this.size++;
    const saysMore = claim.pool !== null || (twin?.mode === "shared" && claim.mode === "exclusive");
    if (!twin || (twin.pool === null && saysMore)) own.set(rowKeyOf(claim), claim);
    const lowest = this.lowestIn.get(claim.space);
    if (!lowest || claim.position < lowest.position) this.lowestIn.set(claim.space, claim);
    if (claim.space === "rd") this.ownersOfRds.set(spotOf(claim), claim.owner);
  }

  lowest(space: string): Claim | undefined {
    return this.lowestIn.get(space);
  }

  /** Whether another service of the same write has claimed this RD. */
  hasRival(claim: Claim): boolean {
    return (this.ownersOfRds.get(spotOf(claim)) ?? claim.owner) !== claim.owner;
  }
}
