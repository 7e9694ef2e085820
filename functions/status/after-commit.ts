// What a commit does to reported state, once its records are written.
import type { Members } from "../../yang/engine/data.ts";
import { PROTOCOLS, type Protocol, snoopingMember } from "../intents/snooping/protocols.ts";
import { parseReports, partsOf } from "../intents/status.ts";
import { plainName } from "../pe-names.ts";
import { forbidAll, type Statement } from "../store/database.ts";
import { subtree, toKey } from "../store/keys.ts";
import { type ConfigRecord, isService, type RecordLocation } from "../store/layout.ts";
import { deleteLearned } from "../store/learned.ts";
import { differs } from "../store/record-diff.ts";
import { type ReportWrite, rollUp, type SeenReports, selectStaleReports, updateReports } from "../store/status.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { rewritten } from "./write-reports.ts";

interface Change {
  location: RecordLocation;
  before: CurrentRecord | undefined;
  after: ConfigRecord | undefined;
}

const peOf = ({ config }: ConfigRecord): string => plainName(String(config["ne-id"] ?? config["vpn-node-id"]));

/** Learned snooping goes when its service stops snooping, or its node moves to another PE. */
function lapses({ location, before, after }: Change, protocol: Protocol): boolean {
  if (!before || !after) return false;
  if (location.cut.name === "l2vpn-node") return peOf(before) !== peOf(after);
  const member = snoopingMember(protocol);
  return differs([member], before.config, after.config) && !(after.config[member] as Members | undefined)?.enabled;
}

const forgetLearned = (tenant: string, changes: Change[]): Statement[] =>
  PROTOCOLS.flatMap((protocol) =>
    deleteLearned(
      tenant,
      protocol,
      changes.filter((change) => lapses(change, protocol)).map(({ location }) => subtree(location.path)),
    ),
  );

/** Reports on accesses that are gone lapse. Status is rolled up again where a node gains or loses an access, or a service a node. */
function rollUpAgain(tenant: string, at: number, changes: Change[]): Statement[] {
  const seen: SeenReports[] = [];
  const writes: ReportWrite[] = [];
  const [services, wholes] = [new Set<string>(), new Set<string>()];
  for (const { location, before, after } of changes) {
    if (isService(location) && !(before && after)) wholes.add(location.path);
    if (!location.cut.name.endsWith("vpn-node")) continue;
    if (!before || !after) {
      services.add(location.intent);
      continue;
    }
    const [had, has] = [partsOf(before.config), new Set(partsOf(after.config))];
    if (had.length === has.size && had.every((access) => has.has(access))) continue;
    const { row } = before;
    const reports = parseReports(row.report);
    // A report changes no version, so the commit's own guards would miss one that has come since.
    seen.push({ key: row.key, version: null, revision: reports.revision ?? 0 });
    if (row.status === null) continue;
    const parts = Object.fromEntries(Object.entries(reports.parts ?? {}).filter(([access]) => has.has(access)));
    writes.push(rewritten(row, { ...reports, parts }, [...has], at));
    services.add(location.intent);
  }
  return [
    ...forbidAll("stale", selectStaleReports(tenant, seen)),
    ...updateReports(tenant, writes),
    ...rollUp(tenant, at, [...services.difference(wholes)].map(toKey), true),
  ];
}

export const updateStatusAfter = (tenant: string, at: number, changes: Change[]): Statement[] => [
  ...rollUpAgain(tenant, at, changes),
  ...forgetLearned(tenant, changes),
];
