// Delivers an endpoint's events in order, at least once. D1 alone is the truth: a lease admits one deliverer,
// and a wake-up that is lost only delays delivery until the next sweep.
import type { Filter } from "../../schema/contracts/webhooks.ts";
import type { Settings } from "../../schema/environment.ts";
import { newId } from "../ids.ts";
import { type Runtime, shardOf, type Wake } from "../runtime.ts";
import type { Store } from "../store/database.ts";
import { eventsAwaitedBy } from "../store/events.ts";
import {
  insertAttempt,
  leaseWebhook,
  type Progress,
  releaseWebhook,
  saveProgress,
  type WebhookRow,
} from "../store/webhooks.ts";
import { sleep } from "../time.ts";
import { Audience } from "../views/audience.ts";
import { type BuiltEvent, buildEvents, eventStatements } from "../views/events.ts";
import { openSecrets, SIMULATED } from "./secrets.ts";
import { type Sent, send } from "./send.ts";
import { simulate } from "./simulator.ts";

const PAGE = 25;
/** No attempt starts later than this, so the last ends within the 30 s of waitUntil. */
const TURN_MS = 10_000;
/** Four turns and a commit share one invocation's 1,000 queries. */
const TURN_TRIPS = 400;
/** A Worker has six connections, and D1 needs some. */
const DIRECT = 4;
const MAX_BACKOFF_MS = 3_600_000;
const MAX_RETRY_AFTER_MS = 12 * 3_600_000;

export const eventId = (tenant: string, sequence: number): string => `evt_${tenant.replace(/^ten_/, "")}_${sequence}`;

export const audienceOf = ({ vault }: Runtime, { tenant, filter }: WebhookRow): Audience =>
  new Audience(JSON.parse(filter) as Filter, (sealed) => vault.open(tenant, sealed));

function afterFailure(webhook: Progress, sent: Sent, settings: Settings): Progress {
  const now = Date.now();
  const failingSince = webhook.failingSince ?? now;
  const backoff =
    Math.min(MAX_BACKOFF_MS, settings.WIREBOOK_RETRY_BASE_MS * 2 ** webhook.failures) * (0.75 + Math.random() / 2);
  const isDead = sent.status === 410 || now - failingSince >= settings.WIREBOOK_RETRY_SECONDS * 1000;
  const retryAt = now + Math.round(Math.max(backoff, Math.min(sent.retryAfter ?? 0, MAX_RETRY_AFTER_MS)));
  return { ...webhook, state: isDead ? "disabled" : "active", failures: webhook.failures + 1, failingSince, retryAt };
}

const leaseEnd = (settings: Settings): number =>
  Date.now() + settings.WIREBOOK_DELIVERY_TIMEOUT_MS + Math.min(5000, settings.WIREBOOK_DELIVERY_TIMEOUT_MS * 4);

/** Sends the events until one fails, an owner steps in or the turn is over. Returns where the endpoint then stands. */
async function sendAll(
  runtime: Runtime,
  store: Store,
  webhook: WebhookRow,
  events: BuiltEvent[],
  isOver: () => boolean,
): Promise<Progress> {
  const { settings } = runtime;
  const secrets = await openSecrets(runtime.vault, webhook);
  const keepsReply = audienceOf(runtime, webhook).open === undefined;
  const woken = new Set<string>();
  let progress: Progress = webhook;
  for (const { row, event } of events) {
    if (!event) {
      progress = { ...progress, cursor: row.sequence };
      continue;
    }
    const sent = await (webhook.url === SIMULATED
      ? simulate(runtime, store, event, woken)
      : send(webhook.url, secrets, eventId(store.tenant, row.sequence), event, settings, keepsReply));
    progress = sent.error
      ? afterFailure(progress, sent, settings)
      : { ...progress, cursor: row.sequence, failures: 0, failingSince: null, retryAt: 0 };
    const [saved] = await store.db.batch([
      saveProgress(webhook, { ...progress, leasedUntil: leaseEnd(settings) }),
      ...insertAttempt(webhook, sent),
    ]);
    if (sent.error)
      runtime.log({ tenant: store.tenant, webhook: webhook.id, sequence: row.sequence, error: sent.error });
    if (sent.error || saved.length === 0 || isOver()) break;
  }
  await enqueue(
    runtime,
    [...woken].map((id) => ({ tenant: store.tenant, webhook: id })),
  );
  return progress;
}

export async function enqueue({ bindings }: Runtime, wakes: Wake[], delaySeconds = 0): Promise<void> {
  for (let start = 0; start < wakes.length; start += 100) {
    await bindings.DELIVERY.sendBatch(wakes.slice(start, start + 100).map((body) => ({ body, delaySeconds })));
  }
}

/** One turn. What is left over goes to the queue. */
export async function deliver(runtime: Runtime, wake: Wake): Promise<void> {
  const { tenant, webhook: id } = wake;
  const db = runtime.shard(shardOf(tenant));
  const deadline = Date.now() + TURN_MS;
  const isOver = (): boolean => Date.now() >= deadline || runtime.meter.trips >= TURN_TRIPS;
  const page = eventsAwaitedBy(id, PAGE);
  while (db) {
    const [[webhook], ...read] = await db.batch([
      leaseWebhook(tenant, id, newId("lease"), Date.now(), leaseEnd(runtime.settings)),
      ...eventStatements(tenant, page),
    ]);
    if (!webhook) return;
    const { events } = await buildEvents({ db, tenant }, page, audienceOf(runtime, webhook), read);
    const progress = await sendAll(runtime, { db, tenant }, webhook, events, isOver);
    const [, [released]] = await db.batch([saveProgress(webhook, progress), releaseWebhook(webhook)]);
    if (!released?.waiting) return;
    const wait = Math.max(0, released.retryAt - Date.now());
    // The queue counts in whole seconds, so a shorter wait is spent here.
    if (wait >= 1000 || isOver()) return enqueue(runtime, [wake], Math.ceil(wait / 1000));
    if (wait > 0) await sleep(wait + 1);
  }
}

/** The first few endpoints are served at once, after the answer has gone, which spares them the queue's delay. */
export function wakeUp(runtime: Runtime, tenant: string, webhooks: Iterable<string>): void {
  const wakes = [...webhooks].map((webhook) => ({ tenant, webhook }));
  if (wakes.length === 0) return;
  runtime.later((later) =>
    Promise.all([
      enqueue(later, wakes.slice(DIRECT)),
      ...wakes.slice(0, DIRECT).map((wake) => deliver(later, wake).catch((error) => later.logError(error))),
    ]),
  );
}
