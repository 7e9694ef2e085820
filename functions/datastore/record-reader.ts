// Runs a pure function that looks up records, their referrers and PEs, and reads what it asks for.
import type { Members } from "../../yang/engine/data.ts";
import type { Session } from "../auth/session.ts";
import type { RecordReader } from "../intents/review.ts";
import { type Pe, plainName, unlistedPe } from "../pe-names.ts";
import { type Cache, untilComplete } from "../store/fetch-missing.ts";
import type { CutName } from "../store/layout.ts";
import { readPes } from "../store/pe-lookup.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { readRecords, referrersOf } from "./lookup.ts";

class StoreReader implements RecordReader, Cache {
  private readonly session: Session;
  private readonly configs: Map<string, Members | undefined>;
  private readonly sources = new Map<string, string[]>();
  private readonly pes = new Map<string, Pe>();
  private readonly missing = {
    records: new Set<string>(),
    referrers: new Map<CutName, Set<string>>(),
    pes: new Set<string>(),
  };

  constructor(session: Session, known: CurrentRecord[]) {
    this.session = session;
    this.configs = new Map(known.map(({ path, config }) => [path, config]));
  }

  record<Config = Members>(path: string): Config | undefined {
    if (!this.configs.has(path)) this.missing.records.add(path);
    return this.configs.get(path) as Config | undefined;
  }

  referrers(path: string, cut: CutName): string[] {
    const known = this.sources.get(`${cut} ${path}`);
    if (!known) this.missing.referrers.set(cut, (this.missing.referrers.get(cut) ?? new Set<string>()).add(path));
    return known ?? [];
  }

  pe(name: string): Pe {
    const known = this.pes.get(plainName(name));
    if (!known && this.session.tenant.pes > 0) this.missing.pes.add(plainName(name));
    return known ?? unlistedPe(name);
  }

  get isMissing(): boolean {
    return Object.values(this.missing).some(({ size }) => size > 0);
  }

  async fetchMissing(): Promise<void> {
    const { session, missing } = this;
    const [records, peOf] = await Promise.all([
      readRecords(session, missing.records),
      readPes(session.store, missing.pes),
    ]);
    for (const path of missing.records) this.configs.set(path, records.get(path)?.config);
    for (const name of missing.pes) this.pes.set(name, peOf(name));
    for (const [cut, targets] of missing.referrers) {
      const found = Map.groupBy(await referrersOf(session.store, [...targets], [cut]), ({ target }) => target);
      for (const target of targets)
        this.sources.set(`${cut} ${target}`, found.get(target)?.map(({ source }) => source) ?? []);
    }
    for (const wanted of Object.values(missing)) wanted.clear();
  }
}

export function withRecords<Result>(
  session: Session,
  known: CurrentRecord[],
  compute: (reader: RecordReader) => Result,
): Promise<Result> {
  const reader = new StoreReader(session, known);
  return untilComplete([reader], () => compute(reader));
}
