// Puts an intent back as it was at a sequence, by an ordinary write.
import type { Edit } from "../../yang/engine/edit.ts";
import type { Session } from "../auth/session.ts";
import { commit } from "../commit/commit.ts";
import type { WriteResult } from "../commit/write.ts";
import { readIntentAt } from "../events/history.ts";
import { assemble, type RecordLocation } from "../store/layout.ts";

export async function rollBack(
  session: Session,
  intent: RecordLocation,
  sequence: number,
  dryRun: boolean,
): Promise<WriteResult> {
  const then = await readIntentAt(session, intent, sequence);
  const past = new Map(
    then.flatMap(({ path, assigned }) =>
      Object.entries(assigned).map(([at, assignment]) => [path + at, assignment] as const),
    ),
  );
  const value = then.length > 0 ? assemble(then, intent.steps.length) : undefined;
  const edit: Edit = value
    ? { operation: "replace", path: intent.steps, value }
    : { operation: "remove", path: intent.steps };
  return commit(session, { edits: [edit], onlyIntent: intent.path, past, dryRun, preview: true });
}
