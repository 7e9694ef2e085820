// Picks free values. Nothing is held until the commit, whose guard refuses a value that was taken meanwhile,
// so a refused write, a dry run or a dead Worker cannot leak one.
import { quote } from "../../yang/engine/data.ts";
import type { Objection } from "../refusal.ts";
import type { Probe, RunsRow } from "../store/claims.ts";
import { TOP } from "../store/claims.ts";
import type { Store } from "../store/database.ts";
import { type PoolRow, selectExpired, selectPools } from "../store/pools.ts";
import { countOf, covers, type Extent, extentOf } from "./extent.ts";
import type { Point } from "./kinds/kind.ts";
import { type KindName, type Lane, lanesOf, spaceOf, stretchOf, toOrdinal } from "./spaces.ts";
import { Survey, surveyRound } from "./survey.ts";

export interface Position {
  space: string;
  position: string;
}

interface Supply {
  survey: Survey;
  /** How many values this pass has asked for and not got. */
  short: number;
  candidates?: Iterator<bigint>;
}

/** After a collision, contenders start at random among this many free values, so that most win at the next try. */
const SPREAD = 1024;

export const exhausted = (pool: string, path = ""): Objection => ({
  path,
  tag: "resource-denied",
  rule: "pool",
  message: `The pool ${quote(pool)} has no free value. Grow it with PATCH /v1/pools/${encodeURIComponent(pool)}, or release one.`,
});

/** The probes that find nothing while `point` is free in these lanes. */
export const vacancyProbes = (lanes: Lane[], { ordinal, span }: Point): Omit<Probe, "allowed">[] =>
  lanes.map((lane) => {
    const [space, from, to] = stretchOf(lane, ordinal, ordinal + span);
    return { space, from: [from, ""], to: [to, TOP] };
  });

/** Works in passes: one that lacks facts notes what it needs, and after `fetch` the caller runs it again. */
export class Allocator {
  /** What must still be free when the commit lands. */
  vacancies: Omit<Probe, "allowed">[] = [];
  /** The pools that this pass has drawn from. */
  readonly used = new Set<PoolRow>();
  private readonly contended: boolean;
  private readonly pools = new Map<string, { row: PoolRow; extent: Extent } | null>();
  private readonly wanted = new Set<string>();
  private readonly supplies = new Map<string, Supply>();
  private readonly taken = new Map<string, Set<bigint>>();
  private freed: Position[] = [];

  constructor(contended: boolean) {
    this.contended = contended;
  }

  learnPools(names: Iterable<string>, rows: PoolRow[]): void {
    for (const name of names) this.pools.set(name, null);
    for (const row of rows) this.pools.set(row.name, { row, extent: extentOf(row) });
  }

  /** Null: there is no such pool. Undefined: not known yet. */
  pool(name: string): { row: PoolRow; extent: Extent } | null | undefined {
    if (!this.pools.has(name)) this.wanted.add(name);
    return this.pools.get(name);
  }

  /** Starts a pass. `claimed` is what the commit takes for itself, and `freed` what it gives up. */
  begin(claimed: Position[], freed: Position[]): void {
    this.vacancies = [];
    this.freed = freed;
    this.used.clear();
    this.taken.clear();
    for (const { space, position } of claimed) this.take(space, toOrdinal(position));
    for (const supply of this.supplies.values()) Object.assign(supply, { short: 0, candidates: undefined });
  }

  /** Sets a given value aside for this pass. False if it overlaps one that is set aside already. */
  keep(kind: KindName, point: Point, scope: string): boolean {
    if (this.isTaken(lanesOf(kind, scope), point)) return false;
    this.take(spaceOf(kind, point.span, scope), point.ordinal);
    return true;
  }

  /** `from` names the extent. Undefined: not known yet. */
  draw(from: string, extent: Extent, scope = "", shadows: Lane[] = []): Point | "exhausted" | undefined {
    const lanes = [...lanesOf(extent.kind, scope), ...shadows];
    const key = JSON.stringify([from, scope, shadows.map(({ offset }) => String(offset))]);
    const supply = this.supplies.get(key) ?? { survey: new Survey(extent, lanes), short: 0 };
    this.supplies.set(key, supply);
    supply.candidates ??= this.candidates(supply.survey, spaceOf(extent.kind, extent.span, scope));
    for (let next = supply.candidates.next(); !next.done; next = supply.candidates.next()) {
      const point = { ordinal: next.value, span: extent.span };
      if (this.isTaken(lanes, point)) continue;
      this.take(spaceOf(extent.kind, extent.span, scope), point.ordinal);
      this.vacancies.push(...vacancyProbes(lanes, point));
      return point;
    }
    if (supply.survey.isComplete) return "exhausted";
    supply.short++;
    return undefined;
  }

  get isWaiting(): boolean {
    return this.wanted.size > 0 || [...this.supplies.values()].some(({ short }) => short > 0);
  }

  /** Reads what the last pass lacked. Tells whether expired reservations are in the way and should be released first. */
  async fetch({ db, tenant }: Store): Promise<boolean> {
    if (this.wanted.size > 0) this.learnPools(this.wanted, await db.flat(selectPools(tenant, [...this.wanted])));
    this.wanted.clear();
    const freeIn = ({ free, extent }: Survey): bigint => countOf(free, extent.span);
    const lacking = [...this.supplies.values()].filter(({ short }) => short > 0);
    let goals = lacking.map(({ survey, short }) => ({ survey, goal: freeIn(survey) * 2n + BigInt(short) }));
    let limit = lacking.reduce((most, { short }) => Math.max(most, short + 1), this.contended ? SPREAD : 2);
    for (; goals.length > 0; limit *= 4) {
      const round = surveyRound(
        tenant,
        goals.map(({ survey }) => survey),
        Math.min(limit, 10_000),
      );
      const [expired, ...runs] = await db.batch([selectExpired(tenant, Date.now(), 1), ...round.statements]);
      if (expired.length > 0) return true;
      round.absorb(runs.flat() as RunsRow[]);
      goals = goals.filter(({ survey, goal }) => !survey.isComplete && freeIn(survey) < goal);
    }
    return false;
  }

  private take(space: string, ordinal: bigint): void {
    this.taken.set(space, (this.taken.get(space) ?? new Set<bigint>()).add(ordinal));
  }

  private isTaken(lanes: Lane[], point: Point): boolean {
    return lanes.some(({ space, span, offset }) => {
      const taken = this.taken.get(space);
      const ordinal = point.ordinal + offset;
      if (!taken || span >= point.span) return taken?.has((ordinal / span) * span);
      return taken.values().some((other) => other >= ordinal && other < ordinal + point.span);
    });
  }

  private *candidates(survey: Survey, space: string): Generator<bigint> {
    const { span } = survey.extent;
    const known = countOf(survey.free, span);
    const start = this.contended ? Math.floor(Math.random() * Math.min(Number(known), SPREAD)) : 0;
    const passed: bigint[] = [];
    for (const [from, to] of survey.free) {
      for (let ordinal = from; ordinal < to; ordinal += span) {
        if (passed.length < start) passed.push(ordinal);
        else yield ordinal;
      }
    }
    yield* passed;
    if (!survey.isComplete) return;
    // A full pool still has what this very commit gives back.
    const returned = this.freed.filter((claim) => claim.space === space).map(({ position }) => toOrdinal(position));
    yield* returned.filter((ordinal) => covers(survey.extent, { ordinal, span }));
  }
}
