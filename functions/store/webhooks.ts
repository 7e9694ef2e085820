// Endpoints, their leases and their attempts.
import type * as schema from "../../schema/tables/webhooks.ts";
import { forbid } from "./database.ts";
import { overValues } from "./lists.ts";
import { insertInto, type Sql, type Statement, set, sql, statement } from "./sql.ts";
import { attempts, lastSequence, tenants, webhooks } from "./tables.ts";

export type WebhookRow = typeof schema.webhooks.$inferSelect;
export type AttemptRow = typeof schema.attempts.$inferSelect;
export type AttemptFields = Omit<AttemptRow, "tenant" | "webhook" | "number">;

const ATTEMPTS_KEPT = 1000;

const isWebhook = (tenant: string, id: string): Sql => sql`${webhooks.tenant} = ${tenant} AND ${webhooks.id} = ${id}`;

const isAttemptAt = (tenant: string, id: string): Sql =>
  sql`${attempts.tenant} = ${tenant} AND ${attempts.webhook} = ${id}`;

export const selectWebhook = (tenant: string, id: string): Statement<WebhookRow> =>
  statement`SELECT * FROM ${webhooks} WHERE ${isWebhook(tenant, id)}`;

export const selectWebhookIds = (tenant: string): Statement<{ id: string }> =>
  statement`SELECT ${webhooks.id} FROM ${webhooks} WHERE ${webhooks.tenant} = ${tenant}`;

export const selectPositions = (tenant: string): Statement<Pick<WebhookRow, "id" | "state" | "cursor">> =>
  statement`SELECT ${webhooks.id}, ${webhooks.state}, ${webhooks.cursor} FROM ${webhooks} WHERE ${webhooks.tenant} = ${tenant}`;

/** All of them, or one partner's. */
export const listWebhooks = (
  tenant: string,
  above: string,
  limit: number,
  partner?: string,
): Statement<WebhookRow> => statement`
  SELECT * FROM ${webhooks} WHERE ${webhooks.tenant} = ${tenant} ${partner === undefined ? sql`` : sql`AND ${webhooks.partner} = ${partner}`}
    AND ${webhooks.id} > ${above} ORDER BY ${webhooks.id} LIMIT ${limit}`;

/** The carrier's own endpoints. Nothing waits for a partner's. */
export const isAwaitedIn = (tenant: string): Sql => sql`${webhooks.tenant} = ${tenant} AND ${webhooks.partner} IS NULL`;

/** Stops the batch if one of these partners has more endpoints than `each`, or all together more than `all`. */
export const limitPartnerWebhooks = (tenant: string, partners: string[], each: number, all: number): Statement[] =>
  [
    ...overValues(
      partners,
      (partner) => statement`SELECT 1 FROM ${partner} WHERE
        (SELECT count(*) FROM ${webhooks} WHERE ${webhooks.tenant} = ${tenant} AND ${webhooks.partner} = ${partner.value}) > ${each}`,
    ),
    statement`SELECT 1 FROM ${webhooks} WHERE ${webhooks.tenant} = ${tenant} AND ${webhooks.partner} IS NOT NULL LIMIT 1 OFFSET ${all}`,
  ].map((excess) => forbid("full", excess));

/** Without a cursor, it starts after the tenant's last event. */
export const insertWebhook = (
  row: Omit<typeof schema.webhooks.$inferInsert, "cursor">,
  cursor?: number,
): Statement<WebhookRow> =>
  statement`${insertInto(webhooks, { ...row, cursor: cursor ?? lastSequence(row.tenant) })} RETURNING *`;

const NOT_FAILING = { failures: 0, failingSince: null, retryAt: 0 };
const NOT_LEASED = { lease: null, leasedUntil: 0 };

/** An owner's change. It ends any back-off. One that moves the cursor also voids an attempt that is under way. */
export const updateWebhook = (
  tenant: string,
  id: string,
  changes: Partial<WebhookRow>,
): Statement<WebhookRow> => statement`
  UPDATE ${webhooks} ${set(webhooks, {
    ...changes,
    ...("cursor" in changes && NOT_LEASED),
    ...NOT_FAILING,
    epoch: sql`${webhooks.epoch} + 1`,
  })} WHERE ${isWebhook(tenant, id)} RETURNING *`;

/** Finds a row if an owner has changed the webhook since it was read, or, if asked, its cursor has moved. */
export const selectChangedWebhook = (
  { tenant, id, cursor, epoch }: WebhookRow,
  withCursor: boolean,
): Statement => statement`
  SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM ${webhooks}
    WHERE ${isWebhook(tenant, id)} AND ${webhooks.epoch} = ${epoch} AND (${webhooks.cursor} = ${cursor} OR NOT ${withCursor}))`;

export const selectPrunedPast = (tenant: string, cursor: number): Statement =>
  statement`SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant} AND ${tenants.pruned} > ${cursor}`;

export const deleteWebhook = (tenant: string, id: string): [Statement<WebhookRow>, Statement] => [
  statement`DELETE FROM ${webhooks} WHERE ${isWebhook(tenant, id)} RETURNING *`,
  statement`DELETE FROM ${attempts} WHERE ${isAttemptAt(tenant, id)}`,
];

