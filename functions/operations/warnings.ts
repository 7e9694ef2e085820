// A stored intent's warnings, as they stand now.
import type { Session } from "../auth/session.ts";
import { allocating } from "../commit/allocate.ts";
import { selectWarnings } from "../commit/checks.ts";
import { load } from "../commit/load.ts";
import { plan } from "../commit/plan.ts";
import { review } from "../commit/review.ts";
import type { Draft } from "../commit/validate.ts";
import type { Write } from "../commit/write.ts";
import { notFound, type Warning } from "../refusal.ts";
import { untilComplete } from "../store/fetch-missing.ts";
import type { RecordLocation } from "../store/layout.ts";

export async function warningsOf(session: Session, { path, steps }: RecordLocation): Promise<Warning[]> {
  const write: Write = { edits: [], review: [path], target: steps };
  const { readSet, allocator } = await load(session, write);
  if (!readSet.records.has(path)) throw notFound(path, path);
  const unchanged: Draft = { before: {}, edited: new Map(), faults: [] };
  const options = { ...write, asn: session.tenant.asn, allocator };
  const reviewed = await untilComplete([readSet, allocating(allocator)], () => review(readSet, unchanged, options));
  const planned = plan(readSet, unchanged, reviewed, write);
  return [...planned.warnings, ...(await session.store.db.all(selectWarnings(session.tenant.id, planned)))];
}
