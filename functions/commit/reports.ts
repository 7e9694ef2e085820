// Writes what controllers say: status, and learned snooping. Neither changes configuration or an entity-tag.
import type { Report } from "../../schema/contracts/webhooks.ts";
import { formatPath } from "../../yang/engine/path.ts";
import { KINDS } from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { newId } from "../ids.ts";
import { AUTO_ESI, esiTypeOf } from "../intents/ethernet-segment.ts";
import type { Segment } from "../intents/models.ts";
import { parseReports, partsOf, type Reports, rollUpNode, type Said } from "../intents/status.ts";
import { invalid, notFound, refusal } from "../refusal.ts";
import { advanceTenant, stampRecords } from "../store/commits.ts";
import { forbid } from "../store/database.ts";
import { only, subtree, toKey } from "../store/keys.ts";
import { type Place, placeOf, placesOn } from "../store/layout.ts";
import { retrying } from "../store/retry.ts";
import { insertStatusEvent, rollUp, selectRetouched, updateReports } from "../store/status.ts";
import type { StatusDetail } from "../views/events.ts";
import { type Live, readAll } from "../views/lookup.ts";
import { readPath } from "../views/paths.ts";
import { commit } from "./commit.ts";

export interface Restated {
  entry: Live;
  reports: Reports;
  /** The access that the report was on. */
  part?: string;
}

const MAX_MARKS = 1000;

/** One status event for each intent. Throws a stale Violation if a record has moved on since it was read. */
export async function writeReports(
  session: Session,
  restated: Restated[],
  report?: StatusDetail["report"],
): Promise<void> {
  const { db, tenant } = session.store;
  const at = Date.now();
  const rows = restated.map(({ entry, reports, part }) => {
    const { row, config, cut } = entry;
    const rolled = report ? rollUpNode(reports, partsOf(config)) : { status: row.status, sequence: row.reported };
    // The status of a service that has nodes is theirs, and is rolled up below.
    const status = cut.inherited === "all" && restated.length > 1 ? row.status : rolled.status;
    return {
      entry,
      reports,
      part,
      status,
      statusAt: status === row.status ? row.statusAt : at,
      sequence: rolled.sequence,
    };
  });
  const intents = [...Map.groupBy(rows, ({ entry }) => entry.intent)].map(([path, own]) => ({
    head: placeOf(path),
    own,
  }));
  const author = { at, actor: session.actor, actorId: session.actorId, commitId: newId("com") };
  const ancestors = new Set(
    restated.flatMap(({ entry }) =>
      placesOn(entry.steps)
        .slice(1, -1)
        .map(({ path }) => toKey(path)),
    ),
  );
  const guards = selectRetouched(
    tenant,
    rows.map(({ entry: { row }, reports }) => [row.key, row.version, reports.revision ?? 0]),
  );
  const results = await db.write([
    ...guards.map((query) => forbid("stale", query)),
    advanceTenant(tenant, { events: intents.length, configured: false, at }),
    ...updateReports(
      tenant,
      rows.map(({ entry, status, statusAt, sequence, reports }) => [
        entry.row.key,
        status,
        statusAt,
        sequence,
        { ...reports, revision: (reports.revision ?? 0) + 1 },
      ]),
    ),
    ...stampRecords(
      tenant,
      at,
      [...ancestors].map((key) => [key, 0, null]),
    ),
    ...rollUp(
      tenant,
      at,
      intents.filter(({ head }) => head.cut.inherited === "all").map(({ head }) => toKey(head.path)),
      !report,
    ),
    ...intents.map(({ head, own }, index) => {
      const marks = own
        .filter(({ entry }) => entry.cut.inherited !== "all")
        .flatMap(({ entry: { path, row }, reports, part, status, statusAt }): StatusDetail["marks"] => {
          const said = part === undefined ? undefined : reports.parts?.[part];
          return [
            [path, status, statusAt, row.element],
            ...(said ? [[path + part, said.status, said.at, row.element] as StatusDetail["marks"][number]] : []),
          ];
        });
      const event = [
        intents.length - 1 - index,
        `${head.cut.kind}.status`,
        toKey(head.path),
        Number(head.cut.compound ?? false),
      ] as const;
      return insertStatusEvent(tenant, author, [...event], { report, marks: marks.length > MAX_MARKS ? [] : marks });
    }),
  ]);
  const [advanced] = results[guards.length] as { idle: string }[];
  for (const webhook of JSON.parse(advanced?.idle ?? "[]")) session.woken.add(webhook);
}