const isDue = (now: number): Sql => sql`${webhooks.state} = 'active' AND ${webhooks.retryAt} <= ${now}
  AND ${webhooks.leasedUntil} <= ${now} AND ${webhooks.cursor} <
    (SELECT ${tenants.sequence} FROM ${tenants} WHERE ${tenants.id} = ${webhooks.tenant} AND ${tenants.state} = 'active')`;

export const selectDueWebhooks = (now: number, limit: number): Statement<Pick<WebhookRow, "tenant" | "id">> =>
  statement`SELECT ${webhooks.tenant}, ${webhooks.id} FROM ${webhooks} WHERE ${isDue(now)} ORDER BY ${webhooks.retryAt} LIMIT ${limit}`;

/** The right to deliver to one endpoint. */
export interface Lease {
  tenant: string;
  webhook: string;
  id: string;
}

/** Returns the webhook if it has events to get and nobody else is delivering them. */
export const takeLease = (
  { tenant, webhook, id }: Lease,
  now: number,
  until: number,
): Statement<WebhookRow> => statement`
  UPDATE ${webhooks} ${set(webhooks, { lease: id, leasedUntil: until })}
  WHERE ${isWebhook(tenant, webhook)} AND ${isDue(now)} RETURNING *`;

/** Changes nothing once the lease is lost. */
const updateUnder = ({ tenant, webhook, id }: Lease, changes: Partial<WebhookRow>): Sql =>
  sql`UPDATE ${webhooks} ${set(webhooks, changes)} WHERE ${isWebhook(tenant, webhook)} AND ${webhooks.lease} = ${id}`;

export const renewLease = (lease: Lease, until: number): Statement =>
  statement`${updateUnder(lease, { leasedUntil: until })}`;

/** Tells whether events are waiting. A commit that found the lease taken has woken nobody, so its holder must go on. */
export const releaseLease = (lease: Lease): Statement<{ waiting: number; retryAt: number }> => statement`
  ${updateUnder(lease, NOT_LEASED)} RETURNING ${webhooks.retryAt} AS retryAt,
    ${webhooks.state} = 'active' AND ${webhooks.cursor} < ${lastSequence(lease.tenant)} AS waiting`;

/** Returns the epoch, which tells whether an owner has stepped in. */
export const saveProgress = (lease: Lease, cursor: number): Statement<Pick<WebhookRow, "epoch">> =>
  statement`${updateUnder(lease, { cursor, ...NOT_FAILING })} RETURNING ${webhooks.epoch} AS epoch`;

export type FailureState = Pick<WebhookRow, "state" | "failures" | "failingSince" | "retryAt">;

/** Does not count if an owner has stepped in since `epoch`, for example with a new URL. */
export const saveFailure = (lease: Lease, epoch: number, cursor: number, failure: FailureState): Statement =>
  statement`${updateUnder(lease, { cursor, ...failure })} AND ${webhooks.epoch} = ${epoch}`;

export function insertAttempt(
  { tenant, id }: WebhookRow,
  { sequence, type, at, milliseconds, status, error, reply }: AttemptFields,
): Statement[] {
  const last = sql`coalesce((SELECT max(${attempts.number}) FROM ${attempts} WHERE ${isAttemptAt(tenant, id)}), 0)`;
  const values = {
    tenant,
    webhook: id,
    number: sql`${last} + 1`,
    sequence,
    type,
    at,
    milliseconds,
    status,
    error,
    reply,
  };
  return [
    statement`${insertInto(attempts, values)} FROM ${webhooks} WHERE ${isWebhook(tenant, id)}`,
    statement`DELETE FROM ${attempts} WHERE ${isAttemptAt(tenant, id)} AND ${attempts.number} <= ${last} - ${ATTEMPTS_KEPT}`,
  ];
}

export const listAttempts = (
  tenant: string,
  id: string,
  below: number,
  limit: number,
): Statement<AttemptRow> => statement`
  SELECT * FROM ${attempts} WHERE ${isAttemptAt(tenant, id)} AND ${attempts.number} < ${below}
  ORDER BY ${attempts.number} DESC LIMIT ${limit}`;

/** The endpoints that serve a domain, each with its `elements` as JSON. */
export const listDomains = (
  tenant: string,
  above: string,
  limit: number,
): Statement<{ id: string; elements: string }> => statement`
  SELECT ${webhooks.id}, ${webhooks.filter}->>'elements' AS elements FROM ${webhooks}
  WHERE ${webhooks.tenant} = ${tenant} AND ${webhooks.id} > ${above} AND elements IS NOT NULL ORDER BY ${webhooks.id} LIMIT ${limit}`;

export const epochsOf = (tenant: string): Sql =>
  sql`(SELECT json_group_object(${webhooks.id}, ${webhooks.epoch}) FROM ${webhooks} WHERE ${isAwaitedIn(tenant)})`;

/** A text that changes whenever an owner adds, changes or deletes an endpoint. */
export const selectEpochs = (tenant: string): Statement<{ epochs: string }> =>
  statement`SELECT ${epochsOf(tenant)} AS epochs`;

export const selectChangedEpochs = (tenant: string, seen: string): Statement =>
  statement`SELECT 1 WHERE ${epochsOf(tenant)} <> ${seen}`;
