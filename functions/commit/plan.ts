// Step 6: works out what the write comes to: the records that change, the references that move, and its own conflicts.
import type { Members } from "../../yang/engine/data.ts";
import { isSamePlacement, parsePlacement } from "../intents/placement.ts";
import type { Objection, Warning } from "../refusal.ts";
import type { Claim } from "../store/claims.ts";
import type { Holds, Reference } from "../store/holds.ts";
import type { ConfigRecord, RecordLocation } from "../store/layout.ts";
import { type Assigned, type CurrentRecord, holdsOf, sameValues } from "../store/stored-record.ts";
import { conflictsWithin, mayClash } from "./conflicts.ts";
import type { ReadSet } from "./read-set.ts";
import { successors } from "./review/successors.ts";
import type { ReviewResult } from "./review.ts";
import { type Draft, danglingTo } from "./validate.ts";
import type { Write } from "./write.ts";

export interface RecordChange {
  location: RecordLocation;
  before: CurrentRecord | undefined;
  after:
    | (ConfigRecord & { assigned: Assigned; holds: Holds; element: string | undefined; placement?: string })
    | undefined;
  /** Whether its configuration changes. */
  isEdited: boolean;
  /** False where only its claims change, which nobody outside can see. */
  isVisible: boolean;
}

export type RecordReference = Reference & { source: RecordLocation };

export interface Plan extends Omit<ReviewResult, "records"> {
  /** The part of the datastore that has been read, before the edits. */
  before: Members;
  changes: RecordChange[];
  /** The paths of the records whose claims are all in `held`, deleted ones included. */
  reviewed: ReadonlySet<string>;
  /** The added claims that must have no rival. */
  contested: Claim[];
  /** The added claims whose only new rival can be their former owner, each with that owner. */
  succeeding: Map<Claim, string>;
  links: { added: RecordReference[]; dropped: RecordReference[] };
  /** References whose targets have not been read, so that only the store can say whether they exist. */
  unresolved: RecordReference[];
}

export const unknownTarget = ({ source, at, target }: RecordReference): Warning => ({
  rule: "unknown-target",
  path: source.path + at,
  message: `This names ${target}, which does not exist yet.`,
});

const distinctTargets = (references: Reference[]): Reference[] =>
  references.length < 2
    ? references
    : [...Map.groupBy(references, ({ target }) => target).values()].map(
        (group) => group.find(({ required }) => required) ?? (group[0] as Reference),
      );

function followReferences(
  result: Plan,
  readSet: ReadSet,
  draft: Draft,
  source: RecordLocation,
  before: Reference[],
  after: Reference[],
): void {
  const keyOf = ({ target, at }: Reference): string => `${target} ${at}`;
  const [had, has] = [new Set(before.map(keyOf)), new Set(after.map(keyOf))];
  for (const reference of before) if (!has.has(keyOf(reference))) result.links.dropped.push({ ...reference, source });
  for (const reference of after) {
    const link = { ...reference, source };
    const isNew = !had.has(keyOf(reference));
    if (isNew) result.links.added.push(link);
    const target = draft.edited.get(link.target);
    if (target ? target.after : readSet.records.has(link.target)) continue;
    // An old reference to a record that is being deleted is reported on that record, with its other referrers.
    if (target && !isNew) continue;
    if (!target && !readSet.hasSubtree(link.target)) {
      if (isNew || !link.required) result.unresolved.push(link);
    } else if (link.required) result.objections.push(danglingTo(source.path + link.at, link.target));
    else result.warnings.push(unknownTarget(link));
  }
}

function changeOf(
  path: string,
  readSet: ReadSet,
  draft: Draft,
  { records }: ReviewResult,
  { announces }: Write,
): RecordChange {
  const [before, isEdited, reviewed] = [readSet.records.get(path), draft.edited.has(path), records.get(path)];
  const after = reviewed && {
    ...reviewed.record,
    assigned: reviewed.assigned,
    element: reviewed.element,
    placement: reviewed.placement,
    holds: { claims: [...reviewed.claims.values()], references: distinctTargets(reviewed.references) },
  };
  // A node with no ne-id comes to a PE, or leaves it, when the inventory changes.
  const hasMoved = (before?.row.element === null) !== (after?.element === undefined);
  const isAnnounced = before && announces?.(before, readSet.records.get(before.intent));
  const isVisible = isEdited || hasMoved || Boolean(isAnnounced) || !sameValues(before?.assigned, after?.assigned);
  return { location: (after ?? before) as RecordLocation, before, after, isEdited, isVisible };
}

export function plan(readSet: ReadSet, draft: Draft, reviewed: ReviewResult, write: Write): Plan {
  const { given, admitsClashes } = write;
  const { records, ...findings } = reviewed;
  const { claims, held } = reviewed;
  const paths = new Set([...draft.edited.keys(), ...records.keys()]);
  const touched = [...paths].map((path) => changeOf(path, readSet, draft, reviewed, write));
  const reclaimed = new Set([...claims.added, ...claims.dropped].map(({ source }) => source));
  // Others may have come to list an automatic route target since it was drawn, and an import can bring them first.
  const isImported = ({ space, source, at }: Claim): boolean =>
    space === "route-target" && Boolean(given?.has(source + at));
  const succeeding = admitsClashes ? new Map<Claim, string>() : successors(claims, held);
  const mayStand = (claim: Claim): boolean =>
    mayClash(claim) && (admitsClashes || claims.isRenewed(claim) || succeeding.has(claim));
  const contested = claims.added.filter((claim) => !claim.isKept && !isImported(claim) && !mayStand(claim));
  const isRespelt = ({ before, after }: RecordChange): boolean => (before?.row.element ?? undefined) !== after?.element;
  const isPlacedAnew = ({ before, after }: RecordChange): boolean =>
    !isSamePlacement(parsePlacement(before?.row.placement), parsePlacement(after?.placement));
  const conflicts = conflictsWithin(held, contested);
  const blamed = new Set(draft.faults.map(({ path, tag }) => path + tag));
  const isAdmitted = ({ rule, tag }: Objection): boolean =>
    Boolean(write.admitsErrors) && rule !== undefined && tag === "invalid-value";
  const broken = reviewed.objections.filter((one) => !blamed.has(one.path + one.tag) && !isAdmitted(one));
  const result: Plan = {
    ...findings,
    before: draft.before,
    reviewed: paths,
    changes: touched.filter(
      (change) => change.isVisible || reclaimed.has(change.location.path) || isRespelt(change) || isPlacedAnew(change),
    ),
    contested,
    succeeding,
    links: { added: [], dropped: [] },
    unresolved: [],
    objections: [...draft.faults, ...broken, ...conflicts.objections],
    warnings: [...reviewed.warnings, ...conflicts.warnings],
  };
  for (const { location, before, after } of touched)
    followReferences(result, readSet, draft, location, holdsOf(before).references, after?.holds.references ?? []);
  return result;
}
