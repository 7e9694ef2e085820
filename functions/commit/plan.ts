// What a reviewed write comes to: the records that change, the claims and references that move, and its own conflicts.

import { ClaimChanges, isRival, spotOf } from "../allocation/claims.ts";
import { CONFLICTS } from "../intents/rules.ts";
import type { Objection, Warning } from "../refusal.ts";
import type { Claim, ClaimRow } from "../store/claims.ts";
import type { Holds, Reference } from "../store/holds.ts";
import { type ConfigRecord, locationOf, type RecordLocation } from "../store/layout.ts";
import type { Assigned } from "../store/stored-record.ts";
import { type Draft, danglingTo, type Edited } from "./draft.ts";
import type { Ledger, Stored } from "./ledger.ts";
import type { Reviewer } from "./reviewer.ts";

export interface RecordChange {
  location: RecordLocation;
  before: Stored | undefined;
  after: (ConfigRecord & { assigned: Assigned; holds: Holds }) | undefined;
  /** Set if its configuration changes. */
  edited: Edited | undefined;
  /** False where only its claims change, which nobody outside can see. */
  isVisible: boolean;
}

export type Link = Reference & { source: RecordLocation };

export interface Plan {
  changes: RecordChange[];
  claims: ClaimChanges;
  /** All claims of the reviewed records. */
  held: Claim[];
  /** The added claims that must have no rival. */
  contested: Claim[];
  links: { added: Link[]; dropped: Link[] };
  /** References whose targets have not been read, so that only the store can say whether they exist. */
  unresolved: Link[];
  objections: Objection[];
  warnings: Warning[];
}

const spaceName = (space: string): string => space.split("/", 1)[0] ?? "";

export function conflict(claim: Claim, rival: ClaimRow): Objection {
  const [rule, noun] = CONFLICTS[spaceName(claim.space)] ?? ["in-use", "The value"];
  const [path, holder] = [claim.source + claim.at, locationOf(rival.source).intent];
  const scope = claim.space.slice(spaceName(claim.space).length + 1);
  const where = rival.source + rival.at;
  if (claim.mode === "agreed") {
    const message = `${noun} ${claim.value} differs from ${rival.value} at ${where}. Accesses on one Ethernet segment must agree; change them in one request.`;
    return { rule, path, tag: "invalid-value", appTag: rule, message, holders: [holder] };
  }
  const location =
    scope === "" || scope.startsWith("/")
      ? ""
      : spaceName(claim.space) === "pseudowire"
        ? ` between ${decodeURIComponent(scope)}`
        : ` on ${scope}`;
  const message = `${noun} ${claim.value}${location} is in use at ${where}. Choose another, or release it there.`;
  return { rule, path, tag: "in-use", appTag: rule, message, holders: [holder], value: claim.value };
}

export const sharedTarget = (claim: Claim, rival: ClaimRow): Warning => ({
  rule: "route-target-shared",
  path: claim.source + claim.at,
  message: `The route target ${claim.value} is also used by ${rival.owner}. That is an extranet, or a leak.`,
});

export const unknownTarget = ({ source, at, target }: Link): Warning => ({
  rule: "unknown-target",
  path: source.path + at,
  message: `This names ${target}, which does not exist yet.`,
});

/** Clashes among the write's own records. */
function findRivals(plan: Plan): void {
  const added = new Set(plan.contested);
  const groups = Map.groupBy(
    plan.held.filter(({ mode }) => mode !== "note"),
    (claim) => (claim.mode === "agreed" ? claim.space : spotOf(claim)),
  );
  for (const group of groups.values()) {
    const first = group.find((claim) => !added.has(claim)) ?? (group[0] as Claim);
    const other = group.find((claim) => isRival(first, claim));
    for (const claim of other ? group : []) {
      const rival = isRival(claim, first) ? first : (other as Claim);
      if (claim.mode === "shared") plan.warnings.push(sharedTarget(claim, rival));
      else if (added.has(claim) && !(rival === other && rival.mode === claim.mode && added.has(rival)))
        plan.objections.push(conflict(claim, rival));
    }
  }
}

const distinctTargets = (references: Reference[]): Reference[] =>
  references.length < 2
    ? references
    : [...Map.groupBy(references, ({ target }) => target).values()].map(
        (group) => group.find(({ required }) => required) ?? (group[0] as Reference),
      );

function followReferences(
  plan: Plan,
  ledger: Ledger,
  draft: Draft,
  source: RecordLocation,
  before: Reference[],
  after: Reference[],
): void {
  const keyOf = ({ target, at }: Reference): string => `${target} ${at}`;
  const [had, has] = [new Set(before.map(keyOf)), new Set(after.map(keyOf))];
  for (const reference of before) if (!has.has(keyOf(reference))) plan.links.dropped.push({ ...reference, source });
  for (const reference of after) {
    const link = { ...reference, source };
    const isNew = !had.has(keyOf(reference));
    if (isNew) plan.links.added.push(link);
    const target = draft.edited.get(link.target);
    if (target ? target.after : ledger.records.has(link.target)) continue;
    // An old reference to a record that is being deleted is reported on that record, with its other referrers.
    if (target && !isNew) continue;
    if (!target && !ledger.hasSubtree(link.target)) {
      if (isNew || !link.required) plan.unresolved.push(link);
    } else if (link.required) plan.objections.push(danglingTo(source.path + link.at, link.target));
    else plan.warnings.push(unknownTarget(link));
  }
}

export function makePlan(ledger: Ledger, draft: Draft, reviewer: Reviewer, given?: ReadonlyMap<string, unknown>): Plan {
  const records = [...new Set([...draft.edited.keys(), ...reviewer.reviewed.keys()])].map((path): RecordChange => {
    const [before, edited, reviewed] = [ledger.records.get(path), draft.edited.get(path), reviewer.reviewed.get(path)];
    const holds = reviewed && {
      claims: [...reviewed.claims.values()],
      references: distinctTargets(reviewed.references),
    };
    const after = reviewed && holds && { ...reviewed.record, assigned: reviewed.assigned, holds };
    const sameValues = (a: Assigned = {}, b: Assigned = {}): boolean =>
      Object.keys({ ...a, ...b }).every((at) => a[at]?.value === b[at]?.value && a[at]?.pool === b[at]?.pool);
    return {
      location: (after ?? before) as RecordLocation,
      before,
      after,
      edited,
      isVisible: edited !== undefined || !sameValues(before?.assigned, after?.assigned),
    };
  });
  const held = records.flatMap(({ after }) => after?.holds.claims ?? []);
  const claims = new ClaimChanges(
    records.flatMap(({ before }) => before?.holds.claims ?? []),
    held,
  );
  const reclaimed = new Set([...claims.added, ...claims.dropped].map(({ source }) => source));
  const changes = records.filter(({ location, isVisible }) => isVisible || reclaimed.has(location.path));
  const blamed = new Set(draft.faults.map(({ path, tag }) => path + tag));
  const objections = [...draft.faults, ...reviewer.objections.filter(({ path, tag }) => !blamed.has(path + tag))];
  // Others may have come to list an automatic route target since it was drawn, and an import can bring them first.
  const contested = claims.added.filter(
    ({ space, source, at }) => !(space === "route-target" && given?.has(source + at)),
  );
  const plan: Plan = {
    changes,
    claims,
    held,
    contested,
    links: { added: [], dropped: [] },
    unresolved: [],
    objections,
    warnings: [...reviewer.warnings],
  };
  findRivals(plan);
  for (const { location, before, after } of records) {
    followReferences(plan, ledger, draft, location, before?.holds.references ?? [], after?.holds.references ?? []);
  }
  return plan;
}
