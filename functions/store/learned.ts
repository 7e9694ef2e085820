// Learned snooping, which lies in the reports on VPN nodes.
import { chunks, raw, type Statement } from "./database.ts";
import type { KeyRange } from "./keys.ts";

export const deleteLearned = (tenant: string, protocol: string, ranges: KeyRange[]): Statement[] =>
  chunks(ranges).map((chunk) =>
    raw(
      `UPDATE records SET report = json_remove(report, ?3) WHERE rowid IN (SELECT r.rowid FROM json_each(?2) j
       CROSS JOIN records r ON r.tenant = ?1 AND r.key >= j.value->>0 AND r.key < j.value->>1 WHERE r.report IS NOT NULL)`,
      tenant,
      chunk,
      `$.snooping.${protocol}`,
    ),
  );
