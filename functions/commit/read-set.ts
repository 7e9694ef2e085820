// What a write has read. The batch asserts that all of it still stands.
import { type ClaimRow, selectProbed, TOP } from "../store/claims.ts";
import type { Groups, Results, Statement, Store } from "../store/database.ts";
import { TooLarge } from "../store/errors.ts";
import type { Cache } from "../store/fetch-missing.ts";
import { type KeyRange, only, subtree, toKey, toPath } from "../store/keys.ts";
import { type CutName, locationOf } from "../store/layout.ts";
import {
  type Budget,
  chunksOfRanges,
  type Fingerprint,
  isSpent,
  type RecordRow,
  selectRanges,
  selectStaleRanges,
} from "../store/records.ts";
import { type ReferenceRow, type ReferrerSearch, selectReferrers, selectStaleReferrers } from "../store/references.ts";
import { type CurrentRecord, type Opener, toRecords } from "../store/stored-record.ts";
import { TooWide, WRITE_BUDGET } from "./limits.ts";

const keyOf = ({ target, cut }: ReferrerSearch): string => `${target}\n${cut}`;

function isUnder(path: string, subtrees: Set<string>): boolean {
  for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1))
    if (subtrees.has(path.slice(0, end))) return true;
  return subtrees.has("");
}

/** Every answer is immediate. One that has not been read yet is empty, and is fetched before the question is asked again. */
export class ReadSet implements Cache {
  readonly records = new Map<string, CurrentRecord>();
  private readonly store: (Store & { open: Opener }) | undefined;
  private readonly left: Budget = { ...WRITE_BUDGET };
  private readonly read = {
    records: new Set<string>(),
    subtrees: new Set<string>(),
    referrers: new Map<string, ReferrerSearch & { rows: ReferenceRow[] }>(),
    claims: new Map<string, { count: number; rows: ClaimRow[] }>(),
  };
  private readonly missing = {
    records: new Set<string>(),
    subtrees: new Set<string>(),
    referrers: new Map<string, ReferrerSearch>(),
    claims: new Map<string, number>(),
  };
  private readonly fingerprints: Fingerprint[] = [];

  /** Without a store it stands for an empty datastore, against which a document is judged alone. */
  constructor(store?: Store & { open: Opener }) {
    this.store = store;
  }

  get hasStore(): boolean {
    return this.store !== undefined;
  }

  get isMissing(): boolean {
    return this.hasStore && Object.values(this.missing).some(({ size }) => size > 0);
  }

  /** Asks for this one record. */
  need(path: string): void {
    if (!this.read.records.has(path) && !this.hasSubtree(path)) this.missing.records.add(path);
  }

  /** A record comes with the head of its intent, since the two are reviewed together. */
  record(path: string): CurrentRecord | undefined {
    const known = this.records.get(path);
    if (!known && this.hasStore) for (const wanted of [path, locationOf(path).intent]) this.need(wanted);
    return known;
  }

  /** Whether all that is below a path has been read. */
  hasSubtree(path: string): boolean {
    return !this.hasStore || isUnder(path, this.read.subtrees);
  }

  needSubtree(path: string): void {
    if (!this.hasSubtree(path)) this.missing.subtrees.add(path);
  }

  referrers(path: string, cut: CutName): string[] {
    const search = { target: toKey(path), cut };
    const known = this.read.referrers.get(keyOf(search));
    if (!known) this.missing.referrers.set(keyOf(search), search);
    return known?.rows.map(({ source }) => toPath(source)) ?? [];
  }

  /** At least the first `count` claims of a space. */
  firstClaims(space: string, count: number): ClaimRow[] {
    const known = this.read.claims.get(space);
    if (!known || known.count < count) this.missing.claims.set(space, count);
    return known?.rows ?? [];
  }

  async fetchMissing(): Promise<void> {
    await this.fetchWith({});
  }

  /** Reads all that is missing in one round trip, which the caller's own queries share. */
  async fetchWith<const Others extends Groups>(others: Others): Promise<Results<Others>> {
    const { db, tenant, open } = this.store as Store & { open: Opener };
    const { missing, read } = this;
    const mostClaims = missing.claims.values().reduce((most, count) => Math.max(most, count), 0);
    const spaces = [...missing.claims.keys()].map(
      (space) => ({ space, from: ["", ""], to: [TOP, ""], allowed: 0 }) as const,
    );
    const own = {
      pages: chunksOfRanges(this.missingRanges()).map((ranges) => ({
        ...selectRanges(tenant, ranges, this.left, true),
        read: (rows: RecordRow[]) => [{ ranges, rows }],
      })),
      referrers: selectReferrers(tenant, [...missing.referrers.values()], WRITE_BUDGET.rows),
      claims: selectProbed(tenant, spaces, mostClaims),
    };
    const results = await db.batch({ ...own, ...others }).catch((error) => {
      throw error instanceof TooLarge ? new TooWide() : error;
    });
    const { pages, referrers, claims } = results as Results<typeof own>;

    for (const { ranges, rows } of pages) await this.addRecords(ranges, rows, open);
    for (const path of missing.records) read.records.add(path);
    for (const path of missing.subtrees) read.subtrees.add(path);
    if (referrers.length >= WRITE_BUDGET.rows) throw new TooWide();
    for (const [key, search] of missing.referrers) read.referrers.set(key, { ...search, rows: [] });
    for (const row of referrers) read.referrers.get(keyOf(row))?.rows.push(row);
    for (const { space } of spaces) read.claims.set(space, { count: mostClaims, rows: [] });
    for (const { question, claims: rows } of claims) read.claims.set(question.space, { count: mostClaims, rows });
    for (const wanted of Object.values(missing)) wanted.clear();
    return results as Results<Others>;
  }

  /** Queries that find something once a record or a reference that was read has changed. */
  selectStale(tenant: string): Statement[] {
    const referrers = [...this.read.referrers.values()].map(({ target, cut, rows }) => ({
      target,
      cut,
      count: rows.length,
      version: rows.reduce((highest, { version }) => Math.max(highest, version), 0),
    }));
    return [...selectStaleRanges(tenant, this.fingerprints), ...selectStaleReferrers(tenant, referrers)];
  }

  private missingRanges(): KeyRange[] {
    const { records, subtrees } = this.missing;
    const isOutermost = (path: string): boolean =>
      path === "" || !isUnder(path.slice(0, path.lastIndexOf("/")), subtrees);
    const ranges = [
      ...[...subtrees].filter(isOutermost).map(subtree),
      ...[...records].filter((path) => !isUnder(path, subtrees)).map(only),
    ];
    if (ranges.length > WRITE_BUDGET.rows) throw new TooWide();
    return ranges;
  }

  private async addRecords(ranges: KeyRange[], rows: RecordRow[], open: Opener): Promise<void> {
    if (isSpent(rows, this.left)) throw new TooWide();
    const seen = ranges.map(([from, to]): Fingerprint => ({ from, to, count: 0, version: 0 }));
    for (const record of await toRecords(rows, open)) {
      const { row, path } = record;
      const fingerprint = seen[row.range] as Fingerprint;
      fingerprint.count++;
      fingerprint.version = Math.max(fingerprint.version, row.version);
      if (this.records.has(path) || this.read.records.has(path)) continue;
      this.left.rows--;
      this.left.bytes -= row.size;
      this.records.set(path, record);
    }
    for (const fingerprint of seen) this.fingerprints.push(fingerprint);
  }
}
