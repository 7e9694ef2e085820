// Quotas, and the rate limit.
import type { Quotas } from "../../schema/contracts/tenancy.ts";
import type { Settings } from "../../schema/environment.ts";
import { type Refusal, refusal } from "../refusal.ts";
import type { TenantRow } from "../store/tenants.ts";

const DEFAULT_QUOTAS: Omit<Quotas, "history"> = {
  intents: 1_000_000,
  bytes: 2_000_000_000,
  pes: 20_000,
  pools: 1000,
  reservations: 1_000_000,
  teardowns: 100_000,
  webhooks: 100,
  tokens: 1000,
  "requests-per-second": 2000,
  burst: 10_000,
};

export const SANDBOX_QUOTAS: Omit<Quotas, "history"> = {
  intents: 100,
  bytes: 500_000,
  pes: 20,
  pools: 20,
  reservations: 200,
  teardowns: 200,
  webhooks: 3,
  tokens: 10,
  "requests-per-second": 20,
  burst: 200,
};

/** Each event costs the operator rows written and deliveries, and a sandbox's caller is anonymous. */
const SANDBOX_EVENTS = 2000;

export function requireUnspent({ expiresAt, sequence }: TenantRow): void {
  if (expiresAt !== null && sequence >= SANDBOX_EVENTS)
    throw refusal(
      409,
      "resource-denied",
      `This sandbox has had its ${SANDBOX_EVENTS} events, so its intents can no longer change. Start another.`,
    );
}

export function quotasOf(tenant: TenantRow, settings: Settings): Quotas {
  const quotas = { ...DEFAULT_QUOTAS, ...settings.WIREBOOK_QUOTAS, ...JSON.parse(tenant.quotas) };
  return { history: Math.min(Math.max(10 * quotas.bytes, 1_000_000), 4_000_000_000), ...quotas };
}

export const overQuota = (name: keyof Quotas, quotas: Quotas): Refusal =>
  refusal(
    409,
    "resource-denied",
    `This would pass the tenant's quota of ${quotas[name]} ${name}. Delete some, or ask the operator to raise it.`,
  );

/** Token buckets. They are this isolate's alone, which costs no round trip and is close enough to stop a flood. */
const buckets = new Map<string, { level: number; at: number }>();
const MAX_BUCKETS = 10_000;

/** Takes one request from a bucket. If that is empty, returns the seconds until it is not. */
export function takeFromBucket(key: string, perSecond: number, burst: number): number {
  const now = Date.now();
  const { level: before = burst, at = now } = buckets.get(key) ?? {};
  const level = Math.min(burst, before + ((now - at) / 1000) * perSecond);
  if (level < 1) return Math.ceil((1 - level) / perSecond);
  // A Map keeps the order of insertion, so its first key is the one that has been idle longest.
  if (!buckets.delete(key) && buckets.size >= MAX_BUCKETS) buckets.delete(buckets.keys().next().value ?? "");
  buckets.set(key, { level: level - 1, at: now });
  return 0;
}

export const rateLimited = (seconds: number, cause = "The rate limit is reached."): Refusal =>
  refusal(429, "resource-denied", `${cause} Try again in ${seconds} s.`, "", { "Retry-After": String(seconds) });

export function throttle(key: string, perSecond: number, burst: number): void {
  const seconds = takeFromBucket(key, perSecond, burst);
  if (seconds > 0) throw rateLimited(seconds);
}
