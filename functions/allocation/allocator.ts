// Picks free values. Nothing is held until the commit, whose guard refuses a value that was taken meanwhile,
// so a refused write, a dry run or a dead Worker cannot leak one.
import { quote } from "../../yang/engine/data.ts";
import type { Objection } from "../refusal.ts";
import { type Claim, type Probe, type RunsRow, selectProbed, TOP } from "../store/claims.ts";
import type { Store } from "../store/database.ts";
import { type PoolRow, selectExpired, selectPools } from "../store/pools.ts";
import { ClaimChanges } from "./claims.ts";
import { covers, type Extent, extentOf } from "./extent.ts";
import type { Point } from "./kinds/kind.ts";
import { type KindName, type Lane, lanesOf, spaceOf, stretchOf, toOrdinal } from "./spaces.ts";
import { Survey, surveyRound } from "./survey.ts";

export interface KnownPool {
  row: PoolRow;
  extent: Extent;
}

/** One extent, in one scope. */
interface Supply {
  survey: Survey;
  /** The space in which its values are claimed. */
  space: string;
  /** What the commit gives back and nobody else holds. It is looked up only once the rest is used up. */
  returned?: bigint[];
  /** This pass: the values that it has not tried yet, those that it drew, and how many it lacked. */
  candidates?: Iterator<bigint>;
  drawn: Point[];
  short: number;
}

/** After a collision, contenders start at random among this many free values, so that most win at the next try. */
const SPREAD = 1024;

export const exhausted = (pool: string, path = ""): Objection => ({
  path,
  tag: "resource-denied",
  rule: "pool",
  message: `The pool ${quote(pool)} has no free value. Grow it with PATCH /v1/pools/${encodeURIComponent(pool)}, or release one.`,
});

/** The probes that find nothing while the points are free in these lanes. Neighbours share their probes. */
export function vacancyProbes(lanes: Lane[], points: Point[]): Omit<Probe, "allowed">[] {
  const runs: Point[] = [];
  for (const point of points.toSorted((a, b) => Number(a.ordinal - b.ordinal))) {
    const last = runs.at(-1);
    if (last && last.ordinal + last.span === point.ordinal) last.span += point.span;
    else runs.push({ ...point });
  }
  return runs.flatMap(({ ordinal, span }) =>
    lanes.map((lane) => {
      const [space, from, to] = stretchOf(lane, ordinal, ordinal + span);
      return { space, from: [from, ""], to: [to, TOP] };
    }),
  );
}

/** Ordinals, by space. */
class Spots {
  private readonly bySpace = new Map<string, Set<bigint>>();

  add(space: string, ordinal: bigint): void {
    this.bySpace.set(space, (this.bySpace.get(space) ?? new Set<bigint>()).add(ordinal));
  }

  has(space: string, ordinal: bigint): boolean {
    return this.bySpace.get(space)?.has(ordinal) ?? false;
  }

  overlaps(lanes: Lane[], point: Point): boolean {
    return lanes.some(({ space, span, offset }) => {
      const ordinals = this.bySpace.get(space);
      if (!ordinals) return false;
      const start = point.ordinal + offset;
      if (span >= point.span) return ordinals.has((start / span) * span);
      return ordinals.values().some((other) => other >= start && other < start + point.span);
    });
  }
}

/** Works in passes: one that lacks facts notes what it needs, and after `fetch` the caller runs it again. */
export class Allocator {
  /** The pools that this pass has drawn from. */
  readonly used = new Set<PoolRow>();
  private readonly contended: boolean;
  private readonly pools = new Map<string, KnownPool | null>();
  private readonly wanted = new Set<string>();
  private readonly supplies = new Map<string, Supply>();
  /** What the commit names for itself, and what this pass has drawn. */
  private given = new Spots();
  private drawn = new Spots();
  private freed: Claim[] = [];

  constructor(contended: boolean) {
    this.contended = contended;
  }

  learnPools(names: Iterable<string>, rows: PoolRow[]): void {
    for (const name of names) this.pools.set(name, null);
    for (const row of rows) this.pools.set(row.name, { row, extent: extentOf(row) });
  }

  /** Null: there is no such pool. Undefined: not known yet. */
  pool(name: string): KnownPool | null | undefined {
    if (!this.pools.has(name)) this.wanted.add(name);
    return this.pools.get(name);
  }

  /** Starts a pass. `claimed` is what the commit took in the last one, and `freed` what it gives up. */
  begin(claimed: Claim[], freed: Claim[]): void {
    this.given = new Spots();
    for (const { space, position } of claimed) {
      if (!this.drawn.has(space, toOrdinal(position))) this.given.add(space, toOrdinal(position));
    }
    this.drawn = new Spots();
    this.freed = freed;
    this.used.clear();
    for (const supply of this.supplies.values()) Object.assign(supply, { candidates: undefined, drawn: [], short: 0 });
  }

  /** Sets a given value aside for this pass. False if it overlaps one that is set aside already. */
  keep(kind: KindName, point: Point, scope: string): boolean {
    if (this.given.overlaps(lanesOf(kind, scope), point)) return false;
    this.given.add(spaceOf(kind, point.span, scope), point.ordinal);
    return true;
  }

