// Finding key material that is stored in the clear, and putting it sealed in its place.
import * as schema from "../../schema/tables/sealing.ts";
import type { Budget, ContentRow } from "./records.ts";
import { columns, insertInto, join, type Source, type Statement, set, sql, statement, table } from "./sql.ts";
import { attempts, records, revisions, webhooks } from "./tables.ts";

const sealing = table(schema.sealing);
const TABLES: Record<"records" | "revisions", Source<keyof ContentRow | "tenant">> = { records, revisions };
export type ContentTable = keyof typeof TABLES;

export type SealingProgress = typeof schema.sealing.$inferSelect;

export const selectProgress = (search: string): Statement<SealingProgress> =>
  statement`SELECT * FROM ${sealing} WHERE ${sealing.search} = ${search}`;

export const saveSealingProgress = (progress: SealingProgress): Statement =>
  statement`${insertInto(sealing, progress, "INSERT OR REPLACE")}`;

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
export function selectBodies(name: ContentTable, above: number, { rows, bytes }: Budget): Statement<BodyRow> {
  const source = TABLES[name];
  const lengths = OTHER_COLUMNS[name].map((column) => sql`coalesce(octet_length(${column}), 0)`);
  return statement`
    SELECT page.id, ${columns(source, ["tenant", "key", "sequence", "body", "secrets"])}, ${join(lengths, " + ")} AS otherBytes
    FROM (SELECT id, sum(size) OVER (ORDER BY id) - size AS spent
          FROM (SELECT rowid AS id, ${source.size} FROM ${source} WHERE rowid > ${above} ORDER BY rowid LIMIT ${rows})) page
    CROSS JOIN ${source} ON ${source}.rowid = page.id WHERE spent < ${bytes} ORDER BY page.id`;
}

/**
 * Leaves a row alone if it has other content by now. Its `size` stays what the tenant was charged for it: a write under
 * way has read that size, and takes it off the tenant's counter.
 */
export function replaceBody(name: ContentTable, { id, tenant, key, sequence, body, secrets }: BodyRow): Statement {
  const target = TABLES[name];
  return statement`UPDATE ${target} ${set(target, { body, secrets })}
    WHERE rowid = ${id} AND ${target.tenant} = ${tenant} AND ${target.key} = ${key} AND ${target.sequence} = ${sequence}`;
}

/** A receiver's reply may quote the event that it failed on. */
export const forgetReplies = (tenant: string): Statement => statement`
  UPDATE ${attempts} ${set(attempts, { reply: null })} WHERE ${attempts.tenant} = ${tenant} AND ${attempts.reply} IS NOT NULL
  AND ${attempts.webhook} IN (SELECT ${webhooks.id} FROM ${webhooks} WHERE ${webhooks.tenant} = ${tenant})`;
