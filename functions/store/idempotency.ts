// The memory behind Idempotency-Key.
import type { idempotency } from "../../schema/tables/tenancy.ts";
import { forbid, raw, type Statement } from "./database.ts";

export type IdempotencyRow = typeof idempotency.$inferSelect;
export type Ticket = Pick<IdempotencyRow, "tenant" | "key" | "request" | "fingerprint">;

/** How long a key is remembered. */
export const IDEMPOTENCY_MS = 24 * 3_600_000;

/** About what a row and its index entries take beside the key and the answer. */
const ROW_BYTES = 300;

const MINE = "WHERE tenant = ?1 AND key = ?2 AND request = ?3";
const FULL = "SELECT 1 FROM tenants WHERE id = ?1 AND answerBytes >= ?2";

/**
 * Takes the key if it is new, forgotten, or abandoned before its write, unless the tenant's answers fill `allowance`.
 * Returns the earlier taker that it has removed, and whoever has the key then.
 */
export const takeKey = (
  { tenant, key, request, fingerprint }: Ticket,
  allowance: number,
  now: number,
  abandoned: number,
): [Statement, Statement<Pick<IdempotencyRow, "request">>, Statement, Statement<IdempotencyRow>] => [
  raw(
    `UPDATE tenants SET answerBytes = answerBytes - i.size FROM idempotency i
     WHERE id = ?1 AND i.tenant = ?1 AND i.key = ?2 AND i.startedAt < ?3`,
    ...[tenant, key, now - IDEMPOTENCY_MS],
  ),
  raw(
    `DELETE FROM idempotency WHERE tenant = ?1 AND key = ?2
     AND (startedAt < ?3 OR (startedAt < ?4 AND NOT applied AND answer IS NULL)) RETURNING request`,
    ...[tenant, key, now - IDEMPOTENCY_MS, abandoned],
  ),
  raw(
    `INSERT INTO idempotency (tenant, key, request, fingerprint, startedAt)
     SELECT ?1, ?3, ?4, ?5, ?6 WHERE NOT EXISTS (${FULL}) ON CONFLICT DO NOTHING`,
    ...[tenant, allowance, key, request, fingerprint, now],
  ),
  selectKey(tenant, key),
];

export const selectKey = (tenant: string, key: string): Statement<IdempotencyRow> =>
  raw("SELECT * FROM idempotency WHERE tenant = ?1 AND key = ?2", tenant, key);

export const markApplied = ({ tenant, key, request }: Ticket): Statement =>
  raw(`UPDATE idempotency SET applied = 1 ${MINE}`, tenant, key, request);

/** Marks the key in a database where it was not taken, or was taken by another request. */
export const insertApplied = ({ tenant, key, request, fingerprint }: Ticket, startedAt: number): Statement =>
  raw(
    "INSERT OR REPLACE INTO idempotency (tenant, key, request, fingerprint, startedAt, applied) VALUES (?1, ?2, ?3, ?4, ?5, 1)",
    ...[tenant, key, request, fingerprint, startedAt],
  );

/** Stops the batch if the tenant's answers take this many bytes already. */
export const limitAnswers = (tenant: string, bytes: number): Statement => forbid("full", raw(FULL, tenant, bytes));

/** The row in which the rest of a long answer goes on. No caller's key starts like this. */
export const partKey = (request: string, part: number): string => `part ${part} ${request}`;

/** Part 0 goes into the key's own row. Safe to run twice, and it writes nothing once the key is no longer the ticket's. */
export function saveAnswerPart({ tenant, key, request }: Ticket, part: number, sealed: string): Statement[] {
  const target = part === 0 ? key : partKey(request, part);
  const params = [tenant, key, request, target, ROW_BYTES + 2 * target.length + sealed.length];
  return [
    raw(
      `UPDATE tenants SET answerBytes = answerBytes + ?5 WHERE id = ?1 AND EXISTS (SELECT 1 FROM idempotency ${MINE})
       AND NOT EXISTS (SELECT 1 FROM idempotency WHERE tenant = ?1 AND key = ?4 AND size > 0)`,
      ...params,
    ),
    raw(
      `INSERT INTO idempotency (tenant, key, request, fingerprint, startedAt, size, answer)
       SELECT tenant, ?4, request, fingerprint, startedAt, ?5, ?6 FROM idempotency ${MINE}
       ON CONFLICT DO UPDATE SET size = ?5, answer = ?6`,
      ...params,
      sealed,
    ),
  ];
}

export const releaseKey = ({ tenant, key, request }: Ticket): Statement =>
  raw(`DELETE FROM idempotency ${MINE} AND NOT applied`, tenant, key, request);

const OLDEST = "FROM idempotency WHERE startedAt < ?1 ORDER BY startedAt, rowid LIMIT 10000";

export const forgetKeys = (before: number): Statement[] => [
  raw(
    `UPDATE tenants SET answerBytes = answerBytes - freed.size
     FROM (SELECT tenant, sum(size) AS size FROM (SELECT tenant, size ${OLDEST}) GROUP BY tenant) freed
     WHERE id = freed.tenant`,
    before,
  ),
  raw(`DELETE FROM idempotency WHERE rowid IN (SELECT rowid ${OLDEST})`, before),
];
