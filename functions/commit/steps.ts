// The steps of a write, in their order.

import type { Session } from "../auth/session.ts";
import { untilComplete } from "../store/fetch-missing.ts";
import { announce } from "./announce.ts";
import { authorize } from "./authorize.ts";
import { build } from "./build.ts";
import { derive } from "./derive.ts";
import { edit } from "./edit.ts";
import { load } from "./load.ts";
import { plan } from "./plan.ts";
import { noteRecheck } from "./recheck/pending.ts";
import { untilSettled } from "./retry.ts";
import { allocating } from "./review/allocate.ts";
import { reviewOptions } from "./review/review-options.ts";
import { review } from "./review.ts";
import type { Round } from "./round.ts";
import { send } from "./send.ts";
import { planTeardowns, withTeardowns } from "./teardown.ts";
import { validate } from "./validate.ts";
import type { Write, WriteResult } from "./write.ts";

async function runSteps(session: Session, given: Write, round: Round): Promise<WriteResult> {
  const loaded = await load(session, given, round);
  const { readSet, allocator } = loaded;
  const options = reviewOptions(session.tenant, given, round, allocator);
  const { write, guard } = await derive(session, given, loaded, options);
  const draft = await untilComplete([readSet], () => validate(readSet, edit(readSet, write), write));
  authorize(session, draft);
  const reviewed = await untilComplete([readSet, allocating(allocator)], () => review(readSet, draft, options));
  const planned = plan(readSet, draft, reviewed, write);
  noteRecheck(session, write, planned);
  const events = await announce(session.store, readSet, draft, reviewed, planned, write, round);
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
