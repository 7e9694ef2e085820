// Step 5: runs the rules over the records that a write changes or disturbs.
import { ClaimChanges } from "../allocation/claims.ts";
import { RULES } from "../intents/index.ts";
import type { Objection, Warning } from "../refusal.ts";
import type { Claim, ClaimRange } from "../store/claims.ts";
import { assemble, type ConfigRecord } from "../store/layout.ts";
import { holdsOf } from "../store/stored-record.ts";
import { requireWeight } from "./limits.ts";
import type { ReadSet } from "./read-set.ts";
import { ReviewQueue } from "./review-queue.ts";
import { type LowestClaim, type ReviewedRecord, type ReviewOptions, RuleContext } from "./rule-context.ts";
import type { Draft } from "./validate.ts";

export interface ReviewResult {
  records: ReadonlyMap<string, ReviewedRecord>;
  /** All that those records claim. */
  held: Claim[];
  /** What that adds to the stored claims, and what it takes from them. */
  claims: ClaimChanges;
  objections: Objection[];
  warnings: Warning[];
  /** By leaf: what must be vacant for it to have its tentative value. */
  tentative: ReadonlyMap<string, ClaimRange[]>;
  /** By space: the lowest stored claim, where a rule relied on it. */
  lowestRead: ReadonlyMap<string, LowestClaim>;
}

export function review(readSet: ReadSet, draft: Draft, options: ReviewOptions): ReviewResult {
  requireWeight(readSet.records.size + draft.edited.size);
  options.allocator?.beginPass();
  const queue = new ReviewQueue(readSet, draft, options.review);
  const context = new RuleContext(readSet, draft, queue, options);
  for (const [path, { after }] of draft.edited) if (!after) queue.addTargets(path, []);
  for (const [cut, rules] of RULES) {
    for (const unit of queue.unitsOf(cut)) {
      const [head] = unit as [ConfigRecord];
      const value = unit.length > 1 ? assemble(unit, head.steps.length) : head.config;
      context.begin(unit);
      rules(context, { path: head.path, value: value as never });
      context.end();
    }
  }
  const { records, objections, warnings, tentative, lowestRead } = context;
  // These kinds of record have no rules.
  for (const { after } of draft.edited.values()) if (after && !records.has(after.path)) context.begin([after]);

  const paths = [...new Set([...draft.edited.keys(), ...records.keys()])];
  const held = paths.flatMap((path) => [...(records.get(path)?.claims.values() ?? [])]);
  const stored = paths.flatMap((path) => holdsOf(readSet.records.get(path)).claims);
  return { records, held, claims: new ClaimChanges(stored, held), objections, warnings, tentative, lowestRead };
}
