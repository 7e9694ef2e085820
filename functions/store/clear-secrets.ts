// Finding key material that is stored in the clear, and putting it sealed in its place.
import { and, eq, inArray, isNotNull, sql } from "drizzle-orm";
import { records, revisions } from "../../schema/tables/datastore.ts";
import { sealing } from "../../schema/tables/sealing.ts";
import { attempts, webhooks } from "../../schema/tables/webhooks.ts";
import { built, orm, raw, type Statement } from "./database.ts";
import type { Budget, ContentRow } from "./records.ts";

const TABLES = { records, revisions };
export type ContentTable = keyof typeof TABLES;

export type SealingProgress = typeof sealing.$inferSelect;

export const selectProgress = (search: string): Statement<SealingProgress> =>
  built(orm.select().from(sealing).where(eq(sealing.search, search)));

export const saveProgress = (progress: SealingProgress): Statement =>
  orm.insert(sealing).values(progress).onConflictDoUpdate({ target: sealing.search, set: progress }).toSQL();

export interface BodyRow extends Pick<ContentRow, "key" | "sequence" | "body" | "secrets"> {
  id: number;
  tenant: string;
  /** The bytes of its other columns, near enough. */
  otherBytes: number;
}

const OTHER_COLUMNS = {
  records: [records.key, records.intent, records.label, records.assigned, records.holds, records.report],
  revisions: [revisions.key, revisions.intent, revisions.assigned],
};

/** The rows that follow a row id, whichever tenant's they are. */
export const selectBodies = (table: ContentTable, above: number, { rows, bytes }: Budget): Statement<BodyRow> =>
  raw(
    `SELECT page.id, tenant, key, sequence, body, secrets,
       ${OTHER_COLUMNS[table].map(({ name }) => `coalesce(octet_length(${name}), 0)`).join(" + ")} AS otherBytes
     FROM (SELECT id, sum(size) OVER (ORDER BY id) - size AS spent
           FROM (SELECT rowid AS id, size FROM ${table} WHERE rowid > ?1 ORDER BY rowid LIMIT ?2)) page
     CROSS JOIN ${table} ON ${table}.rowid = page.id WHERE spent < ?3 ORDER BY page.id`,
    ...[above, rows, bytes],
  );

/**
 * Leaves a row alone if it has other content by now. Its `size` stays what the tenant was charged for it: a write under
 * way has read that size, and takes it off the tenant's counter.
 */
export function replaceBody(name: ContentTable, { id, tenant, key, sequence, body, secrets }: BodyRow): Statement {
  const table = TABLES[name];
  return orm
    .update(table)
    .set({ body, secrets })
    .where(and(sql`rowid = ${id}`, eq(table.tenant, tenant), eq(table.key, key), eq(table.sequence, sequence)))
    .toSQL();
}

/** A receiver's reply may quote the event that it failed on. */
export function forgetReplies(tenant: string): Statement {
  const endpoints = orm.select({ id: webhooks.id }).from(webhooks).where(eq(webhooks.tenant, tenant));
  return orm
    .update(attempts)
    .set({ reply: null })
    .where(and(eq(attempts.tenant, tenant), inArray(attempts.webhook, endpoints), isNotNull(attempts.reply)))
    .toSQL();
}
