// Endpoints, their leases and their attempts.
import { and, asc, desc, eq, gt, lt, sql } from "drizzle-orm";
import { attempts, webhooks } from "../../schema/tables/webhooks.ts";
import { built, orm, raw, type Statement } from "./database.ts";

export type WebhookRow = typeof webhooks.$inferSelect;
export type AttemptRow = typeof attempts.$inferSelect;
export type AttemptFields = Omit<AttemptRow, "tenant" | "webhook" | "number">;

const ATTEMPTS_KEPT = 1000;

const webhook = (tenant: string, id: string) => and(eq(webhooks.tenant, tenant), eq(webhooks.id, id));

export const selectWebhook = (tenant: string, id: string): Statement<WebhookRow> =>
  built(orm.select().from(webhooks).where(webhook(tenant, id)));

export const selectWebhookIds = (tenant: string): Statement<{ id: string }> =>
  built(orm.select({ id: webhooks.id }).from(webhooks).where(eq(webhooks.tenant, tenant)));

export const listWebhooks = (tenant: string, above: string, limit: number): Statement<WebhookRow> =>
  built(
    orm
      .select()
      .from(webhooks)
      .where(and(eq(webhooks.tenant, tenant), gt(webhooks.id, above)))
      .orderBy(asc(webhooks.id))
      .limit(limit),
  );

/** Without a cursor, it starts after the tenant's last event. */
export const insertWebhook = (
  row: Omit<typeof webhooks.$inferInsert, "cursor">,
  cursor?: number,
): Statement<WebhookRow> =>
  built(
    orm
      .insert(webhooks)
      .values({ ...row, cursor: cursor ?? sql`(SELECT sequence FROM tenants WHERE id = ${row.tenant})` })
      .returning(),
  );

/** An owner's change. It ends any back-off. One that moves the cursor also voids an attempt that is under way. */
export const updateWebhook = (tenant: string, id: string, changes: Partial<WebhookRow>): Statement<WebhookRow> =>
  built(
    orm
      .update(webhooks)
      .set({
        ...changes,
        ...("cursor" in changes && { lease: null, leasedUntil: 0 }),
        epoch: sql`epoch + 1`,
        failures: 0,
        failingSince: null,
        retryAt: 0,
      })
      .where(webhook(tenant, id))
      .returning(),
  );

/** Finds a row unless no owner has stepped in since the webhook was read, and if asked, its cursor has not moved. */
export const selectChangedWebhook = ({ tenant, id, cursor, epoch }: WebhookRow, withCursor: boolean): Statement =>
  raw(
    "SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM webhooks WHERE tenant = ?1 AND id = ?2 AND cursor = coalesce(?3, cursor) AND epoch = ?4)",
    tenant,
    id,
    withCursor ? cursor : null,
    epoch,
  );

export const selectPrunedPast = (tenant: string, cursor: number): Statement =>
  raw("SELECT 1 FROM tenants WHERE id = ?1 AND pruned > ?2", tenant, cursor);

export const deleteWebhook = (tenant: string, id: string): [Statement<WebhookRow>, Statement] => [
  built(orm.delete(webhooks).where(webhook(tenant, id)).returning()),
  orm
    .delete(attempts)
    .where(and(eq(attempts.tenant, tenant), eq(attempts.webhook, id)))
    .toSQL(),
];

/** Of the table `webhooks`, with ?1 as the time. */
const DUE = `state = 'active' AND retryAt <= ?1 AND leasedUntil <= ?1
  AND cursor < (SELECT t.sequence FROM tenants t WHERE t.id = webhooks.tenant AND t.state = 'active')`;

export const selectDueWebhooks = (now: number, limit: number): Statement<Pick<WebhookRow, "tenant" | "id">> =>
  raw(`SELECT tenant, id FROM webhooks WHERE ${DUE} ORDER BY retryAt LIMIT ?2`, now, limit);

/** The right to deliver to one endpoint. */
export interface Lease {
  tenant: string;
  webhook: string;
  id: string;
}

/** Returns the webhook if it has events to get and nobody else is delivering them. */
export const takeLease = ({ tenant, webhook, id }: Lease, now: number, until: number): Statement<WebhookRow> =>
  raw(
    `UPDATE webhooks SET lease = ?4, leasedUntil = ?5 WHERE tenant = ?2 AND id = ?3 AND ${DUE} RETURNING *`,
    ...[now, tenant, webhook, id, until],
  );

/** Changes nothing once the lease is lost. `values` are bound from ?4 on. */
const underLease = <Row>({ tenant, webhook, id }: Lease, set: string, rest: string, ...values: unknown[]) =>
  raw<Row>(
    `UPDATE webhooks SET ${set} WHERE tenant = ?1 AND id = ?2 AND lease = ?3 ${rest}`,
    tenant,
    webhook,
    id,
    ...values,
  );

export const renewLease = (lease: Lease, until: number): Statement => underLease(lease, "leasedUntil = ?4", "", until);

/** Tells whether events are waiting. A commit that found the lease taken has woken nobody, so its holder must go on. */
export const releaseLease = (lease: Lease): Statement<{ waiting: number; retryAt: number }> =>
  underLease(
    lease,
    "lease = NULL, leasedUntil = 0",
    "RETURNING retryAt, state = 'active' AND cursor < (SELECT sequence FROM tenants WHERE id = ?1) AS waiting",
  );

/** Returns the epoch, which tells whether an owner has stepped in. */
export const saveProgress = (lease: Lease, cursor: number): Statement<Pick<WebhookRow, "epoch">> =>
  underLease(lease, "cursor = ?4, failures = 0, failingSince = NULL, retryAt = 0", "RETURNING epoch", cursor);

export type Health = Pick<WebhookRow, "state" | "failures" | "failingSince" | "retryAt">;

/** Does not count if an owner has stepped in since `epoch`, for example with a new URL. */
export const saveFailure = (lease: Lease, epoch: number, cursor: number, health: Health): Statement =>
  underLease(
    lease,
    "cursor = ?5, state = ?6, failures = ?7, failingSince = ?8, retryAt = ?9",
    "AND epoch = ?4",
    ...[epoch, cursor, health.state, health.failures, health.failingSince, health.retryAt],
  );

const LAST_ATTEMPT = "coalesce((SELECT max(number) FROM attempts WHERE tenant = ?1 AND webhook = ?2), 0)";

export const insertAttempt = (
  { tenant, id }: WebhookRow,
  { sequence, type, at, milliseconds, status, error, reply }: AttemptFields,
): Statement[] => [
  raw(
    `INSERT INTO attempts (tenant, webhook, number, sequence, type, at, milliseconds, status, error, reply)
     SELECT ?1, ?2, ${LAST_ATTEMPT} + 1, ?3, ?4, ?5, ?6, ?7, ?8, ?9 FROM webhooks WHERE tenant = ?1 AND id = ?2`,
    tenant,
    id,
    sequence,
    type,
    at,
    milliseconds,
    status,
    error,
    reply,
  ),
  raw(
    `DELETE FROM attempts WHERE tenant = ?1 AND webhook = ?2 AND number <= ${LAST_ATTEMPT} - ${ATTEMPTS_KEPT}`,
    tenant,
    id,
  ),
];

export const listAttempts = (tenant: string, id: string, below: number, limit: number): Statement<AttemptRow> =>
  built(
    orm
      .select()
      .from(attempts)
      .where(and(eq(attempts.tenant, tenant), eq(attempts.webhook, id), lt(attempts.number, below)))
      .orderBy(desc(attempts.number))
      .limit(limit),
  );
