// What a commit gains and loses in claims, and the probes that decide whether it may.
import {
  type Bound,
  type Claim,
  type ClaimRow,
  deleteClaims,
  insertClaims,
  markRunEnds,
  type Probe,
  TOP,
} from "../store/claims.ts";
import type { Statement } from "../store/database.ts";
import { readSpace, toOrdinal, toPosition } from "./spaces.ts";

export const spotOf = ({ space, position }: Pick<ClaimRow, "space" | "position">): string => `${space}\n${position}`;

export const rowKeyOf = (claim: ClaimRow): string => `${spotOf(claim)}\n${claim.owner}\n${claim.source}`;

const identityOf = (claim: Claim): string =>
  `${rowKeyOf(claim)}\n${claim.mode}\n${claim.at}\n${claim.pool}\n${claim.value}`;

const isBefore = ([position, owner]: Bound, limit: Bound): boolean =>
  position === limit[0] ? owner < limit[1] : position < limit[0];

/** Where the claims are that stand against this one. */
function rivalRanges({ position, owner, mode }: Claim): [from: Bound, to: Bound][] {
  if (mode === "agreed")
    return [
      [
        ["", ""],
        [position, ""],
      ],
      [
        [position, TOP],
        [TOP, ""],
      ],
    ];
  // Owners start with "/". Going round its own keeps a service of a thousand nodes from reading a thousand rows.
  return mode === "note"
    ? []
    : [
        [
          [position, "/"],
          [position, owner],
        ],
        [
          [position, `${owner} `],
          [position, TOP],
        ],
      ];
}

export const isRival = (claim: Claim, other: ClaimRow): boolean =>
  claim.mode === "agreed"
    ? other.position !== claim.position
    : other.position === claim.position && other.owner !== "" && other.owner !== claim.owner;

export class ClaimChanges {
  readonly added: Claim[];
  readonly dropped: Claim[];
  private readonly droppedRows: Set<string>;
  private readonly droppedAt: Map<string, Claim[]>;
  private readonly droppedIn: Map<string, Claim[]>;

  constructor(before: Claim[], after: Claim[]) {
    const [had, has] = [new Set(before.map(identityOf)), new Set(after.map(identityOf))];
    this.added = after.filter((claim) => !had.has(identityOf(claim)));
    this.dropped = before.filter((claim) => !has.has(identityOf(claim)));
    this.droppedRows = new Set(this.dropped.map(rowKeyOf));
    this.droppedAt = Map.groupBy(this.dropped, spotOf);
    this.droppedIn = Map.groupBy(this.dropped, ({ space }) => space);
  }

  isLeaving(row: ClaimRow): boolean {
    return this.droppedRows.has(rowKeyOf(row));
  }

  /** Probes run before the commit writes, so each allows for the claims that are about to go. */
  probe({ space, from, to }: Omit<Probe, "allowed">): Probe {
    const near =
      from[0] === to[0] ? this.droppedAt.get(spotOf({ space, position: from[0] })) : this.droppedIn.get(space);
    const leaving = near?.filter(
      ({ position, owner }) => !isBefore([position, owner], from) && isBefore([position, owner], to),
    );
    return { space, from, to, allowed: leaving?.length ?? 0 };
  }

  rivalProbes(claims: Claim[]): { claim: Claim; probe: Probe }[] {
    const distinct = new Map(claims.map((claim) => [`${spotOf(claim)}\n${claim.owner}`, claim]));
    return [...distinct.values()].flatMap((claim) =>
      rivalRanges(claim).map(([from, to]) => ({ claim, probe: this.probe({ space: claim.space, from, to }) })),
    );
  }

  statements(tenant: string): Statement[] {
    const ends = new Map<string, [string, string, string]>();
    for (const { space, position } of [...this.dropped, ...this.added]) {
      const pooled = readSpace(space);
      if (!pooled) continue;
      const { kind, span } = pooled;
      for (const ordinal of [toOrdinal(position) - span, toOrdinal(position)]) {
        if (ordinal >= 0n)
          ends.set(`${space}\n${ordinal}`, [space, toPosition(kind, ordinal), toPosition(kind, ordinal + span)]);
      }
    }
    return [
      ...deleteClaims(tenant, this.dropped),
      ...insertClaims(tenant, this.added),
      ...markRunEnds(tenant, [...ends.values()]),
    ];
  }
}
