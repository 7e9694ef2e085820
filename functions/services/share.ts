// Keeps one customer from using up the tenant's quotas. It may hold as much as it leaves free, so there is room for the others.
import type { Session } from "../auth/session.ts";
import type { Growth } from "../commit/derivation.ts";
import { customerKey } from "../customers.ts";
import type { Objection } from "../refusal.ts";
import { selectAboveShare } from "../store/orders.ts";
import { readAs, type Statement } from "../store/sql.ts";

const OVER_SHARE: Objection = {
  path: "",
  tag: "resource-denied",
  rule: "customer-share",
  message: "This would pass your share of the carrier's quota. Delete a service, or ask the carrier for more room.",
};

/** This runs inside the batch, so parallel orders cannot both pass. */
export function selectOverShare({ tenant, quotas }: Session, customer: string, growth: Growth): Statement<Objection>[] {
  const grown = (["intents", "bytes"] as const).filter((name) => growth[name] > 0);
  if (grown.length === 0) return [];
  const limits = grown.map((name) => ({ name, room: quotas[name] - 2 * growth[name] }));
  return readAs([selectAboveShare(tenant.id, customerKey(customer), limits)], () => [OVER_SHARE]);
}
