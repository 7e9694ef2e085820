// Step 8: opens a teardown for each intent that loses something.

import { spotOf } from "../allocation/claims.ts";
import type { Session } from "../auth/session.ts";
import { writtenElementOf } from "../elements/names.ts";
import { newId } from "../ids.ts";
import { isSamePe } from "../intents/attachment.ts";
import { plainName } from "../pe-names.ts";
import { refusal } from "../refusal.ts";
import { TEARDOWN_PREFIX } from "../store/claims.ts";
import type { Statement } from "../store/database.ts";
import { untilComplete } from "../store/fetch-missing.ts";
import { toKey } from "../store/keys.ts";
import { isVpnNode } from "../store/layout.ts";
import { type CurrentRecord, holdsOf } from "../store/stored-record.ts";
import { selectChangedTerms } from "../store/teardown-terms.ts";
import { endTeardowns, withIds } from "../store/teardowns.ts";
import { hearsOfRemoval } from "../teardown/awaited.ts";
import { type Opened, openTeardowns } from "../teardown/open.ts";
import { type IntentChange, type RecordAfter, type Removal, removalOf } from "../teardown/removals.ts";
import { undoneRemovals } from "../teardown/undone.ts";
import { eventsAfterEach, type PlannedEvent } from "./announce/plan-events.ts";
import type { Batch } from "./build.ts";
import type { StoredState } from "./load.ts";
import type { Plan } from "./plan.ts";
import type { ReadSet } from "./read-set.ts";
import type { Round } from "./round.ts";
import { refuseOwnDraws, warnOfHeldBack } from "./warnings/held-back.ts";
import type { Write } from "./write.ts";

export interface PlannedTeardowns {
  /** Queries that find something once others may be awaited. */
  stale: Statement[];
  /** These go before the commit's own rows, so that a value which is held back is never free in between. */
  rows: Statement[];
}

const isSamePeIn =
  (readSet: ReadSet) =>
  (then: string, now: string): boolean =>
    isSamePe(readSet, now, then);

/** Gives the record at a path as the plan leaves it. */
function recordsAfter(readSet: ReadSet, { changes }: Plan): (path: string) => RecordAfter | undefined {
  const own = new Map(changes.map(({ location, after }) => [location.path, after]));
  return (path) => {
    const record = readSet.records.get(path);
    if (own.has(path) || !record) return own.get(path);
    return { ...record, holds: holdsOf(record), element: record.row.element ?? undefined };
  };
}

/** Of the stored intents that the plan changes. */
function changesOf(readSet: ReadSet, plan: Plan, write: Write, { readsLess }: Round): IntentChange[] {
  const { changes } = plan;
  const recordAt = recordsAfter(readSet, plan);
  const after = ({ path }: CurrentRecord): RecordAfter | undefined => recordAt(path);
  // Without edits, claims that change unseen are only being brought up to date.
  const changed = changes.filter(({ before, isVisible }) => before && (isVisible || write.edits.length > 0));
  const paths = new Set(changed.map(({ location }) => location.intent));
  const stored = Map.groupBy(paths.size > 0 ? readSet.records.values() : [], ({ intent }) => intent);
  // A deletion has to succeed, so one that is too wide goes by what it has read.
  const other = (path: string) => (readsLess ? readSet.records.get(path) : readSet.record(path));
  let byTarget: Map<string, { element: string }[]> | undefined;
  const referringPes = (path: string): string[] => {
    byTarget ??= Map.groupBy(
      readSet.records.values().flatMap((record) => {
        const element = isVpnNode(record) ? writtenElementOf(record) : null;
        return element === null ? [] : holdsOf(record).references.map(({ target }) => ({ target, element }));
      }),
      ({ target }) => target,
    );
    return byTarget.get(path)?.map(({ element }) => element) ?? [];
  };
  return [...paths].flatMap((path) => {
    const head = readSet.records.get(path);
    const nodes = stored.get(path)?.filter((record) => record !== head) ?? [];
    const hasAllNodes = readSet.hasNodes(path);
    return head
      ? [
          {
            head,
            nodes,
            hasAllNodes,
            after,
            stored: other,
            referringPes: () => referringPes(path),
            isSamePe: isSamePeIn(readSet),
          },
        ]
      : [];
  });
}

