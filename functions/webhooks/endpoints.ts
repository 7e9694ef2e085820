// What an owner does with endpoints, and a partner with its own.
import type { Attempt, EndpointFilter, Event, Webhook } from "../../schema/contracts/webhooks.ts";
import { quote } from "../../yang/engine/data.ts";
import { overQuota } from "../auth/quotas.ts";
import type { Session } from "../auth/session.ts";
import { confineFilter } from "../events/filters.ts";
import { listEvents, requireRetained } from "../events/history.ts";
import { newId } from "../ids.ts";
import { invalid, notFound, refusal } from "../refusal.ts";
import { forbid, type Statement } from "../store/database.ts";
import { violates } from "../store/errors.ts";
import { retrying } from "../store/retry.ts";
import { limitRows } from "../store/tenants.ts";
import {
  type AttemptFields,
  insertAttempt,
  insertWebhook,
  selectChangedWebhook,
  selectPrunedPast,
  selectWebhook,
  updateWebhook,
  type WebhookRow,
} from "../store/webhooks.ts";
import { toOptionalTimestamp, toTimestamp } from "../time.ts";
import { audienceOf } from "./delivery.ts";
import { limitPartners, missedBy, overAllowance, partnerOf } from "./partners.ts";
import { newSecret, openSecrets, SIMULATED, sealSecrets } from "./secrets.ts";
import { send } from "./send.ts";
import { targetProblem } from "./target.ts";

export const showWebhook = ({ tenant }: Session, row: WebhookRow): Webhook => ({
  id: row.id,
  url: row.url,
  ...JSON.parse(row.filter),
  simulated: row.url === SIMULATED,
  state: row.state,
  cursor: row.cursor,
  backlog: Math.max(0, tenant.sequence - row.cursor),
  failures: row.failures,
  "retry-at": toOptionalTimestamp(row.state === "active" ? row.retryAt : null),
  "created-at": toTimestamp(row.createdAt),
});

export const showAttempt = ({ sequence, type, at, milliseconds, status, error, reply }: AttemptFields): Attempt => ({
  sequence,
  type,
  timestamp: toTimestamp(at),
  milliseconds,
  delivered: error === null,
  status,
  error,
  reply,
});

export function requireTarget({ runtime }: Session, url: string): string {
  const problem = targetProblem(url, runtime.settings.WIREBOOK_LOCAL);
  if (problem) throw invalid(`url: ${problem}.`);
  return url.trim();
}

export async function requireWebhook(session: Session, id: string): Promise<WebhookRow> {
  const row = await session.store.db.first(selectWebhook(session.tenant.id, id));
  const partner = partnerOf(session);
  if (!row || (partner !== undefined && row.partner !== partner)) throw notFound(`The webhook ${quote(id)}`);
  return row;
}

export interface Endpoint {
  url: string;
  filter: EndpointFilter;
  secret: string;
  id?: string;
  state?: WebhookRow["state"];
  after?: number;
}

/** Pruning looks at the cursors, so one may not be set behind what it has taken meanwhile. */
const stillRetained = (tenant: string, cursor: number | undefined): Statement[] =>
  cursor === undefined ? [] : [forbid("refused", selectPrunedPast(tenant, cursor))];

const pruned = ({ customer }: Session) =>
  refusal(
    410,
    "invalid-value",
    `Those events have just been pruned. Start again from GET /v1/${customer === undefined ? "snapshot" : "services"}.`,
  );

