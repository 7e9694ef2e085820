// A row as a record that the rest of the code can read.
import type { Members, Scalar } from "../../yang/engine/data.ts";
import { parsePath } from "../../yang/engine/path.ts";
import { partitionSecrets } from "../../yang/engine/secrets.ts";
import { mergeMembers, rewrite } from "../../yang/engine/tree.ts";
import { type Holds, unpackHolds } from "./holds.ts";
import { toPath } from "./keys.ts";
import { type ConfigRecord, locationOf } from "./layout.ts";
import type { ContentRow, RecordRow } from "./records.ts";

/** Automatic values, by the path of their read-only leaf relative to the record. */
export type Assigned = Record<string, { value: Scalar; pool?: string }>;

export const sameValues = (a: Assigned = {}, b: Assigned = {}): boolean =>
  Object.keys({ ...a, ...b }).every((at) => a[at]?.value === b[at]?.value && a[at]?.pool === b[at]?.pool);

export interface StoredRecord<Row = ContentRow> extends ConfigRecord {
  assigned: Assigned;
  row: Row;
}

/** A record as it is now, with its state. */
export type CurrentRecord = StoredRecord<RecordRow>;

const unpacked = new WeakMap<CurrentRecord, Holds>();

/** Its claims and references, if its row was read with them. */
export function holdsOf(record: CurrentRecord | undefined): Holds {
  if (!record?.row.holds) return { claims: [], references: [] };
  const holds = unpacked.get(record) ?? unpackHolds(record.path, record.row.holds);
  unpacked.set(record, holds);
  return holds;
}

/** Opens sealed key material. Where there is none, records are read without it. */
export interface Opener {
  (sealed: string): Promise<string>;
  /** The keys of the rows that it leaves closed. It remembers, so asking about a whole page first saves queries. */
  closedAmong?(rows: Pick<ContentRow, "key" | "element" | "secrets">[]): Promise<Set<string>>;
}

export async function toRecords<Row extends ContentRow>(rows: Row[], open?: Opener): Promise<StoredRecord<Row>[]> {
  const records: StoredRecord<Row>[] = [];
  const closed = await open?.closedAmong?.(rows);
  for (const row of rows) {
    const location = locationOf(toPath(row.key));
    let config = JSON.parse(row.body) as Members;
    // Release 0.1.0 left some key material in the body, where it stays until the sweep has sealed it.
    if (!open || closed?.has(row.key)) config = partitionSecrets(location.node, config).rest;
    else if (row.secrets) config = mergeMembers(location.node, config, JSON.parse(await open(row.secrets)));
    records.push({ ...location, config, assigned: row.assigned ? JSON.parse(row.assigned) : {}, row });
  }
  return records;
}

/** The record's members, with read-only leaves set by relative path. */
export function withLeaves({ node, config }: Pick<ConfigRecord, "node" | "config">, leaves: Assigned): Members {
  let members = config;
  for (const [path, { value }] of Object.entries(leaves))
    members = rewrite(members, parsePath(node, path), () => value);
  return members;
}

export const byRank = (a: StoredRecord, b: StoredRecord): number => a.row.rank - b.row.rank;
