// What a write has read. The batch asserts that all of it still stands.
import type { Fault, Members } from "../../yang/engine/data.ts";
import { scoped } from "../allocation/spaces.ts";
import { withoutBulk } from "../intents/index.ts";
import { type Pe, plainName, unlistedPe } from "../pe-names.ts";
import { type ClaimRow, selectOutermost, selectProbed, TOP } from "../store/claims.ts";
import type { Groups, Results, Statement, Store } from "../store/database.ts";
import { TooLarge } from "../store/errors.ts";
import type { Cache } from "../store/fetch-missing.ts";
import { after, type KeyRange, only, subtree, toKey, toPath } from "../store/keys.ts";
import { type CutName, locationOf } from "../store/layout.ts";
import { selectPes, selectRenamedPes } from "../store/pe-lookup.ts";
import {
  type Budget,
  chunksOfRanges,
  type Fingerprint,
  isSpent,
  PAGE,
  type RecordRow,
  readRanges,
  selectRanges,
  selectStaleRanges,
} from "../store/records.ts";
import { type ReferenceRow, type ReferrerSearch, selectReferrers, selectStaleReferrers } from "../store/references.ts";
import { type CurrentRecord, type Opener, type StoredRecord, toRecords } from "../store/stored-record.ts";
import type { TenantRow } from "../store/tenants.ts";
import { TooWide, WRITE_BUDGET } from "./limits.ts";

export interface StoreWithSecrets extends Store {
  open: Opener;
}

type InventoryState = Pick<TenantRow, "pes" | "peNamesVersion">;

/** Finds what is wrong with some stored records. */
type Judge = (records: StoredRecord[]) => Fault[];

/** A service of more nodes is not read just for its warnings. */
export const MAX_COMPARED_NODES = 200;

const keyOf = ({ target, cut }: ReferrerSearch): string => `${target}\n${cut}`;

function fingerprintOf(path: string, row: Pick<RecordRow, "version"> | undefined): Fingerprint {
  const [from, to] = only(path);
  return { from, to, count: row ? 1 : 0, version: row?.version ?? 0 };
}

function isUnder(path: string, subtrees: Set<string>): boolean {
  for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1))
    if (subtrees.has(path.slice(0, end))) return true;
  return subtrees.has("");
}

/** Every answer is immediate. One that has not been read yet is empty, and is fetched before the question is asked again. */
export class ReadSet implements Cache {
  readonly records = new Map<string, CurrentRecord>();
  /** As it was no later than the first PE was looked up. */
  inventory: InventoryState;
  private readonly store: StoreWithSecrets | undefined;
  private readonly left: Budget = { ...WRITE_BUDGET };
  private readonly read = {
    records: new Set<string>(),
    subtrees: new Set<string>(),
    referrers: new Map<string, ReferrerSearch & { rows: ReferenceRow[] }>(),
    claims: new Map<string, { count: number; rows: ClaimRow[] }>(),
    pes: new Map<string, Pe>(),
    tiedNames: new Map<string, string[]>(),
    /** Null for a service that is too large. */
    services: new Map<string, Fingerprint | null>(),
    neighbours: new Map<string, Members | undefined>(),
    faults: new Map<string, Fault[]>(),
  };
  private readonly missing = {
    records: new Set<string>(),
    subtrees: new Set<string>(),
    referrers: new Map<string, ReferrerSearch>(),
    claims: new Map<string, number>(),
    pes: new Set<string>(),
    tiedNames: new Set<string>(),
    services: new Set<string>(),
    neighbours: new Set<string>(),
    faults: new Map<string, Judge>(),
  };
  private readonly fingerprints: Fingerprint[] = [];
  /** The nodes that were read only to be compared. Guarding them would make writers of different nodes collide. */
  private readonly unguarded = new Set<string>();
  private hasAskedForPes = false;

  /** Without a store it stands for an empty datastore, against which a document is judged alone. */
  constructor(store?: StoreWithSecrets, inventory: InventoryState = { pes: 0, peNamesVersion: 0 }) {
    this.inventory = inventory;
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
    const seen = this.read.services.get(path);
    if (seen && !this.read.subtrees.has(path)) {
      this.fingerprints.push(seen);
      this.read.subtrees.add(path);
    }
    if (!this.hasSubtree(path)) this.missing.subtrees.add(path);
  }

  /** Asks for a service's nodes, if they are few enough, to compare them. Tells whether they are at hand. */
  wantNodes(service: string): boolean {
    if (!this.hasSubtree(service) && !this.read.services.has(service)) this.missing.services.add(service);
    return this.hasNodes(service);
  }

  hasNodes(service: string): boolean {
    return this.hasSubtree(service) || Boolean(this.read.services.get(service));
  }

  /** Another record, without those of its large members that no rule reads. For a write that has had to read less. */
  neighbour(path: string): Members | undefined {
    if (this.records.has(path) || this.read.records.has(path) || this.hasSubtree(path))
      return this.records.get(path)?.config;
    if (!this.read.neighbours.has(path)) this.missing.neighbours.add(path);
    return this.read.neighbours.get(path);
  }

  /** The first faults of the records below a path that have not been read. None of them is kept, so they may be many. */
  faultsBelow(path: string, judge: Judge): Fault[] {
    if (this.hasSubtree(path)) return [];
    if (!this.read.faults.has(path)) this.missing.faults.set(path, judge);
    return this.read.faults.get(path) ?? [];
  }

  get hasInventory(): boolean {
    return this.inventory.pes > 0;
  }

