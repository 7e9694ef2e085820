// Who is asking, and what they may do.
import type { Role } from "../../schema/contracts/common.ts";
import type { Quotas } from "../../schema/contracts/tenancy.ts";
import { customerKey } from "../customers.ts";
import { newId, randomBytes, sha256 } from "../ids.ts";
import { type Refusal, refusal } from "../refusal.ts";
import { type Runtime, shardOf } from "../runtime.ts";
import type { Advanced } from "../store/commits.ts";
import type { Database, Store } from "../store/database.ts";
import type { Opener } from "../store/stored-record.ts";
import { type BearerRow, selectBearerById, type TenantRow, type TokenRow } from "../store/tenants.ts";
import { findBearer, hasExpired } from "./bearers.ts";
import { type Confinement, type Confines, requireAdmitted } from "./confinement.ts";
import { limitWrongTokens } from "./floods.ts";
import { quotasOf, requireUnspent, throttle } from "./quotas.ts";
import { noteSequence } from "./sequences.ts";

/** A partner has none of these. It gets in only where a route admits it. */
export const PERMITTED = {
  read: ["owner", "writer", "controller", "reader"],
  write: ["owner", "writer"],
  report: ["owner", "controller"],
  manage: ["owner"],
} satisfies Record<string, readonly Role[]>;
export type Permission = keyof typeof PERMITTED;

export interface Session extends Confines {
  runtime: Runtime;
  store: Store;
  /** As it was when the request came. */
  tenant: TenantRow;
  quotas: Quotas;
  role: Role;
  actor: string;
  actorId: string;
  /** The webhooks that this request's commits have given something to deliver. */
  woken: Set<string>;
}

/** A token has 256 random bits, so one round of SHA-256 is enough to keep it from a reader of the database. */
const hashOf = async (token: string): Promise<string> => (await sha256(token)).toHex();

/** What `mintToken` makes. Anything else is not worth a query. */
const TOKEN = /^wb_\d+_[0-9a-f]{64}$/;

export async function mintToken(
  tenant: string,
  name: string,
  role: Role,
  expiresAt: number | null = null,
  { elements, customer }: Confines = {},
): Promise<{ token: string; row: TokenRow }> {
  const token = `wb_${shardOf(tenant)}_${randomBytes(32).toHex()}`;
  return {
    token,
    row: {
      tenant,
      id: newId("tok"),
      hash: await hashOf(token),
      name,
      role,
      createdAt: Date.now(),
      expiresAt,
      elements: elements ? JSON.stringify(elements) : null,
      customer: customer ?? null,
    },
  };
}

function presentedToken(request: Request): string | undefined {
  const [, scheme = "", credentials = ""] = /^(\w+) +(.+)$/.exec(request.headers.get("authorization") ?? "") ?? [];
  if (scheme.toLowerCase() === "bearer") return credentials;
  if (scheme.toLowerCase() !== "basic") return undefined;
  try {
    return /^[^:]*:(.+)$/s.exec(new TextDecoder().decode(Uint8Array.fromBase64(credentials)))?.[1];
  } catch {
    return undefined;
  }
}

function unauthenticated(request: Request, message: string): Refusal {
  // Some clients send Basic only when challenged, but that challenge makes a browser open a dialog over the console.
  const fromPage = request.headers.has("sec-fetch-site") && request.headers.get("sec-fetch-mode") !== "navigate";
  return refusal(401, "access-denied", message, "", {
    "WWW-Authenticate": `${fromPage ? "" : 'Basic realm="wirebook", '}Bearer realm="wirebook"`,
  });
}

async function isAdmin(runtime: Runtime, token: string): Promise<boolean> {
  const secret = runtime.settings.WIREBOOK_ADMIN_TOKEN;
  return secret !== undefined && crypto.subtle.timingSafeEqual(await sha256(token), await sha256(secret));
}

