// Issuing tokens.
import type { Role } from "../../schema/contracts/common.ts";
import type { Token } from "../../schema/contracts/tenancy.ts";
import { invalid } from "../refusal.ts";
import { violates } from "../store/errors.ts";
import { insertToken, limitRows, type TokenRow } from "../store/tenants.ts";
import { toOptionalTimestamp, toTimestamp } from "../time.ts";
import { overQuota } from "./quotas.ts";
import { mintToken, type Session } from "./session.ts";

interface Expiry {
  "expires-at"?: string | null;
  ttl?: number;
}

export const showToken = ({ id, name, role, createdAt, expiresAt }: TokenRow): Token => ({
  id,
  name,
  role,
  "created-at": toTimestamp(createdAt),
  "expires-at": toOptionalTimestamp(expiresAt),
});

export function expiryOf({ "expires-at": end, ttl }: Expiry): number | null {
  if (end !== undefined && ttl !== undefined) throw invalid('Give either "expires-at" or "ttl".');
  return ttl === undefined ? (end ? Math.max(1, Date.parse(end)) : null) : Date.now() + ttl * 1000;
}

export async function issueToken(
  { store: { db, tenant }, quotas }: Session,
  order: Expiry & { name: string; role: Role },
): Promise<Token & { token: string }> {
  const { token, row } = await mintToken(tenant, order.name, order.role, expiryOf(order));
  await db.write([insertToken(row), limitRows("tokens", tenant, quotas.tokens)]).catch((error) => {
    throw violates(error, "guard_full") ? overQuota("tokens", quotas) : error;
  });
  return { ...showToken(row), token };
}
