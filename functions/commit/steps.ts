// The steps of a write, in their order.

import type { Session } from "../auth/session.ts";
import { untilComplete } from "../store/fetch-missing.ts";
import type { PlannedEvent } from "./announce/plan-events.ts";
import { announce } from "./announce.ts";
import { authorize } from "./authorize.ts";
import { build } from "./build.ts";
import { derive } from "./derive.ts";
import { edit } from "./edit.ts";
import { load, type StoredState } from "./load.ts";
import { type Plan, plan } from "./plan.ts";
import { noteRecheck } from "./recheck/pending.ts";
import { untilSettled } from "./retry.ts";
import { allocating } from "./review/allocate.ts";
import { type ReviewOptions, reviewOptions } from "./review/review-options.ts";
import { review } from "./review.ts";
import type { Round } from "./round.ts";
import { send } from "./send.ts";
import { planTeardowns, withTeardowns } from "./teardown.ts";
import { validate } from "./validate.ts";
import type { Write, WriteResult } from "./write.ts";

/** Steps 2 to 7. They have a function of their own, so that what only they need is freed before the batch is built. */
async function decide(
  session: Session,
  write: Write,
  { readSet, allocator }: StoredState,
  options: ReviewOptions,
  round: Round,
): Promise<[Plan, PlannedEvent[]]> {
  const draft = await untilComplete([readSet], () => validate(readSet, edit(readSet, write), write));
  authorize(session, draft);
  const reviewed = await untilComplete([readSet, allocating(allocator)], () => review(readSet, draft, options));
  const planned = plan(readSet, draft, reviewed, write);
  noteRecheck(session, write, planned);
  return [planned, await announce(session.store, readSet, draft, reviewed, planned, write, round)];
}

async function runSteps(session: Session, given: Write, round: Round): Promise<WriteResult> {
  const loaded = await load(session, given, round);
  const options = reviewOptions(session.tenant, given, round, loaded.allocator);
  const { write, guard } = await derive(session, given, loaded, options);
  const [planned, events] = await decide(session, write, loaded, options, round);
  const teardowns = await planTeardowns(session, write, loaded, planned, events, round);
  const batch = await build(session, write, loaded, planned, events, round.commitId);
  // Not awaited, so that the trees are freed while D1 works. A large write would not fit the heap otherwise.
  return send(session, withTeardowns(guard(batch, planned), teardowns));
}

export const settle = (session: Session, write: Write): Promise<WriteResult> =>
  untilSettled(session, (round) => runSteps(session, write, round));

/** Gives stored records the claims that today's rules and inventory call for. */
export const renewClaims = (session: Session, review: string[], announces?: Write["announces"]): Promise<WriteResult> =>
  settle(session, { edits: [], review, announces, skipsWarnings: true, admitsClashes: true, admitsErrors: true });
