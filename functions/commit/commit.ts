// The one write path.
import type { Session } from "../auth/session.ts";
import { untilComplete } from "../store/fetch-missing.ts";
import { allocating } from "./allocate.ts";
import { authorize } from "./authorize.ts";
import { build } from "./build.ts";
import { edit } from "./edit.ts";
import { load } from "./load.ts";
import { plan } from "./plan.ts";
import { untilSettled } from "./retry.ts";
import { review } from "./review.ts";
import { reviewOptions } from "./review-options.ts";
import { type Round, WriteRefused } from "./round.ts";
import { send } from "./send.ts";
import { validate } from "./validate.ts";
import type { Write, WriteResult } from "./write.ts";

async function runSteps(session: Session, write: Write, round: Round): Promise<WriteResult> {
  const loaded = await load(session, write, round);
  const { readSet, allocator } = loaded;
  const draft = await untilComplete([readSet], () => validate(readSet, edit(readSet, write), write));
  authorize(session, draft);
  const options = reviewOptions(session.tenant, write, round, allocator);
  const reviewed = await untilComplete([readSet, allocating(allocator)], () => review(readSet, draft, options));
  const planned = plan(readSet, draft, reviewed, write);
  const batch = await build(session, write, loaded, planned, round.commitId);
  // Not awaited, so that the trees are freed while D1 works. A large write would not fit the heap otherwise.
  return send(session, batch);
}

const settle = (session: Session, write: Write): Promise<WriteResult> =>
  untilSettled(session, (round) => runSteps(session, write, round));

/** Gives stored records the claims that today's rules and inventory call for. */
export const renewClaims = (session: Session, review: string[], announces?: Write["announces"]): Promise<WriteResult> =>
  settle(session, { edits: [], review, announces, skipsWarnings: true, admitsClashes: true });

export async function commit(session: Session, write: Write): Promise<WriteResult> {
  try {
    return await settle(session, write);
  } catch (error) {
    // Until the recheck has reached a record, a clash that it has always had looks like a new one.
    const mayBeOld = error instanceof WriteRefused && error.status === 409 && session.tenant.recheck !== null;
    if (!mayBeOld || error.reviewed.length === 0) throw error;
    await renewClaims(session, error.reviewed);
    return settle(session, write);
  }
}
