// Who refers to a record.
import { chunks, raw, type Statement } from "./database.ts";

export interface ReferenceRow {
  target: string;
  cut: string;
  source: string;
  at: string;
  version: number;
}

/** Targets and sources are keys. */
export const selectReferrers = (
  tenant: string,
  wanted: [target: string, cut: string][],
  limit: number,
): Statement<ReferenceRow>[] =>
  chunks(wanted).map((chunk) =>
    raw(
      `SELECT r.target, r.cut, r.source, r.at, r.version FROM json_each(?2) j
       CROSS JOIN refs r ON r.tenant = ?1 AND r.target = j.value->>0 AND r.cut = j.value->>1 LIMIT ?3`,
      tenant,
      chunk,
      limit,
    ),
  );

export const selectStaleReferrers = (
  tenant: string,
  seen: [target: string, cut: string, count: number, version: number][],
): Statement[] =>
  chunks(seen).map((chunk) =>
    raw(
      `SELECT 1 FROM json_each(?2) j WHERE (j.value->>2, j.value->>3) <>
         (SELECT count(*), coalesce(max(version), 0) FROM refs WHERE tenant = ?1 AND target = j.value->>0 AND cut = j.value->>1)`,
      tenant,
      chunk,
    ),
  );

/** The targets that have more referrers than are leaving them, each with the first few as JSON pairs of source and leaf. */
export const selectStillReferred = (
  tenant: string,
  targets: [target: string, leaving: number][],
): Statement<{ target: string; referrers: string }>[] =>
  chunks(targets).map((chunk) =>
    raw(
      `SELECT j.value->>0 AS target,
         (SELECT json_group_array(json_array(source, at)) FROM
           (SELECT source, at FROM refs WHERE tenant = ?1 AND target = j.value->>0 LIMIT ?3 + 10)) AS referrers
       FROM json_each(?2) j
       WHERE j.value->>1 < (SELECT count(*) FROM (SELECT 1 FROM refs WHERE tenant = ?1 AND target = j.value->>0 LIMIT ?3 + 1)) LIMIT 100`,
      tenant,
      chunk,
      targets.reduce((most, [, leaving]) => Math.max(most, leaving), 0),
    ),
  );

export const deleteReferences = (tenant: string, rows: [target: string, cut: string, source: string][]): Statement[] =>
  chunks(rows).map((chunk) =>
    raw(
      `DELETE FROM refs WHERE rowid IN (SELECT r.rowid FROM json_each(?2) j
       CROSS JOIN refs r ON r.tenant = ?1 AND r.target = j.value->>0 AND r.cut = j.value->>1 AND r.source = j.value->>2)`,
      tenant,
      chunk,
    ),
  );

export const insertReferences = (
  tenant: string,
  rows: [target: string, cut: string, source: string, at: string][],
): Statement[] =>
  chunks(rows).map((chunk) =>
    raw(
      `INSERT INTO refs (tenant, target, cut, source, at, version)
       SELECT ?1, value->>0, value->>1, value->>2, value->>3, (SELECT sequence FROM tenants WHERE id = ?1) FROM json_each(?2)`,
      tenant,
      chunk,
    ),
  );

/** The PEs of the VPN nodes that refer to each of these records. */
export const selectReferringElements = (
  tenant: string,
  targets: string[],
): Statement<{ target: string; element: string | null }>[] =>
  chunks(targets).map((chunk) =>
    raw(
      `SELECT DISTINCT f.target, r.element FROM json_each(?2) j
       CROSS JOIN refs f ON f.tenant = ?1 AND f.target = j.value AND f.cut IN ('l2vpn-node', 'l3vpn-node')
       CROSS JOIN records r ON r.tenant = ?1 AND r.key = f.source`,
      tenant,
      chunk,
    ),
  );
