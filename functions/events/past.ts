// Reads the datastore as it was at one event after another, and keeps what still holds at the next.
import type { Members } from "../../yang/engine/data.ts";
import type { RecordReader } from "../intents/review.ts";
import { type Pe, plainName, unlistedPe } from "../pe-names.ts";
import type { Store } from "../store/database.ts";
import { type Cache, untilComplete } from "../store/fetch-missing.ts";
import { toKey, toPath } from "../store/keys.ts";
import { type CutName, locationOf } from "../store/layout.ts";
import { numbered } from "../store/lists.ts";
import { type PastRow, selectRecordsAt, selectReferrersAt } from "../store/past.ts";
import { selectPes, selectRouterIds } from "../store/pe-lookup.ts";
import type { ReferrerSearch } from "../store/references.ts";
import { type Opener, type StoredRecord, toRecords } from "../store/stored-record.ts";
import type { TenantRow } from "../store/tenants.ts";

/** One more than this is read of a record's referrers, which tells that there are too many. */
export const MAX_PAST_REFERRERS = 200;

/** After this much, a page of events or of a snapshot ends early. */
const BUDGET = { trips: 25, bytes: 4_000_000 };

export type TenantFacts = Pick<TenantRow, "asn" | "pes" | "sequence">;

/** The inventory has no history, so it counts as it is now. */
export class Past implements RecordReader, Cache {
  readonly tenant: TenantFacts;
  private readonly store: Store;
  private readonly open: Opener | undefined;
  private readonly left = { ...BUDGET };
  private sequence = -1;
  private readonly records = new Map<string, StoredRecord<PastRow> | undefined>();
  private readonly sources = new Map<string, string[]>();
  private readonly pes = new Map<string, Pe>();
  private readonly routerIds = new Map<string, string | null>();
  private readonly missing = {
    records: new Set<string>(),
    referrers: new Map<string, ReferrerSearch>(),
    pes: new Set<string>(),
  };

  /** `tenant` was read no later than any record will be. */
  constructor(store: Store, tenant: TenantFacts, open: Opener | undefined) {
    this.store = store;
    this.tenant = tenant;
    this.open = open;
  }

  get isSpent(): boolean {
    return this.left.trips <= 0 || this.left.bytes <= 0;
  }

  /** Counts what has been built from it, since effective values are several times the size of their records. */
  spend(bytes: number): void {
    this.left.bytes -= bytes;
  }

  at<Result>(sequence: number, compute: () => Result): Promise<Result> {
    if (sequence !== this.sequence) {
      this.sources.clear();
      for (const [path, record] of this.records) {
        const until = record?.row.until ?? this.tenant.sequence + 1;
        if (!record || record.row.sequence > sequence || until <= sequence) this.records.delete(path);
      }
    }
    this.sequence = sequence;
    return untilComplete([this], compute);
  }

  stored(path: string): StoredRecord | undefined {
    if (!this.records.has(path)) this.missing.records.add(path);
    return this.records.get(path);
  }

  record<Config = Members>(path: string): Config | undefined {
    return this.stored(path)?.config as Config | undefined;
  }

  referrers(path: string, cut: CutName): string[] {
    const known = this.sources.get(`${cut} ${path}`);
    if (!known) this.missing.referrers.set(`${cut} ${path}`, { target: toKey(path), cut });
    return known ?? [];
  }

  pe(name: string): Pe {
    const known = this.pes.get(plainName(name));
    if (!known && this.tenant.pes > 0) this.missing.pes.add(plainName(name));
    return known ?? unlistedPe(name);
  }

  /** Ask for the PE first. */
  routerId(name: string): string | undefined {
    return this.routerIds.get(plainName(name)) ?? undefined;
  }

  get isMissing(): boolean {
    return Object.values(this.missing).some(({ size }) => size > 0);
  }

  async fetchMissing(): Promise<void> {
    const { store, missing, sequence } = this;
    const wanted = [...missing.records].map((path) => ({ key: toKey(path), intent: toKey(locationOf(path).intent) }));
    const searches = [...missing.referrers.keys()];
    const found = await store.db.batch({
      records: selectRecordsAt(store.tenant, wanted, sequence),
      referrers: selectReferrersAt(
        store.tenant,
        numbered([...missing.referrers.values()]),
        sequence,
        MAX_PAST_REFERRERS + 1,
      ),
      pes: selectPes(store.tenant, [...missing.pes]),
      routerIds: selectRouterIds(store.tenant, [...missing.pes]),
    });
    this.left.trips--;
    for (const path of missing.records) this.records.set(path, undefined);
    for (const record of await toRecords(found.records, this.open)) {
      this.records.set(record.path, record);
      this.spend(record.row.size);
    }
    for (const { index, sources } of found.referrers)
      this.sources.set(searches[index] ?? "", (JSON.parse(sources) as string[]).sort().map(toPath));
    for (const name of missing.pes) this.pes.set(name, unlistedPe(name));
    for (const [name, pe] of found.pes) this.pes.set(name, pe);
    for (const { name, routerId } of found.routerIds) this.routerIds.set(name, routerId);
    for (const some of Object.values(missing)) some.clear();
  }
}
