// Step 9: turns a plan into the statements of one atomic batch.
import { MAX_FAULTS } from "../../yang/engine/decode.ts";
import type { Edit } from "../../yang/engine/edit.ts";
import { parsePath } from "../../yang/engine/path.ts";
import { valueAt } from "../../yang/engine/tree.ts";
import type { Session } from "../auth/session.ts";
import type { Objection } from "../refusal.ts";
import { updateStatusAfter } from "../status/after-commit.ts";
import {
  type Advanced,
  type Author,
  advanceTenant,
  archiveRecords,
  deleteRecords,
  type RecordWrite,
  type Stamp,
  stampRecords,
  upsertRecords,
} from "../store/commits.ts";
import { requireSendable, type Statement } from "../store/database.ts";
import { toKey } from "../store/keys.ts";
import { locationsOn, ROOT } from "../store/layout.ts";
import { addLoads } from "../store/pe-lookup.ts";
import { deleteReferences, insertReferences, type ReferenceWrite } from "../store/references.ts";
import { type EventsAfter, eventsAfterEach, type PlannedEvent } from "./announce/plan-events.ts";
import { selectObjections, selectStale, selectTaken } from "./build/checks.ts";
import { eventStatements, historyBytesOf } from "./build/event-rows.ts";
import { impactOf } from "./build/impact.ts";
import { loadChanges } from "./build/port-loads.ts";
import { previewOf } from "./build/preview.ts";
import { toRow } from "./build/rows.ts";
import { isSetBy } from "./edit.ts";
import type { StoredState } from "./load.ts";
import type { Plan, RecordReference } from "./plan.ts";
import { refusedRules } from "./review/review-options.ts";
import { type StoreWarnings, storeWarnings, withRenumbered } from "./warnings/store-warnings.ts";
import type { Write, WriteResult } from "./write.ts";

export interface Batch {
  /** What is wrong whatever the store holds. */
  objections: Objection[];
  checks: {
    stale: Statement[];
    objections: Statement<Objection>[];
    taken: Statement<string>[];
  };
  warnings: StoreWarnings;
  /** The warnings that refuse it, if it brings one about. */
  refused: string[];
  /** The stored records that it edits or disturbs. */
  reviewed: string[];
  /** The records whose configuration it changes. */
  edited: string[];
  /** Of the counters that have quotas. */
  growth: { intents: number; bytes: number; history: number };
  /** Absent for a dry run, and where nothing changes. */
  writes: { advance: Statement<Advanced>[]; rows: Statement[] } | undefined;
  /** Queries that run after the writes. */
  readBack?: Statement[];
  /** What a derivation writes after `writes`. */
  derivedWrites?: Statement[];
  /** Set if configuration changes. */
  modifiedAt: number | undefined;
  /** As it stands before the store has answered. */
  result: Omit<WriteResult, "warnings">;
}

/** A dangling leafref that the edits did not set has lost its target to them, and creating the target is no advice. */
function blameRemoval(objection: Objection, edits: Edit[]): Objection {
  const { path, tag, appTag } = objection;
  if (tag !== "data-missing" || appTag !== "instance-required" || isSetBy(edits, parsePath(ROOT, path)))
    return objection;
  const message = `This removes what is still referred to by ${path}. Change or delete the referrer first, or in the same request.`;
  return { ...objection, message, holders: [path] };
}

/** Every surviving record that was changed, or has a changed one below it. New ones are inserted with their stamps. */
function stampsOf({ changes }: Plan, eventsAfter: EventsAfter): Stamp[] {
  const own = new Map(changes.map((change) => [change.location.path, change]));
  const stamped = new Map<string, boolean>();
  for (const { location, isEdited, isVisible } of changes) {
    for (const { path, cut } of isVisible ? locationsOn(location.steps) : []) {
      const change = own.get(path);
      const survives = change ? change.before && change.after : cut.name !== "top";
      if (survives) stamped.set(path, stamped.get(path) || isEdited);
    }
  }
  return [...stamped].map(([path, configured]) => ({
    key: toKey(path),
    configured,
    back: eventsAfter.get(path) ?? null,
  }));
}

const toReference = ({ target, source, at }: RecordReference): ReferenceWrite => ({
  target: toKey(target),
  cut: source.cut.name,
  source: toKey(source.path),
  at,
});

