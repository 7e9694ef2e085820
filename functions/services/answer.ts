// The answer to an order, from the commit's own result.
import type { Service, ShortForm } from "../../schema/contracts/services.ts";
import type { Outcome } from "../commit/derivation.ts";
import type { ReadSet } from "../commit/read-set.ts";
import type { RecordReader } from "../intents/review.ts";
import { readService } from "../short-form/read.ts";
import { withReports } from "../short-form/status.ts";
import type { SummaryRow } from "../store/intents.ts";
import { subtree, toKey } from "../store/keys.ts";
import { type StateRow, selectStates } from "../store/orders.ts";
import { readAs, type Statement } from "../store/sql.ts";
import { byRank, type CurrentRecord, type StoredRecord } from "../store/stored-record.ts";
import { selectSummary, withSummary } from "./read.ts";

export const readerOf = (readSet: ReadSet): RecordReader => ({
  record: <Config>(path: string) => readSet.record(path)?.config as Config | undefined,
  referrers: (path, cut) => readSet.referrers(path, cut),
  pe: (name) => readSet.pe(name),
});

export const recordsOf = (readSet: ReadSet, service: string): CurrentRecord[] =>
  [...readSet.records.values()].filter(({ intent }) => intent === service).sort(byRank);

export interface ReadBack {
  summary?: SummaryRow;
  state?: StateRow;
}

export const selectReadBack = (tenant: string, path: string): Statement<ReadBack>[] => [
  ...readAs([selectSummary(tenant, path)], (summary) => [{ summary }]),
  ...readAs([selectStates(tenant, subtree(path))], (state) => [{ state }]),
];

/** The service as the commit leaves it, with the sites in the order of `accesses`, the path of one access of each. */
export function formAfter(
  readSet: ReadSet,
  { changes }: Outcome,
  path: string,
  accesses: (string | undefined)[],
  readBack: ReadBack[],
  asn: number,
): ShortForm {
  const records = new Map<string, Omit<StoredRecord, "row"> | undefined>(
    recordsOf(readSet, path).map((record) => [record.path, record]),
  );
  for (const { location, after } of changes) if (location.intent === path) records.set(location.path, after);
  const states = new Map(readBack.map(({ state }) => [state?.key, state]));
  const reader = readerOf(readSet);
  const stated = [...records.values()].flatMap((record) =>
    record ? withReports({ ...record, row: states.get(toKey(record.path)) ?? {} }) : [],
  );
  const { form, sites } = readService(reader, stated, asn);
  const turns = new Map(accesses.map((access, turn) => [access, turn]));
  const turnOf = (site: (typeof sites)[number]): number =>
    Math.min(accesses.length, ...site.accesses.map((access) => turns.get(access.path) ?? Infinity));
  return { ...form, sites: sites.toSorted((a, b) => turnOf(a) - turnOf(b)).map(({ shown }) => shown) };
}

/** `isPreview` says that the form shows a change that has not been made. */
export function withStanding(form: ShortForm, readBack: ReadBack[], isPreview: boolean): Service {
  const summary = readBack.find((row) => row.summary)?.summary;
  if (summary && !isPreview) return withSummary(form, summary);
  const health = form.enabled ? "unknown" : "suspended";
  return { ...form, sequence: null, status: "op-unknown", sync: "pending", health };
}
