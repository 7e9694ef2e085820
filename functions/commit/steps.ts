// The steps of a write, in their order.

import type { Session } from "../auth/session.ts";
import { untilComplete } from "../store/fetch-missing.ts";
import { allocating } from "./allocate.ts";
import { authorize } from "./authorize.ts";
import { build } from "./build.ts";
import { mayClash } from "./conflicts.ts";
import { consequences } from "./consequences.ts";
import { edit } from "./edit.ts";
import { load } from "./load.ts";
import { orderEvents } from "./order-events.ts";
import { type Plan, plan } from "./plan.ts";
import { planEvents } from "./plan-events.ts";
import { untilSettled } from "./retry.ts";
import { review } from "./review.ts";
import { reviewOptions } from "./review-options.ts";
import { RecheckPending, type Round } from "./round.ts";
import { send } from "./send.ts";
import { planTeardowns, withTeardowns } from "./teardown.ts";
import { validate } from "./validate.ts";
import type { Write, WriteResult } from "./write.ts";

/** A record that the recheck has not reached may hold a port or a circuit without a claim that shows it. */
function mindRecheck({ tenant }: Session, write: Write, { contested, warnings }: Plan): void {
  const claim = tenant.recheck !== null && contested.find(mayClash);
  if (!claim) return;
  if (write.stopsForRecheck) throw new RecheckPending();
  const message =
    "The tenant's intents are being rechecked, so a conflict with one of them may have been missed. Look at GET /v1/warnings once GET /v1/tenant no longer says rechecking.";
  warnings.push({ rule: "checks-skipped", path: claim.source + claim.at, message });
}

async function runSteps(session: Session, write: Write, round: Round): Promise<WriteResult> {
  const loaded = await load(session, write, round);
  const { readSet, allocator } = loaded;
  const draft = await untilComplete([readSet], () => validate(readSet, edit(readSet, write), write));
  authorize(session, draft);
  const options = reviewOptions(session.tenant, write, round, allocator);
  const reviewed = await untilComplete([readSet, allocating(allocator)], () => review(readSet, draft, options));
  const planned = plan(readSet, draft, reviewed, write);
  mindRecheck(session, write, planned);
  const others = await untilComplete([readSet], () => consequences(readSet, draft, reviewed, round.readsLess));
  const events = orderEvents(planEvents(planned, others, write.edits.length > 0), planned.claims);
  const teardowns = await planTeardowns(session, write, loaded, planned, events);
  const batch = await build(session, write, loaded, planned, events, round.commitId);
  // Not awaited, so that the trees are freed while D1 works. A large write would not fit the heap otherwise.
  return send(session, withTeardowns(batch, teardowns));
}

export const settle = (session: Session, write: Write): Promise<WriteResult> =>
  untilSettled(session, (round) => runSteps(session, write, round));

/** Gives stored records the claims that today's rules and inventory call for. */
export const renewClaims = (session: Session, review: string[], announces?: Write["announces"]): Promise<WriteResult> =>
  settle(session, { edits: [], review, announces, skipsWarnings: true, admitsClashes: true, admitsErrors: true });
