// What a commit gains and loses in claims, and the probes that decide whether it may.
import {
  type Claim,
  type ClaimRange,
  type ClaimRow,
  deleteClaims,
  insertClaims,
  isClaimInRange,
  markRunEnds,
  type Probe,
  type RivalSearch,
  type Spot,
} from "../store/claims.ts";
import type { Statement } from "../store/database.ts";
import { readSpace, toOrdinal, toPosition } from "./spaces.ts";

export const spotOf = ({ space, position }: Pick<ClaimRow, "space" | "position">): string => `${space}\n${position}`;

export const rowKeyOf = (claim: ClaimRow): string => `${spotOf(claim)}\n${claim.owner}\n${claim.source}`;

const identityOf = (claim: Claim): string =>
  `${rowKeyOf(claim)}\n${claim.mode}\n${claim.at}\n${claim.pool}\n${claim.value}`;

/** `other` is in the space of an agreed claim, or on the same value as any other. */
export const isRival = (claim: Claim, other: ClaimRow): boolean =>
  claim.mode === "agreed" ? other.position !== claim.position : other.owner !== "" && other.owner !== claim.owner;

/** For after the claims at these spots have changed. */
export function markRunsAround(tenant: string, spots: Spot[]): Statement[] {
  const ends = new Map<string, { space: string; position: string; successor: string }>();
  for (const { space, position } of spots) {
    const pooled = readSpace(space);
    if (!pooled) continue;
    const { kind, span } = pooled;
    for (const ordinal of [toOrdinal(position) - span, toOrdinal(position)]) {
      if (ordinal >= 0n)
        ends.set(`${space}\n${ordinal}`, {
          space,
          position: toPosition(kind, ordinal),
          successor: toPosition(kind, ordinal + span),
        });
    }
  }
  return markRunEnds(tenant, [...ends.values()]);
}

export class ClaimChanges {
  readonly added: Claim[];
  readonly dropped: Claim[];
  private readonly droppedRows: Map<string, Claim>;
  private readonly droppedAt: Map<string, Claim[]>;
  private readonly droppedIn: Map<string, Claim[]>;

  constructor(before: Claim[], after: Claim[]) {
    const without = (claims: Claim[], others: Claim[]): Claim[] => {
      const known = new Set(claims.length > 0 ? others.map(identityOf) : []);
      return known.size > 0 ? claims.filter((claim) => !known.has(identityOf(claim))) : claims;
    };
    this.added = without(after, before);
    this.dropped = without(before, after);
    this.droppedRows = new Map(this.dropped.map((claim) => [rowKeyOf(claim), claim]));
    this.droppedAt = Map.groupBy(this.dropped, spotOf);
    this.droppedIn = Map.groupBy(this.dropped, ({ space }) => space);
  }

  isLeaving(row: ClaimRow): boolean {
    return this.droppedRows.has(rowKeyOf(row));
  }

  /** Probes run before the commit writes, so each allows for the claims that are about to go. */
  probe({ space, from, to }: ClaimRange): Probe {
    const near =
      from[0] === to[0] ? this.droppedAt.get(spotOf({ space, position: from[0] })) : this.droppedIn.get(space);
    const leaving = near?.filter((claim) => isClaimInRange(claim, { space, from, to }));
    return { space, from, to, allowed: leaving?.length ?? 0 };
  }

  /** Whether a claim only takes the place of one that its holder had on the same thing, under any name. */
  isRenewed(claim: Claim): boolean {
    return (claim.sameAs ?? [claim]).some(
      (spot) => this.droppedRows.get(rowKeyOf({ ...claim, ...spot }))?.mode === claim.mode,
    );
  }

  /** One for each value, name and owner, with the number of its rivals that are about to go. */
  rivalSearches(claims: Claim[]): RivalSearch[] {
    const searches = new Map<string, RivalSearch>();
    for (const claim of claims) {
      for (const { space, position } of claim.sameAs ?? [claim]) {
        const spot = spotOf({ space, position });
        if (searches.has(`${spot}\n${claim.owner}`)) continue;
        const near = claim.mode === "agreed" ? this.droppedIn.get(space) : this.droppedAt.get(spot);
        const allowed = near?.filter((other) => isRival(claim, other)).length ?? 0;
        searches.set(`${spot}\n${claim.owner}`, { space, position, claim, allowed });
      }
    }
    return [...searches.values()];
  }

  /** They go after the statements that write the records. */
  statements(tenant: string): Statement[] {
    return [
      ...deleteClaims(tenant, this.dropped),
      ...insertClaims(tenant, this.added),
      ...markRunsAround(tenant, [...this.dropped, ...this.added]),
    ];
  }
}
