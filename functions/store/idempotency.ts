// The memory behind Idempotency-Key.
import type * as schema from "../../schema/tables/tenancy.ts";
import { forbid } from "./database.ts";
import { insertInto, type Sql, type Statement, set, sql, statement } from "./sql.ts";
import { idempotency as keys, tenants } from "./tables.ts";

export type IdempotencyRow = typeof schema.idempotency.$inferSelect;
export type Ticket = Pick<IdempotencyRow, "tenant" | "key" | "request" | "fingerprint">;

/** How long a key is remembered. */
export const IDEMPOTENCY_MS = 24 * 3_600_000;

/** About what a row and its index entries take beside the key and the answer. */
const ROW_BYTES = 300;

const isKey = (tenant: string, key: string): Sql => sql`${keys.tenant} = ${tenant} AND ${keys.key} = ${key}`;

const isHeld = ({ tenant, key, request }: Ticket): Sql => sql`${isKey(tenant, key)} AND ${keys.request} = ${request}`;

const whenFull = (tenant: string, bytes: number): Sql =>
  sql`SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant} AND ${tenants.answerBytes} >= ${bytes}`;

const addAnswerBytes = (bytes: Sql | number): Sql =>
  sql`UPDATE ${tenants} ${set(tenants, { answerBytes: sql`${tenants.answerBytes} + ${bytes}` })}`;

/**
 * Takes the key if it is new, forgotten, or abandoned before its write, unless the tenant's answers fill `allowance`.
 * Returns the earlier taker that it has removed, and whoever has the key then.
 */
export function takeKey(
  ticket: Ticket,
  allowance: number,
  now: number,
  abandoned: number,
): {
  freed: Statement;
  removed: Statement<Pick<IdempotencyRow, "request">>;
  inserted: Statement;
  taker: Statement<IdempotencyRow>;
} {
  const { tenant, key } = ticket;
  const isForgotten = sql`${keys.startedAt} < ${now - IDEMPOTENCY_MS}`;
  const isAbandoned = sql`${keys.startedAt} < ${abandoned} AND NOT ${keys.applied} AND ${keys.answer} IS NULL`;
  return {
    freed: statement`${addAnswerBytes(sql`-${keys.size}`)} FROM ${keys}
      WHERE ${tenants.id} = ${tenant} AND ${isKey(tenant, key)} AND ${isForgotten}`,
    removed: statement`DELETE FROM ${keys} WHERE ${isKey(tenant, key)} AND (${isForgotten} OR (${isAbandoned}))
      RETURNING ${keys.request} AS request`,
    inserted: statement`${insertInto(keys, { ...ticket, startedAt: now })}
      WHERE NOT EXISTS (${whenFull(tenant, allowance)}) ON CONFLICT DO NOTHING`,
    taker: selectKey(tenant, key),
  };
}

export const selectKey = (tenant: string, key: string): Statement<IdempotencyRow> =>
  statement`SELECT * FROM ${keys} WHERE ${isKey(tenant, key)}`;

export const markApplied = (ticket: Ticket): Statement =>
  statement`UPDATE ${keys} ${set(keys, { applied: 1 })} WHERE ${isHeld(ticket)}`;

/** Marks the key in a database where it was not taken, or was taken by another request. */
export const insertApplied = ({ tenant, key, request, fingerprint }: Ticket, startedAt: number): Statement =>
  statement`${insertInto(keys, { tenant, key, request, fingerprint, startedAt, applied: 1 }, "INSERT OR REPLACE")}`;

/** Stops the batch if the tenant's answers take this many bytes already. */
export const limitAnswers = (tenant: string, bytes: number): Statement =>
  forbid("full", statement`${whenFull(tenant, bytes)}`);

/** The row in which the rest of a long answer goes on. No caller's key starts like this. */
export const partKey = (request: string, part: number): string => `part ${part} ${request}`;

/** Part 0 goes into the key's own row. Safe to run twice, and it writes nothing once the key is no longer the ticket's. */
export function saveAnswerPart(ticket: Ticket, part: number, answer: string): Statement[] {
  const { tenant, request } = ticket;
  const key = part === 0 ? ticket.key : partKey(request, part);
  const size = ROW_BYTES + 2 * key.length + answer.length;
  const { fingerprint, startedAt } = keys;
  return [
    statement`${addAnswerBytes(size)} WHERE ${tenants.id} = ${tenant} AND EXISTS (SELECT 1 FROM ${keys} WHERE ${isHeld(ticket)})
      AND NOT EXISTS (SELECT 1 FROM ${keys} WHERE ${isKey(tenant, key)} AND ${keys.size} > 0)`,
    statement`${insertInto(keys, { tenant, key, request, fingerprint, startedAt, size, answer })} FROM ${keys} WHERE ${isHeld(ticket)}
      ON CONFLICT DO UPDATE ${set(keys, { size, answer })}`,
  ];
}

export const releaseKey = (ticket: Ticket): Statement =>
  statement`DELETE FROM ${keys} WHERE ${isHeld(ticket)} AND NOT ${keys.applied}`;

export function forgetKeys(before: number): Statement[] {
  const oldest = sql`FROM ${keys} WHERE ${keys.startedAt} < ${before} ORDER BY ${keys.startedAt}, rowid LIMIT 10000`;
  return [
    statement`${addAnswerBytes(sql`-freed.size`)}
      FROM (SELECT tenant, sum(size) AS size FROM (SELECT ${keys.tenant}, ${keys.size} ${oldest}) GROUP BY tenant) freed
      WHERE ${tenants.id} = freed.tenant`,
    statement`DELETE FROM ${keys} WHERE rowid IN (SELECT rowid ${oldest})`,
  ];
}