function locate(text: string): { place: Place; part: string } {
  const steps = readPath(text);
  const [path, place] = [formatPath(steps), placesOn(steps).at(-1)];
  const isAccess = steps.at(-1)?.node.name === "vpn-network-access" && steps.at(-1)?.keys;
  const isRecord = place?.path === path && (place.cut.kind || place.cut.name.endsWith("vpn-node"));
  if (!place || !(isAccess || isRecord))
    throw invalid("path: a report is on a service, a node, an access, a circuit or another intent.", path);
  return { place, part: path.slice(place.path.length) };
}

async function learnEsi(session: Session, segment: Live, text: string): Promise<void> {
  const esi = text.trim().toLowerCase();
  const config = segment.config as Segment;
  if (segment.cut.name !== "segment" || esiTypeOf(config) !== 2 || config["ethernet-segment-identifier"]) {
    throw invalid("esi: only a segment of ESI type 2 with no ESI of its own learns one from a report.", segment.path);
  }
  if (!KINDS.esi.parse(esi) || !/^02:.*:00$/.test(esi)) {
    throw invalid(
      "esi: a type-2 ESI is 02, the root bridge's MAC (6 octets), its priority (2) and 00, such as 02:00:00:5e:00:53:01:80:00:00.",
      segment.path,
    );
  }
  await commit(session, {
    edits: [],
    review: [segment.path],
    given: new Map([[segment.path + AUTO_ESI, { value: esi }]]),
  });
}

/** A report on a service speaks for all of its nodes. One that says nothing new writes nothing. */
export async function recordReport(
  session: Session,
  { path: text, sequence, status, message, esi }: Report,
): Promise<void> {
  const { place, part } = locate(text);
  const path = place.path + part;
  let unlearned = esi;
  if (sequence > session.tenant.sequence)
    throw invalid(`sequence: there is no event ${sequence} yet. The latest is ${session.tenant.sequence}.`, path);

  await retrying(async () => {
    const read = (): Promise<Live[]> =>
      readAll(session, [place.cut.inherited === "all" ? subtree(place.path) : only(place.path)]);
    let entries = await read();
    const [target] = entries;
    if (!target || (part && !partsOf(target.config).includes(part))) throw notFound(path, path);
    const saidOf = (reports: Reports): Said | undefined => (part ? reports.parts?.[part] : reports.own);
    const stored = saidOf(parseReports(target.row.report))?.sequence ?? 0;
    if (stored > sequence)
      throw refusal(409, "resource-denied", `A report on the later event ${stored} is stored already.`, path);
    if (unlearned !== undefined) {
      await learnEsi(session, target, unlearned);
      [unlearned, entries] = [undefined, await read()];
    }
    const restated = entries.map((entry) => {
      const reports = parseReports(entry.row.report);
      const old = saidOf(reports);
      const isNews =
        (old?.sequence ?? 0) <= sequence &&
        !(old?.sequence === sequence && old.status === status && old.message === message);
      const said: Said = { status, sequence, message, at: old?.status === status ? old.at : Date.now() };
      const next = part ? { ...reports, parts: { ...reports.parts, [part]: said } } : { ...reports, own: said };
      return { entry, part: part || undefined, reports: isNews ? next : reports, isNews };
    });
    if (restated.some(({ isNews }) => isNews))
      await writeReports(session, restated, { path, sequence, status, message });
  });
}