  /** `from` names the extent. `shadows` are other spaces in which the value takes a place. Undefined: not known yet. */
  draw(from: string, extent: Extent, scope = "", shadows: Lane[] = []): Point | "exhausted" | undefined {
    const supply = this.supplyOf(from, extent, scope, shadows);
    const { survey, space } = supply;
    supply.candidates ??= this.candidates(supply);
    for (let next = supply.candidates.next(); !next.done; next = supply.candidates.next()) {
      const point = { ordinal: next.value, span: extent.span };
      if (this.given.overlaps(survey.lanes, point) || this.drawn.overlaps(survey.lanes, point)) continue;
      this.drawn.add(space, point.ordinal);
      for (const shadow of shadows) this.drawn.add(shadow.space, point.ordinal + shadow.offset);
      supply.drawn.push(point);
      return point;
    }
    if (survey.isComplete && (supply.returned || this.freedIn(supply).length === 0)) return "exhausted";
    supply.short++;
    return undefined;
  }

  /** What must still be free when the commit lands. */
  get vacancies(): Omit<Probe, "allowed">[] {
    return [...this.supplies.values()].flatMap(({ survey, drawn }) => vacancyProbes(survey.lanes, drawn));
  }

  get isWaiting(): boolean {
    return this.wanted.size > 0 || this.supplies.values().some(({ short }) => short > 0);
  }

  /** Reads what the last pass lacked. Tells whether expired reservations are in the way and should be released first. */
  async fetch(store: Store): Promise<boolean> {
    const { db, tenant } = store;
    if (this.wanted.size > 0) this.learnPools(this.wanted, await db.flat(selectPools(tenant, [...this.wanted])));
    this.wanted.clear();
    const lacking = [...this.supplies.values()].filter(({ short }) => short > 0);
    const usedUp = lacking.filter(({ survey }) => survey.isComplete);
    await this.vetReturned(store, usedUp);

    // Doubling what is known keeps the passes few when the commit's own values are in the way.
    const goals = lacking.map(({ survey, short }) => ({ survey, goal: survey.freeCount * 2n + BigInt(short) }));
    const first = lacking.reduce((most, { short }) => Math.max(most, short + 1), this.contended ? SPREAD : 2);
    for (let runs = first; ; runs *= 4) {
      const open = goals.flatMap(({ survey, goal }) => (survey.isComplete || survey.freeCount >= goal ? [] : survey));
      if (open.length === 0) return false;
      const round = surveyRound(tenant, open, runs);
      const [expired, ...rows] = await db.batch([selectExpired(tenant, Date.now(), 1), ...round.statements]);
      if (expired.length > 0) return true;
      round.absorb(rows.flat() as RunsRow[]);
    }
  }

  private supplyOf(from: string, extent: Extent, scope: string, shadows: Lane[]): Supply {
    const key = JSON.stringify([from, scope, shadows.map(({ offset }) => String(offset))]);
    const supply = this.supplies.get(key) ?? {
      survey: new Survey(extent, [...lanesOf(extent.kind, scope), ...shadows]),
      space: spaceOf(extent.kind, extent.span, scope),
      drawn: [],
      short: 0,
    };
    this.supplies.set(key, supply);
    return supply;
  }

  private *candidates({ survey, returned = [] }: Supply): Generator<bigint> {
    const start = this.contended ? Math.floor(Math.random() * Math.min(Number(survey.freeCount), SPREAD)) : 0;
    const passed: bigint[] = [];
    for (const [from, to] of survey.free) {
      for (let ordinal = from; ordinal < to; ordinal += survey.extent.span) {
        if (passed.length < start) passed.push(ordinal);
        else yield ordinal;
      }
    }
    yield* passed;
    yield* returned;
  }

  private freedIn({ survey: { extent }, space }: Supply): Point[] {
    return this.freed
      .filter((claim) => claim.space === space)
      .map(({ position }) => ({ ordinal: toOrdinal(position), span: extent.span }))
      .filter((point) => covers(extent, point));
  }

  /** A full pool still has what this very commit gives back, unless a reservation or another intent holds it too. */
  private async vetReturned({ db, tenant }: Store, supplies: Supply[]): Promise<void> {
    const leaving = new ClaimChanges(supplies.length > 0 ? this.freed : [], []);
    const offers = supplies.flatMap((supply) => this.freedIn(supply).map((point) => ({ supply, point })));
    const asked = offers.flatMap((offer) =>
      vacancyProbes(offer.supply.survey.lanes, [offer.point]).map((probe) => ({ offer, probe: leaving.probe(probe) })),
    );
    const probes = asked.map(({ probe }) => probe);
    const held = new Set((await db.flat(selectProbed(tenant, probes))).map(({ probe }) => asked[probe]?.offer));
    for (const supply of supplies) supply.returned = [];
    for (const offer of offers) if (!held.has(offer)) offer.supply.returned?.push(offer.point.ordinal);
  }
}