/** A session for work that Wirebook does for a tenant by itself. */
export function sessionOf(
  runtime: Runtime,
  db: Database,
  tenant: TenantRow,
  role: Role,
  actor: string,
  actorId = "wirebook",
): Session {
  return {
    runtime,
    store: { db, tenant: tenant.id },
    tenant,
    quotas: quotasOf(tenant, runtime.settings),
    role,
    actor,
    actorId,
    woken: new Set(),
  };
}

const REVOKED = "The token is wrong or has been revoked.";

function sessionOfBearer(runtime: Runtime, request: Request, db: Database, row: BearerRow): Session {
  if (hasExpired(row)) throw unauthenticated(request, "The token has expired.");
  if (row.state === "suspended") throw refusal(403, "access-denied", "The tenant is suspended.");
  const session = sessionOf(runtime, db, row, row.role, row.tokenName, row.tokenId);
  if (row.role === "partner") return { ...session, customer: row.tokenCustomer as string };
  return row.tokenElements === null ? session : { ...session, elements: JSON.parse(row.tokenElements) };
}

/** The session of a request that has been waiting, as its token and tenant are now. */
export async function renewSession({ runtime, store, actorId, woken }: Session, request: Request): Promise<Session> {
  const row = await store.db.first(selectBearerById(store.tenant, actorId));
  if (!row || row.state === "deleting") throw unauthenticated(request, REVOKED);
  return { ...sessionOfBearer(runtime, request, store.db, row), woken };
}

async function identify(runtime: Runtime, request: Request): Promise<Session | "admin"> {
  const token = presentedToken(request);
  if (!token)
    throw unauthenticated(request, "Send a token, as Authorization: Bearer TOKEN or as the password of Basic.");
  const db = TOKEN.test(token) ? runtime.shard(shardOf(token)) : undefined;
  const row = db && (await findBearer(runtime, db, await hashOf(token)));
  if (!db || !row || row.state === "deleting") {
    if (await isAdmin(runtime, token)) {
      runtime.caller = { token: "admin" };
      return "admin";
    }
    if (db) await limitWrongTokens(runtime, request);
    throw unauthenticated(request, REVOKED);
  }
  runtime.caller = { tenant: row.id, token: row.tokenId };
  return sessionOfBearer(runtime, request, db, row);
}

export async function authenticateAdmin(runtime: Runtime, request: Request): Promise<void> {
  if ((await identify(runtime, request)) !== "admin")
    throw refusal(403, "access-denied", "This takes the admin token, not a tenant's.");
}

/** A confined token is refused unless its kind is among `admitted`. */
export async function authenticate(
  runtime: Runtime,
  request: Request,
  permission: Permission,
  admitted: readonly Confinement[] = [],
): Promise<Session> {
  const session = await identify(runtime, request);
  if (session === "admin")
    throw refusal(403, "access-denied", "The admin token belongs to no tenant. Use a token from POST /v1/tenants.");
  const { tenant, quotas, role, customer } = session;
  // One partner can take half of the tenant's rate, so the carrier's own calls still get through.
  if (customer !== undefined)
    throttle(`${tenant.id} ${customerKey(customer)}`, quotas["requests-per-second"] / 2, Math.ceil(quotas.burst / 2));
  throttle(tenant.id, quotas["requests-per-second"], quotas.burst);
  requireAdmitted(session, admitted);
  const roles: readonly Role[] = PERMITTED[permission];
  if (role !== "partner" && !roles.includes(role))
    throw refusal(403, "access-denied", `This takes the role ${roles.join(" or ")}, and the token's is ${role}.`);
  if (permission === "write" || permission === "report") requireUnspent(tenant);
  return session;
}

/** Opens the tenant's key material, unless the role may not see it. */
export const openerOf = ({ role, runtime, tenant }: Session): Opener | undefined =>
  role === "reader" || role === "partner" ? undefined : (sealed) => runtime.vault.open(tenant.id, sealed);

/** Returns a batch's last sequence, and notes the webhooks to wake once the answer has gone. */
export function noteAdvance(session: Session, [advanced]: Advanced[]): number {
  const { sequence, idle } = advanced as Advanced;
  for (const webhook of idle) session.woken.add(webhook);
  noteSequence(session.tenant.id, sequence);
  return sequence;
}
