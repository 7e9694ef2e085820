// What wraps the steps of a write: running them again, and asking whether a batch has landed.
import type { Session } from "../auth/session.ts";
import { newId } from "../ids.ts";
import { Refusal } from "../refusal.ts";
import { selectCommitted } from "../store/commits.ts";
import { Outage } from "../store/errors.ts";
import { retrying } from "../store/retry.ts";
import { TooWide } from "./limits.ts";
import type { WriteResult } from "./write.ts";

/** What one run of the steps knows of the runs before it. */
export interface Round {
  /** The same in every round, so that a batch can be found among the events. */
  commitId: string;
  /** An earlier round has lost a race. */
  isContended: boolean;
  /** The leaves whose tentative values have turned out to be taken. */
  taken: ReadonlySet<string>;
  /** An earlier round has read too much, so this one reads no service whole unless the edits leave no choice. */
  readsLess: boolean;
}

/** D1 reported an error, but the batch may have landed. */
export class BatchInDoubt extends Outage {
  readonly resultAt: (sequence: number) => WriteResult;

  constructor({ kind, message }: Outage, resultAt: BatchInDoubt["resultAt"]) {
    super(kind, message);
    this.resultAt = resultAt;
  }
}

/** Nothing was written, and another round will choose other values for these leaves. */
export class ValuesTaken extends Error {
  readonly leaves: string[];

  constructor(leaves: string[]) {
    super("Tentative values are taken.");
    this.leaves = leaves;
  }
}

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
