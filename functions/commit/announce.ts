// Step 7: decides the commit's events: those of what it changes, of what that affects, and their order.
import { untilComplete } from "../store/fetch-missing.ts";
import { consequences } from "./announce/consequences.ts";
import { orderEvents } from "./announce/order-events.ts";
import { type PlannedEvent, planEvents } from "./announce/plan-events.ts";
import type { Plan } from "./plan.ts";
import type { ReadSet } from "./read-set.ts";
import type { ReviewResult } from "./review.ts";
import type { Round } from "./round.ts";
import type { Draft } from "./validate.ts";
import type { Write } from "./write.ts";

export async function announce(
  readSet: ReadSet,
  draft: Draft,
  reviewed: ReviewResult,
  plan: Plan,
  { edits }: Write,
  { readsLess }: Round,
): Promise<PlannedEvent[]> {
  const others = await untilComplete([readSet], () => consequences(readSet, draft, reviewed, readsLess));
  return orderEvents(planEvents(plan, others, edits.length > 0), plan.claims);
}
