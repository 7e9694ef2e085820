// Finds the free values of an extent, a few runs of used ones at a time.
import { type PositionRange, type RunsRow, selectRuns } from "../store/claims.ts";
import type { Statement, Store } from "../store/database.ts";
import { byStart, type Extent, type Interval } from "./extent.ts";
import { type BlockingSpace, positionRangeOf, toOrdinal } from "./spaces.ts";

const MAX_RUNS = 10_000;

export class FreeValueSearch {
  readonly extent: Extent;
  readonly blockingSpaces: BlockingSpace[];
  /** What is known to be free so far, in order. */
  readonly free: Interval[] = [];
  freeCount = 0n;
  private unread: Interval[];

  constructor(extent: Extent, blockingSpaces: BlockingSpace[]) {
    this.extent = extent;
    this.blockingSpaces = blockingSpaces;
    this.unread = [...extent.intervals];
  }

  get isComplete(): boolean {
    return this.unread.length === 0;
  }

  positionRanges(): PositionRange[] {
    return this.unread.flatMap(([from, to]) =>
      this.blockingSpaces.map((blocking) => positionRangeOf(blocking, from, to)),
    );
  }

  /** `rows` answer `positionRanges()`, in its order, with at most `limit` runs each. */
  absorb(rows: (RunsRow | undefined)[], limit: number): void {
    const intervals = this.unread;
    this.unread = [];
    for (const [index, [from, to]] of intervals.entries()) {
      const used: Interval[] = [];
      let horizon = to;
      for (const [number, { span, offset }] of this.blockingSpaces.entries()) {
        const row = rows[index * this.blockingSpaces.length + number];
        if (!row) continue;
        const ends = JSON.parse(row.ends) as [last: string, next: string | null][];
        let start: string | null = row.first;
        for (const [last, next] of ends) {
          used.push([toOrdinal(start ?? last) - offset, toOrdinal(last) + span - offset]);
          start = next;
        }
        if (start === null) continue;
        // A run whose end was not returned either goes on past the interval, or lies beyond the limit.
        const open = toOrdinal(start) - offset;
        if (ends.length < limit) used.push([open, to]);
        else if (open < horizon) horizon = open;
      }
      const resume = this.addGaps(from, horizon, used);
      if (resume < to) {
        this.unread = [[resume, to], ...intervals.slice(index + 1)];
        return;
      }
    }
  }

  /** Nothing is known from `horizon` on. Returns the first ordinal that is still undecided. */
  private addGaps(from: bigint, horizon: bigint, used: Interval[]): bigint {
    const { span } = this.extent;
    const known: Interval[] = [...used.filter(([start]) => start < horizon).sort(byStart), [horizon, horizon]];
    let cursor = from;
    for (const [start, end] of known) {
      // A value that is used in part is used.
      const [gapEnd, next] = [(start / span) * span, ((end + span - 1n) / span) * span];
      if (gapEnd > cursor) {
        this.free.push([cursor, gapEnd]);
        this.freeCount += (gapEnd - cursor) / span;
      }
      if (next > cursor) cursor = next;
    }
    return cursor;
  }
}

/** One round of several searches: the statements to run, and what to do with their rows. */
export function searchRound(
  tenant: string,
  searches: FreeValueSearch[],
  runs = MAX_RUNS,
): { statements: Statement<RunsRow>[]; absorb(rows: RunsRow[]): void } {
  const limit = Math.min(runs, MAX_RUNS);
  const asked = searches.map((search) => search.positionRanges());
  return {
    statements: selectRuns(tenant, asked.flat(), limit),
    absorb(rows) {
      const byRange = new Map(rows.map((row) => [row.range, row]));
      let next = 0;
      for (const [index, search] of searches.entries())
        search.absorb(
          (asked[index] ?? []).map(() => byRange.get(next++)),
          limit,
        );
    },
  };
}

/** Costs one row for each run of used values, however long the runs or large the pools. */
export async function completeSearches({ db, tenant }: Store, searches: FreeValueSearch[]): Promise<void> {
  for (let open = searches; open.length > 0; open = open.filter((search) => !search.isComplete)) {
    const round = searchRound(tenant, open);
    round.absorb(await db.all(round.statements));
  }
}
