// A ledger that reads from D1 in batches, and remembers what it read so that the commit can assert that it still stands.
import type { Allocator } from "../allocation/allocator.ts";
import { type ClaimRow, type Found, selectProbed, TOP } from "../store/claims.ts";
import { chunks, type Statement, type Store } from "../store/database.ts";
import { type Holds, unpackHolds } from "../store/holds.ts";
import { type KeyRange, only, subtree, toKey, toPath } from "../store/keys.ts";
import { type CutName, locationOf } from "../store/layout.ts";
import { type PoolRow, selectPools } from "../store/pools.ts";
import {
  type Budget,
  type Fingerprint,
  isSpent,
  type RecordRow,
  selectRanges,
  selectStaleRanges,
} from "../store/records.ts";
import { type ReferenceRow, selectReferrers, selectStaleReferrers } from "../store/references.ts";
import { type Opener, type StoredRecord, toRecords } from "../store/stored-record.ts";
import { selectTenant, type TenantRow } from "../store/tenants.ts";
import type { Ledger } from "./ledger.ts";
import { tooWide, WRITE_BUDGET } from "./limits.ts";

export type Loaded = StoredRecord<RecordRow> & { holds: Holds };

export class Workspace implements Ledger {
  readonly records = new Map<string, Loaded>();
  /** Read along with the records when asked for. */
  tenant: TenantRow | undefined;
  private readonly store: Store;
  private readonly open: Opener;
  private readonly left: Budget = { ...WRITE_BUDGET };
  private readonly read = { records: new Set<string>(), subtrees: new Set<string>() };
  private readonly wanted = {
    records: new Set<string>(),
    subtrees: new Set<string>(),
    referrers: new Set<string>(),
    claims: new Map<string, number>(),
  };
  private readonly fingerprints: Fingerprint[] = [];
  private readonly references = new Map<string, ReferenceRow[]>();
  private readonly claims = new Map<string, { count: number; rows: ClaimRow[] }>();

  constructor(store: Store, open: Opener) {
    this.store = store;
    this.open = open;
  }

  get isWaiting(): boolean {
    return Object.values(this.wanted).some(({ size }) => size > 0);
  }

  /** Asks for this one record. */
  need(path: string): void {
    if (!this.read.records.has(path) && !this.hasSubtree(path)) this.wanted.records.add(path);
  }

  /** A record comes with the head of its intent, since the two are reviewed together. */
  record(path: string): Loaded | undefined {
    const known = this.records.get(path);
    if (!known) for (const wanted of [path, locationOf(path).intent]) this.need(wanted);
    return known;
  }

  hasSubtree(path: string, subtrees: Set<string> = this.read.subtrees): boolean {
    for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1))
      if (subtrees.has(path.slice(0, end))) return true;
    return subtrees.has("");
  }

  needSubtree(path: string): void {
    if (!this.hasSubtree(path)) this.wanted.subtrees.add(path);
  }

  referrers(path: string, cut: CutName): string[] {
    const key = `${toKey(path)}\n${cut}`;
    if (!this.references.has(key)) this.wanted.referrers.add(key);
    return this.references.get(key)?.map(({ source }) => toPath(source)) ?? [];
  }

  firstClaims(space: string, count: number): ClaimRow[] {
    const known = this.claims.get(space);
    if (!known || known.count < count) this.wanted.claims.set(space, count);
    return known?.rows ?? [];
  }

  /** Reads all that has been asked for, in one round trip. */
  async fetch(also?: { allocator: Allocator; pools: Set<string>; tenant: boolean }): Promise<void> {
    const { db, tenant } = this.store;
    const { records, subtrees, referrers, claims } = this.wanted;
    const isCovered = (path: string): boolean => this.hasSubtree(path, subtrees);
    const ranges = [
      ...[...subtrees].filter((path) => path === "" || !isCovered(path.slice(0, path.lastIndexOf("/")))).map(subtree),
      ...[...records].filter((path) => !isCovered(path)).map(only),
    ];
    if (ranges.length > WRITE_BUDGET.rows) throw tooWide();
    const groups = chunks(ranges).map((chunk) => JSON.parse(chunk) as KeyRange[]);
    const spaces = [...claims];
    const most = spaces.reduce((count, [, wanted]) => Math.max(count, wanted), 0);
    const parts: Statement[][] = [
      groups.map((group) => selectRanges(tenant, group, this.left, true)),
      selectReferrers(
        tenant,
        [...referrers].map((key) => key.split("\n") as [string, string]),
        WRITE_BUDGET.rows,
      ),
      selectProbed(
        tenant,
        spaces.map(([space]) => ({ space, from: ["", ""], to: [TOP, ""], allowed: 0 })),
        most,
      ),
      selectPools(tenant, [...(also?.pools ?? [])]),
      also?.tenant ? [selectTenant(tenant)] : [],
    ];
    const results = [...(await db.batch(parts.flat()))];
    const [pages = [], referring = [], probed = [], pools = [], tenants = []] = parts.map((part) =>
      results.splice(0, part.length),
    );

    for (const [index, rows] of pages.entries()) await this.absorb(groups[index] ?? [], rows as RecordRow[]);
    if (referring.flat().length >= WRITE_BUDGET.rows) throw tooWide();
    for (const key of referrers) this.references.set(key, []);
    for (const row of referring.flat() as ReferenceRow[]) this.references.get(`${row.target}\n${row.cut}`)?.push(row);
    const found = new Map((probed.flat() as Found[]).map((row) => [row.probe, JSON.parse(row.found) as ClaimRow[]]));
    for (const [index, [space]] of spaces.entries())
      this.claims.set(space, { count: most, rows: found.get(index) ?? [] });
    also?.allocator.learnPools(also.pools, pools.flat() as PoolRow[]);
    this.tenant ??= tenants[0]?.[0] as TenantRow | undefined;
    for (const path of records) this.read.records.add(path);
    for (const path of subtrees) this.read.subtrees.add(path);
    for (const wanted of Object.values(this.wanted)) wanted.clear();
  }

  /** Queries that find something once any of what was read has changed. */
  staleness(): Statement[] {
    const { tenant } = this.store;
    const referrers = [...this.references].map(([key, rows]): [string, string, number, number] => [
      ...(key.split("\n") as [string, string]),
      rows.length,
      rows.reduce((highest, { version }) => Math.max(highest, version), 0),
    ]);
    return [...selectStaleRanges(tenant, this.fingerprints), ...selectStaleReferrers(tenant, referrers)];
  }

  private async absorb(ranges: KeyRange[], rows: RecordRow[]): Promise<void> {
    if (isSpent(rows, this.left)) throw tooWide();
    const seen = ranges.map(([from, to]): Fingerprint => [from, to, 0, 0]);
    for (const entry of await toRecords(rows, this.open)) {
      const { row, path } = entry;
      const fingerprint = seen[row.range] as Fingerprint;
      fingerprint[2]++;
      fingerprint[3] = Math.max(fingerprint[3], row.version);
      if (this.records.has(path) || this.read.records.has(path)) continue;
      this.left.rows--;
      this.left.bytes -= row.size;
      this.records.set(path, { ...entry, holds: unpackHolds(path, row.holds) });
    }
    for (const fingerprint of seen) this.fingerprints.push(fingerprint);
  }
}
