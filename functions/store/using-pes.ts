// Which PEs use a record, directly or through others that refer to it.
import { overValues } from "./lists.ts";
import { isRecord, neIdOf } from "./records.ts";
import { type Statement, sql, statement } from "./sql.ts";
import { records, refs } from "./tables.ts";

interface UsingPe {
  target: string;
  /** As it was written. */
  element: string;
}

/** Targets are keys. One that is on a PE counts as used there. */
export const selectUsingPes = (tenant: string, targets: string[]): Statement<UsingPe>[] =>
  overValues(
    targets,
    (target) => statement<UsingPe>`
      WITH RECURSIVE reached(target, source) AS (
        SELECT ${target.value}, ${target.value} FROM ${target}
        UNION SELECT reached.target, ${refs.source} FROM reached CROSS JOIN ${refs}
          ON ${refs.tenant} = ${tenant} AND ${refs.target} = reached.source)
      SELECT DISTINCT reached.target, coalesce(${neIdOf(records)}, ${records.element}) AS element
      FROM reached CROSS JOIN ${records} ON ${isRecord(tenant, sql`reached.source`)} WHERE ${records.element} IS NOT NULL`,
  );
