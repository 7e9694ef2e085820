// Step 5: runs the rules over the records that a write changes or disturbs.
import { ClaimChanges, rowKeyOf } from "../allocation/claims.ts";
import { REMOVAL_RULES, RULES } from "../intents/index.ts";
import { parsePlacement, placementAfter } from "../intents/placement.ts";
import type { Renames } from "../intents/renames.ts";
import type { ClaimCheck, PortCheck } from "../intents/review.ts";
import { plainName } from "../pe-names.ts";
import type { Objection, Warning } from "../refusal.ts";
import type { Claim } from "../store/claims.ts";
import { assemble, type ConfigRecord, isService } from "../store/layout.ts";
import { type CurrentRecord, holdsOf } from "../store/stored-record.ts";
import { requireWeight } from "./limits.ts";
import type { ReadSet } from "./read-set.ts";
import { changesComparedMembers, changesOnlyDescriptions } from "./review/compared.ts";
import type { ReviewOptions } from "./review/review-options.ts";
import { ReviewQueue } from "./review/review-queue.ts";
import { type LowestClaim, type ReviewedRecord, RuleContext, type Vacancy } from "./review/rule-context.ts";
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
  tentative: ReadonlyMap<string, Vacancy[]>;
  renames: Renames;
  /** By space: the lowest stored claim, where a rule relied on it. */
  lowestRead: ReadonlyMap<string, LowestClaim>;
  /** The warnings that only the store can decide. */
  claimChecks: ClaimCheck[];
  portChecks: PortCheck[];
  /** False where only descriptions change, which brings no warning about. */
  needsRules: boolean;
}

/** One write compares the nodes of this many services that it does not have whole already. */
const MAX_COMPARED_SERVICES = 200;

/** Asks for all nodes of a service, if the write changes what the rules across them read. */
function wantOtherNodes(
  readSet: ReadSet,
  draft: Draft,
  queue: ReviewQueue,
  options: ReviewOptions,
  services: string[],
): void {
  const changed = new Set<string>();
  for (const record of [
    ...readSet.records.values(),
    ...[...draft.edited.values()].flatMap(({ after }) => after ?? []),
  ]) {
    const edited = draft.edited.get(record.path);
    const isChanged = edited ? changesComparedMembers(edited) : queue.isDue(record.path);
    if (isChanged) changed.add(record.intent);
  }
  const wanted = services.filter((path) => readSet.records.has(path) && (options.thorough || changed.has(path)));
  for (const [index, path] of wanted.entries()) {
    if (!options.readsLess && options.thorough) readSet.needSubtree(path);
    else if (!options.readsLess && index < MAX_COMPARED_SERVICES) readSet.wantNodes(path);
    if (!readSet.hasNodes(path)) queue.skipped.add(path);
  }
}

function runRules(
  readSet: ReadSet,
  draft: Draft,
  queue: ReviewQueue,
  context: RuleContext,
  options: ReviewOptions,
): void {
  for (const [path, { before, after }] of draft.edited) {
    if (after) continue;
    queue.addTargets(path, []);
    REMOVAL_RULES[before?.cut.name ?? "top"]?.(context, path);
  }
  for (const [cut, rules] of RULES) {
    const units = queue.unitsOf(cut) as [ConfigRecord, ...ConfigRecord[]][];
    const services = units.flatMap(([head]) => (isService(head) ? head.path : []));
    if (services.length > 0 && !options.skipsWarnings) wantOtherNodes(readSet, draft, queue, options, services);
    for (const unit of units) {
      const [head] = unit;
      const value = unit.length > 1 ? assemble(unit, head.steps.length) : head.config;
      context.begin(unit);
      rules(context, { path: head.path, value: value as never });
      context.end();
    }
  }
  // These kinds of record have no rules.
  for (const { after } of draft.edited.values()) if (after && !context.records.has(after.path)) context.begin([after]);
  for (const path of queue.skipped) {
    const message =
      "Some checks were left out, since they would read too much for one write. A dry run has more of them, and GET /v1/warnings has all.";
    context.warn("checks-skipped", path, message);
  }
}

/** Where only descriptions change, the records keep what they had. */
function keepStored(readSet: ReadSet, draft: Draft): Map<string, ReviewedRecord> {
  const kept = [...draft.edited].map(([path, { after }]): [string, ReviewedRecord] => {
    const stored = readSet.records.get(path) as CurrentRecord;
    const { claims, references } = holdsOf(stored);
    const byRow = new Map(claims.map((claim) => [rowKeyOf(claim), claim]));
    const element = stored.row.element === null ? undefined : plainName(stored.row.element);
    return [path, { record: after as ConfigRecord, assigned: stored.assigned, claims: byRow, references, element }];
  });
  return new Map(kept);
}

function placeRecords(readSet: ReadSet, context: RuleContext, records: Map<string, ReviewedRecord>): void {
  for (const [path, reviewed] of records) {
    const { record } = reviewed;
    const stored = readSet.records.get(path);
    const before = stored && { config: stored.config, placement: parsePlacement(stored.row.placement) };
    const head = records.get(record.intent)?.record.config ?? {};
    // The records that the rules have not looked at keep what they had.
    const placement = context.records.has(path) ? placementAfter(context, record, head, before) : before?.placement;
    reviewed.placement = JSON.stringify(placement);
  }
}

export function review(readSet: ReadSet, draft: Draft, options: ReviewOptions): ReviewResult {
  requireWeight(readSet.records.size + draft.edited.size);
  options.allocator?.beginPass();
  const queue = new ReviewQueue(readSet, draft, options);
  const context = new RuleContext(readSet, draft, queue, options);
  const { dryRun, given, past, review: named } = options;
  const needsRules = Boolean(dryRun || given || past || named) || !draft.edited.values().every(changesOnlyDescriptions);
  if (needsRules) runRules(readSet, draft, queue, context, options);
  const records = needsRules ? context.records : keepStored(readSet, draft);
  placeRecords(readSet, context, records);
  const { objections, warnings, tentative, renames, lowestRead, claimChecks, portChecks } = context;

  const paths = [...new Set([...draft.edited.keys(), ...records.keys()])];
  const held = paths.flatMap((path) => [...(records.get(path)?.claims.values() ?? [])]);
  const stored = paths.flatMap((path) => holdsOf(readSet.records.get(path)).claims);
  return {
    records,
    held,
    claims: new ClaimChanges(stored, held),
    objections,
    warnings,
    tentative,
    renames,
    lowestRead,
    claimChecks,
    portChecks,
    needsRules,
  };
}
