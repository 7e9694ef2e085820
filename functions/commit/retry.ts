// What wraps the steps of a write: running them again, and asking whether a batch has landed.
import type { Session } from "../auth/session.ts";
import { newId } from "../ids.ts";
import { Refusal } from "../refusal.ts";
import { selectCommitted } from "../store/commits.ts";
import { retrying } from "../store/retry.ts";
import { TooWide } from "./limits.ts";
import { BatchInDoubt, type Round, ValuesTaken } from "./round.ts";
import type { WriteResult } from "./write.ts";

export function untilSettled(
  { store, tenant }: Session,
  runSteps: (round: Round) => Promise<WriteResult>,
): Promise<WriteResult> {
  const commitId = newId("com");
  const taken = new Set<string>();
  let readsLess = false;
  let inDoubt: BatchInDoubt | undefined;

  async function landed(): Promise<WriteResult | undefined> {
    const found = inDoubt && (await store.db.first(selectCommitted(tenant.id, tenant.sequence, commitId)));
    return found?.sequence ? inDoubt?.resultAt(found.sequence) : undefined;
  }

  return retrying(async (isContended) => {
    for (;;) {
      try {
        // A batch in doubt can land at any time, so it is looked for before another round, and again if that is refused.
        return (await landed()) ?? (await runSteps({ commitId, isContended, taken, readsLess }));
      } catch (error) {
        if (error instanceof ValuesTaken) {
          for (const leaf of error.leaves) taken.add(leaf);
          continue;
        }
        if (error instanceof TooWide && !readsLess) {
          readsLess = true;
          continue;
        }
        if (error instanceof BatchInDoubt) inDoubt = error;
        const result = error instanceof Refusal ? await landed() : undefined;
        if (result) return result;
        throw error;
      }
    }
  });
}
