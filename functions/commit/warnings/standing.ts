// The warnings that stored records have, as things stand: the steps of a write that edits nothing, up to its plan.

import type { Session } from "../../auth/session.ts";
import type { Objection, Warning } from "../../refusal.ts";
import { untilComplete } from "../../store/fetch-missing.ts";
import { selectObjections } from "../build/checks.ts";
import { TooWide } from "../limits.ts";
import { load } from "../load.ts";
import { plan } from "../plan.ts";
import { allocating } from "../review/allocate.ts";
import { reviewOptions } from "../review/review-options.ts";
import { review } from "../review.ts";
import type { Draft } from "../validate.ts";
import type { Write } from "../write.ts";
import { warnOfHeldBack } from "./held-back.ts";
import { storeWarnings, toWarning } from "./store-warnings.ts";

/** What would refuse the record if it were written today. It may also have kept the recheck from renewing its claims. */
const asWarning = ({ rule = "checks-skipped", path, message }: Objection): Warning => ({ rule, path, message });

/** A service's record stands for all of its nodes, unless they are too many to read. */
export async function standingWarnings(session: Session, paths: string[], readsLess = false): Promise<Warning[]> {
  try {
    const write: Write = { edits: [], review: paths, dryRun: true, admitsClashes: true };
    const loaded = await load(session, write, { readsLess });
    const { readSet, allocator } = loaded;
    const unchanged: Draft = { before: {}, edited: new Map(), faults: [] };
    const options = reviewOptions(session.tenant, write, { readsLess }, allocator);
    const reviewed = await untilComplete([readSet, allocating(allocator)], () => review(readSet, unchanged, options));
    const planned = plan(readSet, unchanged, reviewed, write);
    if (loaded.teardowns.terms.openTeardowns > 0) warnOfHeldBack(session, write, loaded, planned, []);
    const { queries, judge } = storeWarnings(session.tenant, readSet, planned, true);
    const [answers, objections] = await session.store.db.batch([queries, selectObjections(session.tenant.id, planned)]);
    return [...judge(answers).map(toWarning), ...[...planned.objections, ...objections].map(asWarning)];
  } catch (error) {
    if (error instanceof TooWide && !readsLess) return standingWarnings(session, paths, true);
    throw error;
  }
}
