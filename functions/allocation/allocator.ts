// Picks free values. Nothing is held until the commit, whose guard refuses a value that was taken meanwhile,
// so a refused write, a dry run or a dead Worker cannot leak one.
import { quote } from "../../yang/engine/data.ts";
import type { Objection } from "../refusal.ts";
import { type Claim, type ClaimRange, type Spot, selectProbed } from "../store/claims.ts";
import type { Store } from "../store/database.ts";
import type { Cache } from "../store/fetch-missing.ts";
import { type PoolRow, selectExpired, selectPools } from "../store/pools.ts";
import { ClaimChanges, spotOf } from "./claims.ts";
import { covers, type Extent, extentOf } from "./extent.ts";
import { FreeValueSearch, searchRound } from "./free-values.ts";
import { hasHeldBack, ONLY_HELD_BACK } from "./held-back.ts";
import type { Point } from "./kinds/kind.ts";
import type { ResolvedScope } from "./port-spaces.ts";
import { releaseExpired } from "./release.ts";
import { type BlockingSpace, type KindName, readSpace, spaceOf, toOrdinal, vacancyProbes } from "./spaces.ts";

export interface KnownPool {
  row: PoolRow;
  extent: Extent;
}

/** One extent, in one scope. */
interface Source {
  search: FreeValueSearch;
  /** The space in which its values are claimed. */
  space: string;
  /** What the commit gives back and nobody else holds. It is looked up only once the rest is used up. */
  returned?: bigint[];
  /** Once it is used up: whether open removals are all that keeps a value from being free. */
  isHeldBack?: boolean;
  /** This pass: the values that it has not tried yet, those that it drew, and how many it lacked. */
  candidates?: Iterator<bigint>;
  drawn: Point[];
  short: number;
}

/** After a collision, contenders start at random among this many free values, so that most win at the next try. */
const SPREAD = 1024;

/** Why there is no value to draw. */
export type Exhausted = "exhausted" | "held-back";

export const exhausted = (pool: string, cause: Exhausted, path = ""): Objection => ({
  path,
  tag: "resource-denied",
  rule: "pool",
  message: `The pool ${quote(pool)} has no free value. ${cause === "held-back" ? `${ONLY_HELD_BACK} ` : ""}Grow it with PATCH /v1/pools/${encodeURIComponent(pool)}, or release one.`,
});

/** Ordinals, by space. */
class OrdinalsBySpace {
  private readonly bySpace = new Map<string, Set<bigint>>();

  add(space: string, ordinal: bigint): void {
    this.bySpace.set(space, (this.bySpace.get(space) ?? new Set<bigint>()).add(ordinal));
  }

  has(space: string, ordinal: bigint): boolean {
    return this.bySpace.get(space)?.has(ordinal) ?? false;
  }

  overlaps(blockingSpaces: BlockingSpace[], point: Point): boolean {
    return blockingSpaces.some(({ space, span, offset }) => {
      const ordinals = this.bySpace.get(space);
      if (!ordinals) return false;
      const start = point.ordinal + offset;
      if (span >= point.span) return ordinals.has((start / span) * span);
      return ordinals.values().some((other) => other >= start && other < start + point.span);
    });
  }
}

/** Works in passes: one that lacks facts notes what it needs, and runs again once they are fetched. */
export class Allocator implements Cache {
  /** The pools that this pass has drawn from. */
  readonly used = new Set<PoolRow>();
  private readonly store: Store;
  private readonly contended: boolean;
  private readonly pools = new Map<string, KnownPool | null>();
  private readonly wanted = new Set<string>();
  private readonly sources = new Map<string, Source>();
  /** What the commit names for itself, and what this pass has drawn. */
  private given = new OrdinalsBySpace();
  private drawn = new OrdinalsBySpace();
  private freed: Claim[] = [];
  /** The spots that the commit gives up but holds back. */
  private readonly withheld: ReadonlySet<string>;

