// Where the recheck of a tenant's intents stands.
import { type Statement, set, sql, statement } from "./sql.ts";
import { tenants } from "./tables.ts";
import type { TenantRow } from "./tenants.ts";

export interface Recheck {
  /** The key of the first record that is still to be checked. */
  from: string;
  /** Set after an upgrade: records up to this sequence were announced by the older rules. Null until it is noted. */
  corrections?: number | null;
  /** By a PE's plain name: records up to this sequence were announced before a further domain came to own the PE. */
  elements?: Record<string, number>;
  /** Tells one start of the recheck from the next. */
  round?: number;
}

/**
 * For the batch that changes what a PE is called: notes that, and starts the recheck again. `announced` are the plain
 * names whose intents some endpoint has not heard of, because they were not in its domain until now.
 */
export function notePeNamesChanged(tenant: string, announced: string[]): Statement {
  const elements = sql`(SELECT json_group_object(value, ${tenants.sequence}) FROM json_each(${JSON.stringify(announced)}))`;
  const start = sql`json_object('from', '', 'round', ${tenants.peNamesVersion} + 1, 'elements', json(${elements}))`;
  return statement`UPDATE ${tenants} ${set(tenants, {
    peNamesVersion: sql`${tenants.peNamesVersion} + 1`,
    recheck: sql`iif(${tenants.intents} = 0, NULL, json_patch(coalesce(${tenants.recheck}, '{}'), ${start}))`,
    mayClash: sql`${tenants.mayClash} OR ${tenants.intents} > 0`,
  })} WHERE ${tenants.id} = ${tenant}`;
}

/** Does nothing if the recheck has moved on or started again since it was read. Without `next` it is over. */
export const advanceRecheck = ({ id, recheck }: TenantRow, next: Recheck | undefined): Statement => statement`
  UPDATE ${tenants} ${set(tenants, { recheck: next ? JSON.stringify(next) : null })}
  WHERE ${tenants.id} = ${id} AND ${tenants.recheck} = ${recheck}`;

export const selectRechecking = (limit: number): Statement<TenantRow> => statement`
  SELECT * FROM ${tenants} INDEXED BY tenants_rechecks
  WHERE ${tenants.recheck} IS NOT NULL AND ${tenants.id} > '' AND +${tenants.state} <> 'deleting' ORDER BY ${tenants.id} LIMIT ${limit}`;
