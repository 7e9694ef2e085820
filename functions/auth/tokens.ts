// Issuing tokens.
import type { NewToken, Token } from "../../schema/contracts/tenancy.ts";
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

export const showToken = ({ id, name, role, elements, customer, createdAt, expiresAt }: TokenRow): Token => ({
  id,
  name,
  role,
  ...(elements !== null && { elements: JSON.parse(elements) }),
  ...(customer !== null && { customer }),
  "created-at": toTimestamp(createdAt),
  "expires-at": toOptionalTimestamp(expiresAt),
});

export function expiryOf({ "expires-at": end, ttl }: Expiry): number | null {
  if (end !== undefined && ttl !== undefined) throw invalid('Give either "expires-at" or "ttl".');
  return ttl === undefined ? (end ? Math.max(1, Date.parse(end)) : null) : Date.now() + ttl * 1000;
}

export async function issueToken(
  { store: { db, tenant }, quotas }: Session,
  order: NewToken,
): Promise<Token & { token: string }> {
  if (order.elements && order.role !== "controller")
    throw invalid(
      `elements: only a controller's token can be confined to a domain, and this one's role is ${order.role}.`,
    );
  if ((order.customer !== undefined) !== (order.role === "partner"))
    throw invalid(
      order.role === "partner"
        ? "customer: a partner's token needs the customer whose services it may order."
        : `customer: only a partner's token has a customer, and this one's role is ${order.role}.`,
    );
  const { token, row } = await mintToken(tenant, order.name, order.role, expiryOf(order), order);
  await db.write([insertToken(row), limitRows("tokens", tenant, quotas.tokens)]).catch((error) => {
    throw violates(error, "guard_full") ? overQuota("tokens", quotas) : error;
  });
  return { ...showToken(row), token };
}