  constructor(store: Store, contended: boolean, withheld: ReadonlySet<string> = new Set()) {
    this.withheld = withheld;
    this.store = store;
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

  /** `claimed` is what the commit took in the last pass, and `freed` what it gives up. */
  learnClaims(claimed: Claim[], freed: Claim[]): void {
    const isPooled = ({ space }: Claim): boolean => readSpace(space) !== undefined;
    this.given = new OrdinalsBySpace();
    for (const { space, position } of claimed.filter(isPooled)) {
      if (!this.drawn.has(space, toOrdinal(position))) this.given.add(space, toOrdinal(position));
    }
    this.freed = freed.filter(isPooled);
  }

  beginPass(): void {
    this.drawn = new OrdinalsBySpace();
    this.used.clear();
    for (const source of this.sources.values()) Object.assign(source, { candidates: undefined, drawn: [], short: 0 });
  }

  /** Sets a given value aside. False if it overlaps one that is set aside already. */
  keep(kind: KindName, point: Point, { names: [scope], blockingSpaces }: ResolvedScope): boolean {
    if (this.given.overlaps(blockingSpaces, point)) return false;
    this.given.add(spaceOf(kind, point.span, scope), point.ordinal);
    return true;
  }

  /** `from` names the extent. `rdSpaces` are other spaces in which the value takes a place. Undefined: not known yet. */
  draw(
    from: string,
    extent: Extent,
    scope: ResolvedScope,
    rdSpaces: BlockingSpace[] = [],
  ): Point | Exhausted | undefined {
    const source = this.sourceOf(from, extent, scope, rdSpaces);
    const { search, space } = source;
    source.candidates ??= this.candidates(source);
    for (let next = source.candidates.next(); !next.done; next = source.candidates.next()) {
      const point = { ordinal: next.value, span: extent.span };
      if (this.given.overlaps(search.blockingSpaces, point) || this.drawn.overlaps(search.blockingSpaces, point))
        continue;
      this.drawn.add(space, point.ordinal);
      for (const rdSpace of rdSpaces) this.drawn.add(rdSpace.space, point.ordinal + rdSpace.offset);
      source.drawn.push(point);
      return point;
    }
    if (source.isHeldBack !== undefined) return source.isHeldBack ? "held-back" : "exhausted";
    source.short++;
    return undefined;
  }

  hasDrawn({ space, position }: Spot): boolean {
    return readSpace(space) !== undefined && this.drawn.has(space, toOrdinal(position));
  }

  /** What must still be free when the commit lands. */
  get vacancies(): ClaimRange[] {
    return [...this.sources.values()].flatMap(({ search, drawn }) => vacancyProbes(search.blockingSpaces, drawn));
  }

  get isMissing(): boolean {
    return this.wanted.size > 0 || this.sources.values().some(({ short }) => short > 0);
  }

  async fetchMissing(): Promise<void> {
    const { db, tenant } = this.store;
    if (this.wanted.size > 0) this.learnPools(this.wanted, await db.all(selectPools(tenant, [...this.wanted])));
    this.wanted.clear();
    const lacking = [...this.sources.values()].filter(({ short }) => short > 0);
    const usedUp = lacking.filter(({ search }) => search.isComplete);
    const spent = usedUp.filter((source) => source.returned || this.freedIn(source).length === 0);
    for (const source of spent) {
      const { extent, blockingSpaces } = source.search;
      source.isHeldBack =
        this.freedIn(source, true).length > 0 || (await hasHeldBack(this.store, extent, blockingSpaces));
    }
    await this.findReturned(usedUp.filter((source) => !spent.includes(source)));

    // Doubling what is known keeps the passes few when the commit's own values are in the way.
    const goals = lacking.map(({ search, short }) => ({ search, goal: search.freeCount * 2n + BigInt(short) }));
    const first = lacking.reduce((most, { short }) => Math.max(most, short + 1), this.contended ? SPREAD : 2);
    for (let runs = first; ; runs *= 4) {
      const open = goals.flatMap(({ search, goal }) => (search.isComplete || search.freeCount >= goal ? [] : search));
      if (open.length === 0) return;
      const round = searchRound(tenant, open, runs);
      const [expired, rows] = await db.batch([selectExpired(tenant, Date.now(), 1), round.statements]);
      // The next pass asks again, once these are out of the way.
      if (expired.length > 0) return releaseExpired(this.store);
      round.absorb(rows);
    }
  }

  private sourceOf(
    from: string,
    extent: Extent,
    { names, blockingSpaces }: ResolvedScope,
    rdSpaces: BlockingSpace[],
  ): Source {
    const key = JSON.stringify([from, names, rdSpaces.map(({ offset }) => String(offset))]);
    const source = this.sources.get(key) ?? {
      search: new FreeValueSearch(extent, [...blockingSpaces, ...rdSpaces]),
      space: spaceOf(extent.kind, extent.span, names[0]),
      drawn: [],
      short: 0,
    };
    this.sources.set(key, source);
    return source;
  }

  private *candidates({ search, returned = [] }: Source): Generator<bigint> {
    const start = this.contended ? Math.floor(Math.random() * Math.min(Number(search.freeCount), SPREAD)) : 0;
    const passed: bigint[] = [];
    for (const [from, to] of search.free) {
      for (let ordinal = from; ordinal < to; ordinal += search.extent.span) {
        if (passed.length < start) passed.push(ordinal);
        else yield ordinal;
      }
    }
    yield* passed;
    yield* returned;
  }

  private freedIn({ search: { extent }, space }: Source, isWithheld = false): Point[] {
    return this.freed
      .filter((claim) => claim.space === space && this.withheld.has(spotOf(claim)) === isWithheld)
      .map(({ position }) => ({ ordinal: toOrdinal(position), span: extent.span }))
      .filter((point) => covers(extent, point));
  }

  /** A full pool still has what this very commit gives back, unless a reservation or another intent holds it too. */
  private async findReturned(sources: Source[]): Promise<void> {
    const { db, tenant } = this.store;
    const leaving = new ClaimChanges(sources.length > 0 ? this.freed : [], []);
    const offers = sources.flatMap((source) => this.freedIn(source).map((point) => ({ source, point })));
    const probes = offers.flatMap((offer) =>
      vacancyProbes(offer.source.search.blockingSpaces, [offer.point]).map((range) => ({
        ...leaving.probe(range),
        offer,
      })),
    );
    const held = new Set((await db.all(selectProbed(tenant, probes))).map(({ question }) => question.offer));
    for (const source of sources) source.returned = [];
    for (const offer of offers) if (!held.has(offer)) offer.source.returned?.push(offer.point.ordinal);
  }
}