/** All of them or none. */
export async function addWebhooks(session: Session, endpoints: Endpoint[]): Promise<WebhookRow[]> {
  const { db, tenant } = session.store;
  const inserts: Statement<WebhookRow>[] = [];
  for (const { url, filter: asked, secret, id = newId("wh"), state = "active", after } of endpoints) {
    const filter = JSON.stringify(confineFilter({ customer: asked.customer }, asked));
    if (after !== undefined) requireRetained(session, after);
    const secrets = await sealSecrets(session.runtime.vault, tenant, { current: secret });
    const partner = partnerOf(asked);
    inserts.push(insertWebhook({ tenant, id, url, filter, secrets, state, partner, createdAt: Date.now() }, after));
  }
  const partners = endpoints.flatMap(({ filter }) => partnerOf(filter) ?? []);
  const isCarriers = partners.length < endpoints.length;
  try {
    const [rows] = await db.write([
      inserts,
      // This guard also stops a write to a tenant that has just been deleted.
      limitRows("webhooks", tenant, isCarriers ? session.quotas.webhooks : Number.MAX_SAFE_INTEGER),
      ...limitPartners(session, partners),
      ...endpoints.flatMap(({ after }) => stillRetained(tenant, after)),
    ]);
    for (const { id, cursor } of rows) if (cursor < session.tenant.sequence) session.woken.add(id);
    return rows;
  } catch (error) {
    if (violates(error, "guard_full"))
      throw isCarriers ? overQuota("webhooks", session.quotas) : overAllowance(session);
    throw violates(error, "guard_refused") ? pruned(session) : error;
  }
}

/** Applies what `decide` makes of the webhook as it stands, then has delivery look at it. */
export async function changeWebhook(
  session: Session,
  id: string,
  decide: (row: WebhookRow) => Partial<WebhookRow> | Promise<Partial<WebhookRow>>,
  isRelative = false,
): Promise<WebhookRow> {
  const { db, tenant } = session.store;
  return retrying(async () => {
    const row = await requireWebhook(session, id);
    const changes = await decide(row);
    const guards = [forbid("stale", selectChangedWebhook(row, isRelative)), ...stillRetained(tenant, changes.cursor)];
    const [, [changed]] = await db.write([guards, updateWebhook(tenant, id, changes)]).catch((error) => {
      throw violates(error, "guard_refused") ? pruned(session) : error;
    });
    session.woken.add(id);
    return changed as WebhookRow;
  });
}

/** The sequence of the next event that the endpoint would be sent. */
async function nextInLine(session: Session, row: WebhookRow, expected: number | undefined): Promise<number> {
  const missed = missedBy(row, session.tenant);
  const { items, next } = missed
    ? { items: [missed], next: null }
    : await listEvents(session, audienceOf(session.runtime, row, session.tenant.pes), row.cursor, 1);
  const sequence = items[0]?.data.sequence;
  if (sequence === undefined) {
    const message = next
      ? "The endpoint is far behind on events that its filters leave out. Replay from a later sequence instead."
      : "The endpoint has no event waiting, so there is none to skip.";
    throw refusal(409, "data-missing", message);
  }
  if (expected !== undefined && sequence !== expected)
    throw refusal(409, "resource-denied", `The event in line is ${sequence}, not ${expected}.`);
  return sequence;
}

/** The event is chosen once, so that a retry never passes over a second one. */
export async function skipEvent(session: Session, id: string, expected: number | undefined): Promise<WebhookRow> {
  const sequence = await nextInLine(session, await requireWebhook(session, id), expected);
  return changeWebhook(session, id, ({ cursor }) => (cursor < sequence ? { cursor: sequence } : {}), true);
}

export async function rotateSecret(
  session: Session,
  id: string,
  overlapSeconds: number,
): Promise<{ row: WebhookRow; secret: string }> {
  const { vault } = session.runtime;
  const secret = newSecret();
  const row = await changeWebhook(session, id, async (old) => {
    const secrets = await openSecrets(vault, old);
    const previous =
      secrets.current === secret
        ? secrets.previous
        : { secret: secrets.current, until: Date.now() + overlapSeconds * 1000 };
    return { secrets: await sealSecrets(vault, old.tenant, { current: secret, previous }) };
  });
  return { row, secret };
}

/** Goes out at once, whatever the endpoint's state, and takes no place in its order. */
export async function sendTest(session: Session, id: string): Promise<Attempt> {
  const { runtime, store } = session;
  const row = await requireWebhook(session, id);
  if (row.url === SIMULATED) throw invalid("The simulated controller has no URL to test.");
  const event: Event = {
    type: "webhook.test",
    timestamp: toTimestamp(Date.now()),
    data: { sequence: 0, path: "", changes: [] },
  };
  const sent = {
    ...(await send(row.url, await openSecrets(runtime.vault, row), newId("evt"), event, runtime.settings, true)),
    sequence: null,
  };
  await store.db.batch(insertAttempt(row, sent));
  return showAttempt(sent);
}
