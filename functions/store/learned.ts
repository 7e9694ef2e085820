// Learned snooping, which lies in the reports on VPN nodes.
import type { KeyRange } from "./keys.ts";
import { overRows } from "./lists.ts";
import { isInRange, namedRange } from "./records.ts";
import { type Statement, set, sql, statement } from "./sql.ts";
import { record, records } from "./tables.ts";

export const deleteLearned = (tenant: string, protocol: string, ranges: KeyRange[]): Statement[] =>
  overRows(
    ranges.map(namedRange),
    ["from", "to"],
    (range) => statement`
      UPDATE ${records} ${set(records, { report: sql`json_remove(${records.report}, ${`$.snooping.${protocol}`})` })}
      WHERE rowid IN (SELECT record.rowid FROM ${range} CROSS JOIN ${record}
        ON ${isInRange(record, tenant, range)} WHERE ${record.report} IS NOT NULL)`,
  );
