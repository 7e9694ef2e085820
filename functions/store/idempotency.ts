// The memory behind Idempotency-Key.
import type { idempotency } from "../../schema/tables/tenancy.ts";
import { raw, type Statement } from "./database.ts";

export type IdempotencyRow = typeof idempotency.$inferSelect;
export type Ticket = Pick<IdempotencyRow, "tenant" | "key" | "request">;

/** How long a key is remembered. */
export const IDEMPOTENCY_MS = 24 * 3_600_000;

/** Takes the key if it is new, forgotten, or abandoned before its write. Returns whoever has it then. */
export const takeKey = (
  ticket: Ticket,
  fingerprint: string,
  now: number,
  abandoned: number,
  forgotten: number,
): [Statement, Statement<IdempotencyRow>] => [
  raw(
    `INSERT INTO idempotency (tenant, key, request, fingerprint, startedAt) VALUES (?1, ?2, ?3, ?4, ?5)
     ON CONFLICT (tenant, key) DO UPDATE SET request = ?3, fingerprint = ?4, startedAt = ?5, applied = 0, answer = NULL
     WHERE startedAt < ?7 OR (startedAt < ?6 AND NOT applied AND answer IS NULL)`,
    ticket.tenant,
    ticket.key,
    ticket.request,
    fingerprint,
    now,
    abandoned,
    forgotten,
  ),
  raw("SELECT * FROM idempotency WHERE tenant = ?1 AND key = ?2", ticket.tenant, ticket.key),
];

const MINE = "WHERE tenant = ?1 AND key = ?2 AND request = ?3";

export const markApplied = ({ tenant, key, request }: Ticket): Statement =>
  raw(`UPDATE idempotency SET applied = 1 ${MINE}`, tenant, key, request);

export const saveAnswer = ({ tenant, key, request }: Ticket, answer: string): Statement =>
  raw(`UPDATE idempotency SET answer = ?4 ${MINE}`, tenant, key, request, answer);

export const releaseKey = ({ tenant, key, request }: Ticket): Statement =>
  raw(`DELETE FROM idempotency ${MINE} AND NOT applied`, tenant, key, request);

export const forgetKeys = (before: number): Statement =>
  raw(
    "DELETE FROM idempotency WHERE rowid IN (SELECT rowid FROM idempotency WHERE startedAt < ?1 LIMIT 10000)",
    before,
  );
