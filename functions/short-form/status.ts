// The status of each access, from which that of a site follows.
import { withAssigned, withStatus } from "../datastore/state.ts";
import { parseReports, partsOf, reportOn } from "../intents/status.ts";
import type { ConfigRecord } from "../store/layout.ts";
import type { RecordRow } from "../store/records.ts";
import type { StoredRecord } from "../store/stored-record.ts";

/** A record with its assigned values and its status. A report on a node counts for the accesses that have none. */
export function withReports(
  record: StoredRecord<Pick<Partial<RecordRow>, "status" | "statusAt" | "report">>,
): ConfigRecord {
  const { node, row } = record;
  const reports = parseReports(row.report);
  let { config } = withAssigned(record as StoredRecord);
  if (!row.status || !row.statusAt) return { ...record, config };
  config = withStatus(node, config, "", row.status, row.statusAt);
  for (const part of partsOf(config)) {
    const report = reportOn(reports, part);
    if (report) config = withStatus(node, config, part, report.status, report.at);
  }
  return { ...record, config };
}