function writeRows(
  tenant: string,
  { readSet }: StoredState,
  plan: Plan,
  events: PlannedEvent[],
  eventsAfter: EventsAfter,
  records: RecordWrite[],
  author: Author,
): Statement[] {
  const { changes, links, claims } = plan;
  const announced = eventStatements(tenant, author, events, claims);
  const replaced = changes
    .filter(({ before, isVisible }) => before && isVisible)
    .map(({ location }) => ({ key: toKey(location.path), back: eventsAfter.get(location.intent) ?? 0 }));
  const deleted = changes.filter(({ after }) => !after).map(({ location }) => toKey(location.path));
  return [
    ...announced.beforeClaims,
    ...archiveRecords(tenant, replaced),
    ...deleteRecords(tenant, deleted),
    ...upsertRecords(tenant, author.at, records),
    ...stampRecords(tenant, author.at, stampsOf(plan, eventsAfter)),
    ...updateStatusAfter(tenant, author.at, changes, (name) => readSet.pe(name)),
    ...deleteReferences(tenant, links.dropped.map(toReference)),
    ...insertReferences(tenant, links.added.map(toReference)),
    ...claims.statements(tenant),
    ...announced.afterClaims,
    ...addLoads(tenant, [...loadChanges(claims).values()]),
  ];
}

export async function build(
  session: Session,
  write: Write,
  stored: StoredState,
  plan: Plan,
  ordered: PlannedEvent[],
  commitId: string,
): Promise<Batch> {
  const {
    tenant: { id: tenant },
    quotas,
    actor,
    actorId,
  } = session;
  const author = { at: Date.now(), actor, actorId, commitId };
  const objections = [
    ...(write.faults ?? []),
    ...plan.objections.slice(0, MAX_FAULTS).map((objection) => blameRemoval(objection, write.edits)),
  ];
  const refused = plan.needsRules ? refusedRules(session.tenant, write) : [];
  const events = objections.length > 0 ? [] : ordered;
  // A client's write that changes nothing writes nothing, even where the claims of an older release could be renewed.
  const isWritten =
    events.length > 0 || (objections.length === 0 && plan.changes.length > 0 && write.edits.length === 0);
  const eventsAfter = eventsAfterEach(events);
  const count = (action: PlannedEvent["action"]): number => events.filter((event) => event.action === action).length;
  const growth = { intents: count("created") - count("deleted"), bytes: 0, history: 0 };
  for (const event of events) growth.history += historyBytesOf(event);

  // A dry run makes the rows too, since that is where a record that is too large is refused.
  const records: RecordWrite[] = [];
  for (const { before, after, isVisible } of isWritten ? plan.changes : []) {
    const back = isVisible ? eventsAfter.get(after?.intent ?? "") : undefined;
    const row = after && (await toRow(session, after, back ?? null, records.length));
    if (row) records.push(row);
    growth.bytes += (row?.size ?? 0) - (before?.row.size ?? 0);
  }

  // What is removed only moves into history, so a tenant whose history is full can still delete.
  const isRemoval = records.reduce((bytes, { size }) => bytes + size, 0) <= -growth.bytes;
  const configured = plan.changes.some(({ isEdited }) => isEdited);
  const advance = {
    events: events.length,
    configured,
    admitsClashes: write.admitsClashes ?? false,
    at: author.at,
    intents: { by: growth.intents, quota: quotas.intents },
    bytes: { by: growth.bytes, quota: quotas.bytes },
    history: { by: growth.history, quota: isRemoval ? Number.MAX_SAFE_INTEGER : quotas.history },
  };
  const writes = isWritten
    ? {
        advance: advanceTenant(tenant, advance),
        rows: writeRows(tenant, stored, plan, events, eventsAfter, records, author),
      }
    : undefined;
  const checks = {
    stale: selectStale(tenant, stored, plan),
    objections: selectObjections(tenant, plan),
    taken: selectTaken(tenant, plan),
  };
  if (write.dryRun && writes) requireSendable([...checks.stale, ...checks.objections, ...writes.rows]);
  const warnings = storeWarnings(
    write.skipsWarnings ? undefined : session.tenant,
    stored.readSet,
    plan,
    write.dryRun || refused.length > 0,
  );
  return {
    objections,
    checks,
    warnings: withRenumbered(warnings, session.tenant, stored.readSet, plan),
    refused,
    reviewed: [...plan.reviewed].filter((path) => stored.readSet.records.has(path)),
    edited: plan.changes.filter(({ isEdited }) => isEdited).map(({ location }) => location.path),
    growth,
    writes: write.dryRun ? undefined : writes,
    modifiedAt: configured ? author.at : undefined,
    result: {
      version: stored.version,
      existed: valueAt(plan.before, write.target ?? []) !== undefined,
      preview:
        write.dryRun || write.preview
          ? { ...previewOf(events), impact: await impactOf(session.store, stored.readSet, events) }
          : undefined,
    },
  };
}