/** The removals that are not done at once. */
function openRemovals({ readSet, teardowns }: StoredState, changes: IntentChange[]): [Removal, string[]][] {
  const { filters, teardown: setting } = teardowns.terms;
  const namesOf = (element: string): string[] => teardowns.pes.get(plainName(element)) ?? readSet.pe(element).names;
  const endpoints = Object.entries(filters).map(([id, filter]) => ({ id, hears: hearsOfRemoval(filter, namesOf) }));
  return changes.flatMap((change): [Removal, string[]][] => {
    const removal = removalOf(change);
    if (!removal) return [];
    const type = `${removal.head.cut.kind}.${removal.isDeletion ? "deleted" : "updated"}`;
    const parts = [...removal.parts.values()];
    const awaited = endpoints.filter(({ hears }) => hears(type, parts)).map(({ id }) => id);
    return (setting === "reported" ? parts : awaited).length > 0 ? [[removal, awaited]] : [];
  });
}

/** What is stored can always be deleted, which opens only so many removals. */
function requireRoom({ quotas }: Session, { edits }: Write, open: number): void {
  if (open < quotas.teardowns || open === 0 || edits.every(({ operation }) => ["delete", "remove"].includes(operation)))
    return;
  const message = `The tenant has ${open} open removals, and its quota is ${quotas.teardowns}. Until some are done it can only delete. GET /v1/teardowns shows what they await.`;
  throw refusal(409, "resource-denied", message);
}

/** Adds the warnings about values that are held back to the plan. */
export async function planTeardowns(
  session: Session,
  write: Write,
  stored: StoredState,
  plan: Plan,
  events: PlannedEvent[],
  round: Round,
): Promise<PlannedTeardowns> {
  const { tenant } = session.store;
  const { readSet, allocator, teardowns } = stored;
  const { terms } = teardowns;
  const isAwaited = terms.teardown === "reported" || Object.keys(terms.filters).length > 0;
  if (plan.objections.length > 0 || events.length === 0 || (!isAwaited && terms.openTeardowns === 0))
    return { stale: [], rows: [] };
  requireRoom(session, write, terms.openTeardowns);

  const changes = changesOf(readSet, plan, write, round);
  const open = await untilComplete([readSet], () => openRemovals(stored, changes));
  const removals = open.map(([removal]) => removal);
  refuseOwnDraws(plan, allocator, removals);
  if (!write.skipsWarnings) warnOfHeldBack(session, write, stored, plan, removals);

  const laterEventsOf = eventsAfterEach(events);
  const prefix = newId(TEARDOWN_PREFIX);
  const opened = open.map(
    ([{ head, parts, values }, awaited], index): Opened => ({
      id: prefix + index.toString(36).padStart(3, "0"),
      intent: toKey(head.path),
      // An intent with no event of its own is told of by the others.
      back: laterEventsOf.get(head.path) ?? 0,
      webhooks: JSON.stringify(Object.fromEntries(awaited.map((id) => [id, 1]))),
      parts: [...parts.values()],
      values: [...values.values()],
    }),
  );
  const dropped = new Set(plan.claims.dropped.map(spotOf));
  // Of all values, only a VSI can be shown where nothing claims it.
  const unclaimed = opened.flatMap(({ values }) =>
    values.filter((one) => one.space === "vsi" && !dropped.has(spotOf(one))),
  );
  const restored = teardowns.own
    ? undoneRemovals(teardowns.own, plan.held, recordsAfter(readSet, plan), isSamePeIn(readSet))
    : [];
  return {
    stale: opened.length > 0 ? [selectChangedTerms(tenant, terms)] : [],
    rows: [
      ...openTeardowns(tenant, opened, unclaimed),
      ...(restored.length > 0 ? endTeardowns(tenant, withIds(tenant, restored)) : []),
    ],
  };
}

export const withTeardowns = (batch: Batch, { stale, rows }: PlannedTeardowns): Batch => ({
  ...batch,
  checks: { ...batch.checks, stale: [...batch.checks.stale, ...stale] },
  writes: batch.writes && { ...batch.writes, rows: [...rows, ...batch.writes.rows] },
});
