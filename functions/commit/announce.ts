// Step 7: decides the commit's events: those of what it changes, of what that affects, and their order.

import type { Store } from "../store/database.ts";
import { untilComplete } from "../store/fetch-missing.ts";
import { selectDomainToken } from "../store/tenants.ts";
import { consequences } from "./announce/consequences.ts";
import { changedUses, keysReached, type UseChange } from "./announce/key-use.ts";
import { orderEvents } from "./announce/order-events.ts";
import { type PlannedEvent, planEvents } from "./announce/plan-events.ts";
import type { Plan } from "./plan.ts";
import type { ReadSet } from "./read-set.ts";
import type { ReviewResult } from "./review.ts";
import type { Round } from "./round.ts";
import type { Draft } from "./validate.ts";
import type { Write } from "./write.ts";

/** Only a tenant that has a domain's token pays for this. One that is issued later starts from the keys as they are used then. */
async function keyUses({ db, tenant }: Store, readSet: ReadSet, plan: Plan, readsLess: boolean): Promise<UseChange[]> {
  const uses = plan.objections.length > 0 ? [] : changedUses(readSet, plan);
  if (uses.length === 0 || !(await db.first(selectDomainToken(tenant)))) return [];
  return untilComplete([readSet], () => keysReached(readSet, plan, uses, readsLess));
}

export async function announce(
  store: Store,
  readSet: ReadSet,
  draft: Draft,
  reviewed: ReviewResult,
  plan: Plan,
  { edits, dryRun }: Write,
  { readsLess }: Round,
): Promise<PlannedEvent[]> {
  const others = await untilComplete([readSet], () => consequences(readSet, draft, reviewed, readsLess));
  const keys = dryRun ? [] : await keyUses(store, readSet, plan, readsLess);
  return orderEvents(planEvents(plan, others, keys, edits.length > 0), plan.claims);
}
