// A plan as the statements of one atomic batch.
import { isEmpty, type Members } from "../../yang/engine/data.ts";
import { partitionSecrets } from "../../yang/engine/secrets.ts";
import type { Session } from "../auth/session.ts";
import { refusal } from "../refusal.ts";
import { forgetLearned } from "../status/after-commit.ts";
import { restateAfter } from "../status/write-reports.ts";
import { insertHeldClaims } from "../store/claims.ts";
import {
  type Author,
  advanceTenant,
  archiveRecords,
  deleteRecords,
  insertEvents,
  type RecordWrite,
  stampRecords,
  upsertRecords,
} from "../store/commits.ts";
import type { Statement } from "../store/database.ts";
import { packHolds } from "../store/holds.ts";
import { toKey } from "../store/keys.ts";
import { elementOf, locationsOn } from "../store/layout.ts";
import { deleteReferences, insertReferences } from "../store/references.ts";
import type { PlannedEvent } from "./event-order.ts";
import type { Plan, RecordChange } from "./plan.ts";
import type { Loaded } from "./workspace.ts";

const MAX_RECORD_BYTES = 1_500_000;
/** D1's rows end at 2,000,000 bytes. */
const MAX_RECORD_WITH_HOLDS_BYTES = 1_900_000;

const byteLength = (text: string | null): number =>
  text === null ? 0 : /[^\0-\x7f]/.test(text) ? new TextEncoder().encode(text).length : text.length;

const LABELS = ["vpn-name", "vpn-description", "description"];

async function toRow(
  { runtime, tenant }: Session,
  record: NonNullable<RecordChange["after"]>,
  back: number | null,
  order: number,
): Promise<RecordWrite> {
  const { path, config, cut, steps } = record;
  const { chosen, rest } = partitionSecrets(record.node, config);
  const body = JSON.stringify(rest);
  const secrets = chosen ? await runtime.vault.seal(tenant.id, JSON.stringify(chosen)) : null;
  const assigned = isEmpty(record.assigned as Members) ? null : JSON.stringify(record.assigned);
  const holds = packHolds(record.holds);
  const size = byteLength(body) + byteLength(secrets) + byteLength(assigned);
  if (
    size > MAX_RECORD_BYTES ||
    size + byteLength(holds) + 4 * path.length > MAX_RECORD_WITH_HOLDS_BYTES ||
    path.length > 4096
  ) {
    const limit =
      path.length > 4096
        ? "The path of a record may have 4096 characters"
        : "One record may hold 1.5 MB, and 1.9 MB with its claims";
    throw refusal(413, "too-big", `${limit}. Shorten it, or spread it over several.`, path.slice(0, 4096));
  }
  const name = steps.at(-1)?.keys?.join(",") ?? record.node.name;
  const label = [name, ...LABELS.map((member) => config[member] ?? "")].map((text) =>
    String(text).replaceAll("\n", " ").slice(0, 1000).toWellFormed(),
  );
  return {
    key: toKey(path),
    intent: toKey(record.intent),
    back,
    size,
    order,
    secrets,
    body,
    assigned,
    holds,
    element: elementOf(record) ?? null,
    kind: cut.kind ?? null,
    customer: cut.kind
      ? ((config["customer-name"] as string | undefined)?.slice(0, 1000).toWellFormed() ?? null)
      : null,
    label: cut.kind ? label.join("\n") : null,
  };
}

/** Every surviving record that was changed, or has a changed one below it. New ones are born stamped. */
function stamps(plan: Plan, backOf: Map<string, number>): Parameters<typeof stampRecords>[2] {
  const own = new Map(plan.changes.map((change) => [change.location.path, change]));
  const configured = new Map<string, boolean>();
  for (const { location, edited, isVisible } of plan.changes) {
    for (const { path, cut } of isVisible ? locationsOn(location.steps) : []) {
      const change = own.get(path);
      const survives = change ? change.before && change.after : cut.name !== "top";
      if (survives) configured.set(path, configured.get(path) || edited !== undefined);
    }
  }
  return [...configured].map(([path, isConfigured]) => [toKey(path), Number(isConfigured), backOf.get(path) ?? null]);
}

/** For each intent, how many of the commit's events follow its own. */
const countBack = (events: PlannedEvent[]): Map<string, number> =>
  new Map(events.map(({ head }, index) => [head.path, events.length - 1 - index]));

export interface Rows {
  records: RecordWrite[];
  growth: { intents: number; bytes: number };
}

/** Refuses a record that is too large, so a dry run makes these too. */
export async function toRows(session: Session, { changes }: Plan, events: PlannedEvent[]): Promise<Rows> {
  const backOf = countBack(events);
  const records: RecordWrite[] = [];
  let bytes = 0;
  for (const { before, after, isVisible } of changes) {
    const row =
      after && (await toRow(session, after, isVisible ? (backOf.get(after.intent) ?? null) : null, records.length));
    if (row) records.push(row);
    bytes += (row?.size ?? 0) - ((before as Loaded | undefined)?.row.size ?? 0);
  }
  const count = (action: PlannedEvent["action"]): number => events.filter((event) => event.action === action).length;
  return { records, growth: { intents: count("created") - count("deleted"), bytes } };
}

/** The first statement returns the commit's last sequence. */
export function writeStatements(
  session: Session,
  plan: Plan,
  events: PlannedEvent[],
  { records, growth }: Rows,
  author: Author,
): Statement[] {
  const { id: tenant } = session.tenant;
  const { changes, links } = plan;
  const backOf = countBack(events);
  return [
    advanceTenant(tenant, {
      events: events.length,
      configured: changes.some(({ edited }) => edited),
      at: author.at,
      intents: [growth.intents, session.quotas.intents],
      bytes: [growth.bytes, session.quotas.bytes],
    }),
    ...insertEvents(
      tenant,
      author,
      events.map(({ head, action }) => [
        backOf.get(head.path) ?? 0,
        `${head.cut.kind}.${action}`,
        toKey(head.path),
        Number(head.cut.compound ?? false),
      ]),
    ),
    ...archiveRecords(
      tenant,
      changes
        .filter(({ before, isVisible }) => before && isVisible)
        .map(({ location }) => [toKey(location.path), backOf.get(location.intent) ?? 0]),
    ),
    ...deleteRecords(
      tenant,
      changes.filter(({ after }) => !after).map(({ location }) => toKey(location.path)),
    ),
    ...upsertRecords(tenant, author.at, records),
    ...stampRecords(tenant, author.at, stamps(plan, backOf)),
    ...restateAfter(tenant, author.at, changes),
    ...forgetLearned(tenant, changes),
    ...deleteReferences(
      tenant,
      links.dropped.map(({ target, source }) => [toKey(target), source.cut.name, toKey(source.path)]),
    ),
    ...insertReferences(
      tenant,
      links.added.map(({ target, source, at }) => [toKey(target), source.cut.name, toKey(source.path), at]),
    ),
    ...plan.claims.statements(
      tenant,
      insertHeldClaims(tenant, [...new Set(plan.claims.added.map(({ source }) => source))].map(toKey)),
    ),
  ];
}
