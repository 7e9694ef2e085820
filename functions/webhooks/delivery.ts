// Delivers an endpoint's events in order, at least once. D1 alone is the truth: a lease admits one deliverer,
// and a wake-up that is lost only delays delivery until the next sweep.

import type { EndpointFilter, Event } from "../../schema/contracts/webhooks.ts";
import { sessionOf } from "../auth/session.ts";
import { Audience } from "../events/audience.ts";
import { type BuiltEvent, buildEvents, selectEventPage } from "../events/pages.ts";
import { newId } from "../ids.ts";
import { Refusal } from "../refusal.ts";
import { type Runtime, shardOf, type Wake } from "../runtime.ts";
import type { Database, Statement } from "../store/database.ts";
import { Outage, violates } from "../store/errors.ts";
import { eventsAwaitedBy } from "../store/events.ts";
import { type Affected, selectAhead } from "../store/teardowns.ts";
import { selectTenant } from "../store/tenants.ts";
import {
  insertAttempt,
  type Lease,
  releaseLease,
  renewLease,
  saveFailure,
  saveProgress,
  takeLease,
  type WebhookRow,
} from "../store/webhooks.ts";
import { announceSync } from "../teardown/announce.ts";
import { passTeardowns } from "../teardown/endpoints.ts";
import { sleep } from "../time.ts";
import { afterFailure } from "./backoff.ts";
import { missedBy } from "./partners.ts";
import { openSecrets, SIMULATED } from "./secrets.ts";
import { type Sent, send } from "./send.ts";
import { simulate } from "./simulator.ts";

const PAGE = 25;
/** No attempt starts later than this, so the last ends within the 30 s of waitUntil. */
const RUN_MS = 10_000;
/** Four runs and a commit share one invocation's 1,000 queries. */
const RUN_TRIPS = 400;
/** A Worker has six connections, and D1 needs some. */
const DIRECT = 4;
/** Shorter than an attempt may take, and renewed meanwhile, so that a deliverer that dies is soon replaced. */
const LEASE_MS = 6000;

/** Endpoints see different slices of one event, so each has an id of its own for it. */
const messageId = ({ tenant, id }: WebhookRow, { type, data }: Event): string =>
  `evt_${tenant.slice(-8)}${id.slice(-16)}_${data.sequence}${type === "webhook.missed" ? "_missed" : ""}`;

export const audienceOf = ({ vault }: Runtime, { tenant, filter }: WebhookRow, pes = 0): Audience =>
  new Audience(JSON.parse(filter) as EndpointFilter, (sealed) => vault.open(tenant, sealed), pes > 0);

export async function enqueue({ bindings }: Runtime, wakes: Wake[], delaySeconds = 0): Promise<void> {
  for (let start = 0; start < wakes.length; start += 100) {
    await bindings.DELIVERY.sendBatch(wakes.slice(start, start + 100).map((body) => ({ body, delaySeconds })));
  }
}

type Due = Pick<BuiltEvent, "event"> & { row: { sequence: number } };

/** One invocation's work for one endpoint. */
class DeliveryRun {
  private readonly runtime: Runtime;
  private readonly db: Database;
  private readonly lease: Lease;
  private readonly deadline = Date.now() + RUN_MS;
  /** The sequences of the page's events that tell of open removals, until they are passed. */
  private removals: number[] = [];
  /** The intents whose removals have ended, until that is announced. */
  private readonly ended: Affected[] = [];

  constructor(runtime: Runtime, db: Database, wake: Wake) {
    this.runtime = runtime;
    this.db = db;
    this.lease = { ...wake, id: newId("lease") };
  }

  get isOver(): boolean {
    return Date.now() >= this.deadline || this.runtime.meter.trips >= RUN_TRIPS;
  }

  /** Sends a page of events under the lease. Returns how long until more are due, if any are waiting. */
  async serve(): Promise<number | undefined> {
    const { db, lease } = this;
    // A renewal that fails costs at worst a duplicate.
    const renew = () => db.batch([renewLease(lease, Date.now() + LEASE_MS)]).catch(() => {});
    const renewal = setInterval(renew, LEASE_MS / 3);
    try {
      const page = eventsAwaitedBy(lease, PAGE);
      const [[webhook], [tenant], ahead, ...read] = await db.batch([
        takeLease(lease, Date.now(), Date.now() + LEASE_MS),
        selectTenant(lease.tenant),
        selectAhead(lease.tenant, lease.webhook, PAGE),
        ...selectEventPage(lease.tenant, page),
      ]);
      if (!webhook || !tenant) return undefined;
      const audience = audienceOf(this.runtime, webhook, tenant.pes);
      const missed = missedBy(webhook, tenant);
      const events: Due[] = missed
        ? [{ row: missed.data, event: missed }]
        : (await buildEvents({ db, tenant: lease.tenant }, tenant, page, audience, read)).events;
      this.removals = ahead.map(({ sequence }) => sequence);
      const wait = await this.release(...(await this.sendAll(webhook, events)));
      await this.announce();
      return wait;
    } catch (error) {
      // The next round tells the endpoint what it has missed.
      if (error instanceof Refusal && error.status === 410) return await this.release([], 0);
      // After any other failure the lease runs out, and the sweep comes back to it.
      if (!(error instanceof Outage) || error.kind !== "transient") throw error;
      // D1 may be back already. If it is not, this throws too, and the lease runs out.
      this.runtime.logError(error);
      const wait = await this.release([], 0);
      return wait === undefined ? wait : Math.max(wait, this.runtime.settings.WIREBOOK_RETRY_BASE_MS);
    } finally {
      clearInterval(renewal);
    }
  }

