// For a write whose edits follow from what is stored: works them out inside the round, so that one batch guards both.
import type { Edit } from "../../yang/engine/edit.ts";
import type { Session } from "../auth/session.ts";
import { selectProbed } from "../store/claims.ts";
import { selectChangedPools } from "../store/pools.ts";
import type { Batch } from "./build.ts";
import { edit } from "./edit.ts";
import type { StoredState } from "./load.ts";
import type { Plan } from "./plan.ts";
import type { ReviewOptions } from "./review/review-options.ts";
import { review } from "./review.ts";
import { validate } from "./validate.ts";
import type { Write } from "./write.ts";

export interface DerivedWrite {
  write: Write;
  /** Adds what the edits rest on to the batch. */
  guard(batch: Batch, plan: Plan): Batch;
}

export async function derive(
  { store: { tenant } }: Session,
  write: Write,
  { readSet, allocator, prefetched }: StoredState,
  options: ReviewOptions,
): Promise<DerivedWrite> {
  if (!write.derivation) return { write, guard: (batch) => batch };
  const lookAhead = (edits: Edit[]): void =>
    void review(readSet, validate(readSet, edit(readSet, { ...write, edits }), write), options);
  const { edits, conclude } = await write.derivation.derive({ readSet, allocator, prefetched, lookAhead });
  // The rules' passes make the allocator forget these draws.
  const [vacancies, pools] = [allocator.vacancies, [...allocator.used]];
  return {
    write: { ...write, edits },
    guard(batch, plan) {
      const { objections, writes, readBack } = conclude(plan, batch.growth);
      const stale = [
        ...selectChangedPools(tenant, pools),
        ...selectProbed(
          tenant,
          vacancies.map((range) => plan.claims.probe(range)),
        ),
      ];
      const { checks } = batch;
      return {
        ...batch,
        checks: { ...checks, stale: [...checks.stale, ...stale], objections: [...checks.objections, ...objections] },
        derivedWrites: writes,
        readBack,
      };
    },
  };
}