  pe(name: string): Pe {
    this.hasAskedForPes = true;
    if (!this.hasInventory) return unlistedPe(name);
    const known = this.read.pes.get(plainName(name));
    if (!known) this.missing.pes.add(plainName(name));
    return known ?? unlistedPe(name);
  }

  /** `name` is in plain spelling. Only warnings rest on the answer, so it is not guarded. */
  tiedNames(name: string): string[] {
    if (!this.read.tiedNames.has(name)) this.missing.tiedNames.add(name);
    return this.read.tiedNames.get(name) ?? [];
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
    const { db, tenant, open } = this.store as StoreWithSecrets;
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
      pes: selectPes(tenant, [...missing.pes]),
      tiedNames: selectOutermost(
        tenant,
        [...missing.tiedNames].map((name) => scoped("tied-name", name)),
      ),
      services: chunksOfRanges([...missing.services].map(subtree)).map((ranges) => ({
        ...selectRanges(tenant, ranges, this.left, true, MAX_COMPARED_NODES + 1),
        read: (rows: RecordRow[]) => [{ ranges, rows }],
      })),
    };
    const results = await db.batch({ ...own, ...others }).catch((error) => {
      throw error instanceof TooLarge ? new TooWide() : error;
    });
    const { pages, referrers, claims, pes, tiedNames, services } = results as Results<typeof own>;

    for (const { ranges, rows } of pages)
      for (const seen of await this.addRecords(ranges, rows, open)) this.fingerprints.push(seen);
    for (const path of missing.records) read.records.add(path);
    for (const path of missing.subtrees) read.subtrees.add(path);
    if (referrers.length >= WRITE_BUDGET.rows) throw new TooWide();
    for (const [key, search] of missing.referrers) read.referrers.set(key, { ...search, rows: [] });
    for (const row of referrers) read.referrers.get(keyOf(row))?.rows.push(row);
    for (const { space } of spaces) read.claims.set(space, { count: mostClaims, rows: [] });
    for (const { question, claims: rows } of claims) read.claims.set(question.space, { count: mostClaims, rows });
    for (const { ranges, rows } of services) await this.addServices(ranges, rows, open);
    for (const name of missing.pes) read.pes.set(name, unlistedPe(name));
    for (const [name, pe] of pes) read.pes.set(name, pe);
    const tied = Map.groupBy(tiedNames, ({ space }) => space);
    for (const name of missing.tiedNames)
      read.tiedNames.set(name, tied.get(scoped("tied-name", name))?.map(({ value }) => value) ?? []);
    await this.fetchNeighbours();
    for (const [path, judge] of missing.faults) read.faults.set(path, await this.findFaults(path, judge));
    for (const wanted of Object.values(missing)) wanted.clear();
    return results as Results<Others>;
  }

  /** Queries that find something once a record, a reference or a PE that was read has changed. */
  selectStale(tenant: string, rewritten: CurrentRecord[]): Statement[] {
    const compared = rewritten
      .filter(({ path }) => this.unguarded.has(path))
      .map(({ path, row }) => fingerprintOf(path, row));
    const referrers = [...this.read.referrers.values()].map(({ target, cut, rows }) => ({
      target,
      cut,
      count: rows.length,
      version: rows.reduce((highest, { version }) => Math.max(highest, version), 0),
    }));
    return [
      ...selectStaleRanges(tenant, [...this.fingerprints, ...compared]),
      ...selectStaleReferrers(tenant, referrers),
      ...(this.hasAskedForPes ? [selectRenamedPes(tenant, this.inventory.peNamesVersion)] : []),
    ];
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

  private async addRecords(ranges: KeyRange[], rows: RecordRow[], open: Opener): Promise<Fingerprint[]> {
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
    return seen;
  }

  private async addServices(ranges: KeyRange[], rows: RecordRow[], open: Opener): Promise<void> {
    for (const { key } of rows) if (!this.records.has(toPath(key))) this.unguarded.add(toPath(key));
    for (const seen of await this.addRecords(ranges, rows, open))
      this.read.services.set(toPath(seen.from), seen.count > 0 ? seen : null);
  }

  /** Each page has a fingerprint of its own, since one for all could miss a change to a page that was read early. */
  private async findFaults(path: string, judge: Judge): Promise<Fault[]> {
    let [from, end] = subtree(path);
    for await (const rows of readRanges(this.store as StoreWithSecrets, [[from, end]])) {
      const to = isSpent(rows, PAGE) ? after(rows.at(-1)?.key ?? "") : end;
      const version = rows.reduce((highest, row) => Math.max(highest, row.version), 0);
      this.fingerprints.push({ from, to, count: rows.length, version });
      from = to;
      const faults = judge(await toRecords(rows.filter(({ key }) => !this.records.has(toPath(key)))));
      if (faults.length > 0) return faults;
    }
    return [];
  }

  /** A page at a time, since together they may be larger than the heap. */
  private async fetchNeighbours(): Promise<void> {
    const paths = [...this.missing.neighbours];
    const rows = new Map<string, Pick<RecordRow, "version">>();
    for await (const page of readRanges(this.store as StoreWithSecrets, paths.map(only))) {
      for (const record of await toRecords(page)) {
        const config = withoutBulk(record);
        this.left.bytes -= JSON.stringify(config).length;
        if (--this.left.rows < 0 || this.left.bytes < 0) throw new TooWide();
        this.read.neighbours.set(record.path, config);
        rows.set(record.path, { version: record.row.version });
      }
    }
    for (const path of paths) {
      if (!rows.has(path)) this.read.neighbours.set(path, undefined);
      this.fingerprints.push(fingerprintOf(path, rows.get(path)));
    }
  }
}
