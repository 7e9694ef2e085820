// Partners' endpoints. They have an allowance of their own, so that no partner can use up the carrier's quota.
import type { Event } from "../../schema/contracts/webhooks.ts";
import type { Session } from "../auth/session.ts";
import { customerKey } from "../customers.ts";
import { type Refusal, refusal } from "../refusal.ts";
import type { Statement } from "../store/database.ts";
import type { TenantRow } from "../store/tenants.ts";
import { limitPartnerWebhooks, type WebhookRow } from "../store/webhooks.ts";
import { toTimestamp } from "../time.ts";

const PER_CUSTOMER = 5;

const allowanceOf = ({ quotas }: Session): number => Math.min(PER_CUSTOMER, quotas.webhooks);

/** What an endpoint's `partner` must be for the session to see it. Undefined if it sees all. */
export const partnerOf = ({ customer }: { customer?: string }): string | undefined =>
  customer === undefined ? undefined : customerKey(customer);

export const limitPartners = (session: Session, partners: string[]): Statement[] =>
  partners.length === 0
    ? []
    : limitPartnerWebhooks(session.tenant.id, partners, allowanceOf(session), PER_CUSTOMER * session.quotas.webhooks);

/** Pruning does not wait for a partner's endpoint. One that it has passed gets this in place of what is gone. */
export const missedBy = ({ cursor }: WebhookRow, { pruned }: TenantRow): Event | undefined =>
  cursor < pruned
    ? { type: "webhook.missed", timestamp: toTimestamp(Date.now()), data: { sequence: pruned, path: "", changes: [] } }
    : undefined;

export const overAllowance = (session: Session): Refusal =>
  refusal(
    409,
    "resource-denied",
    `There is no room for another endpoint. A customer can have at most ${allowanceOf(session)}. Delete one, or ask the carrier.`,
  );
