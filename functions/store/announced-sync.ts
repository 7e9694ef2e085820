// Whether an intent's `sync` is still what its last event said.
import { overValues } from "./lists.ts";
import { type Sql, type Statement, sql, statement } from "./sql.ts";
import { INTENT_SYNC } from "./status.ts";
import { events, head } from "./tables.ts";

/** A change of configuration leaves an intent pending. */
const ANNOUNCED_SYNC = sql`(SELECT coalesce(${events.detail}->>'sync', 'pending') FROM ${events} INDEXED BY events_intents
  WHERE ${events.tenant} = ${head.tenant} AND ${events.intent} = ${head.key} ORDER BY ${events.sequence} DESC LIMIT 1)`;

const isUnannounced = (tenant: string, key: Sql): Sql =>
  sql`${head.tenant} = ${tenant} AND ${head.key} = ${key} AND ${INTENT_SYNC} IS NOT coalesce(${ANNOUNCED_SYNC}, 'pending')`;

export const selectUnannounced = (tenant: string, keys: string[]): Statement<{ key: string }>[] =>
  overValues(
    keys,
    (key) =>
      statement<{
        key: string;
      }>`SELECT ${head.key} FROM ${key} CROSS JOIN ${head} ON ${isUnannounced(tenant, key.value)}`,
  );

/** Finds those that have been announced since, or are gone. */
export const selectAnnounced = (tenant: string, keys: string[]): Statement[] =>
  overValues(
    keys,
    (key) =>
      statement`SELECT 1 FROM ${key} WHERE NOT EXISTS (SELECT 1 FROM ${head} WHERE ${isUnannounced(tenant, key.value)})`,
  );