  /** These go in the batch that saves the cursor, so that values are free as soon as the backlog says so. */
  private pass(cursor: number): Statement<Affected>[] {
    const passed = this.removals.filter((sequence) => sequence <= cursor);
    this.removals = this.removals.filter((sequence) => sequence > cursor);
    const { tenant, webhook } = this.lease;
    return passed.length > 0 ? passTeardowns(tenant, webhook, Math.min(...passed) - 1, cursor) : [];
  }

  private async announce(): Promise<void> {
    const { runtime, db, lease } = this;
    const ended = this.ended.splice(0).filter(({ isReported }) => isReported);
    const row = ended.length > 0 ? await db.first(selectTenant(lease.tenant)) : undefined;
    if (!row) return;
    const session = sessionOf(runtime, db, row, "controller", "wirebook");
    await announceSync(session, ended).catch((error) => {
      if (!violates(error, "tenant_gone")) throw error;
    });
    await enqueue(runtime, wakesOf(lease.tenant, session.woken));
  }

  private async release(unsaved: Statement[], cursor: number): Promise<number | undefined> {
    const [, ended, [released]] = await this.db.batch([unsaved, this.pass(cursor), releaseLease(this.lease)]);
    this.ended.push(...ended);
    return released?.waiting ? Math.max(0, released.retryAt - Date.now()) : undefined;
  }

  /** Goes on until an event fails, an owner steps in or the run is over. Returns what is still to be saved. */
  private async sendAll(webhook: WebhookRow, events: Due[]): Promise<[unsaved: Statement[], cursor: number]> {
    const { runtime, db, lease } = this;
    let health: Pick<WebhookRow, "failures" | "failingSince"> = webhook;
    let cursor = webhook.cursor;
    for (const [index, { row, event }] of events.entries()) {
      if (!event) {
        cursor = row.sequence;
        continue;
      }
      const sent = await this.attempt(webhook, event);
      const attempt = insertAttempt(webhook, sent);
      if (sent.error) {
        runtime.log({ tenant: webhook.tenant, webhook: webhook.id, sequence: row.sequence, error: sent.error });
        const failed = afterFailure(health, sent, runtime.settings, Date.now());
        return [[saveFailure(lease, webhook.epoch, cursor, failed), ...attempt], cursor];
      }
      cursor = row.sequence;
      health = { failures: 0, failingSince: null };
      const progress = [saveProgress(lease, cursor), ...attempt] as const;
      if (index === events.length - 1 || this.isOver) return [[...progress], cursor];
      const { saved, ended } = await db.batch({ saved: progress[0], attempt, ended: this.pass(cursor) });
      this.ended.push(...ended);
      if (saved[0]?.epoch !== webhook.epoch) return [[], cursor];
    }
    return [[saveProgress(lease, cursor)], cursor];
  }

  private async attempt(webhook: WebhookRow, event: Event): Promise<Sent> {
    const { runtime, db } = this;
    const { tenant, url } = webhook;
    if (url === SIMULATED) {
      const woken = new Set<string>();
      const sent = await simulate(runtime, { db, tenant }, event, woken);
      await enqueue(runtime, wakesOf(tenant, woken));
      return sent;
    }
    // A receiver may echo what it was sent, and key material must not be stored in the clear.
    const keepsReply = audienceOf(runtime, webhook).open === undefined;
    const secrets = await openSecrets(runtime.vault, webhook);
    return send(url, secrets, messageId(webhook, event), event, runtime.settings, keepsReply);
  }
}

/** One run. What is left over goes to the queue. */
export async function deliver(runtime: Runtime, wake: Wake): Promise<void> {
  const db = runtime.shard(shardOf(wake.tenant));
  if (!db) return;
  const run = new DeliveryRun(runtime, db, wake);
  for (let wait = await run.serve(); wait !== undefined; wait = await run.serve()) {
    // The queue counts in whole seconds, so a shorter wait is spent here.
    if (wait > 0 && wait < 1000) await sleep(wait + 1);
    if (wait >= 1000 || run.isOver) return enqueue(runtime, [wake], wait < 1000 ? 0 : Math.ceil(wait / 1000));
  }
}

const wakesOf = (tenant: string, webhooks: Iterable<string>): Wake[] =>
  [...webhooks].map((webhook) => ({ tenant, webhook }));

/** The first few endpoints are served at once, after the answer has gone, which spares them the queue's delay. */
export function wakeUp(runtime: Runtime, tenant: string, webhooks: Iterable<string>): void {
  const wakes = wakesOf(tenant, webhooks);
  if (wakes.length === 0) return;
  runtime.later((later) =>
    Promise.all(
      [enqueue(later, wakes.slice(DIRECT)), ...wakes.slice(0, DIRECT).map((wake) => deliver(later, wake))].map((task) =>
        task.catch((error) => later.logError(error)),
      ),
    ),
  );
}
