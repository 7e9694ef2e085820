// What a commit does to reported state, once its records are written.
import type { Members } from "../../yang/engine/data.ts";
import { hasNewParts, isSamePlacement, NO_PLACEMENT, parsePlacement } from "../intents/placement.ts";
import { withMoves } from "../intents/reporting.ts";
import { PROTOCOLS, type Protocol, snoopingMember } from "../intents/snooping/protocols.ts";
import { parseReports } from "../intents/status.ts";
import { type Pe, plainName } from "../pe-names.ts";
import { forbidAll, type Statement } from "../store/database.ts";
import { subtree, toKey } from "../store/keys.ts";
import { type ConfigRecord, isService, isVpnNode, type RecordLocation } from "../store/layout.ts";
import { deleteLearned } from "../store/learned.ts";
import { differs } from "../store/record-diff.ts";
import { type ReportWrite, rollUp, type SeenReports, selectStaleReports, updateReports } from "../store/status.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { rewritten } from "./write-reports.ts";

interface Change {
  location: RecordLocation;
  before: CurrentRecord | undefined;
  after: (ConfigRecord & { placement?: string }) | undefined;
}

type PeLookup = (name: string) => Pe;

const peOf = ({ config }: ConfigRecord): string => plainName(String(config["ne-id"] ?? config["vpn-node-id"]));

/** Learned snooping goes when its service stops snooping, or its node moves to another PE. */
function lapses({ location, before, after }: Change, protocol: Protocol, pe: PeLookup): boolean {
  if (!before || !after) return false;
  if (location.cut.name === "l2vpn-node")
    return peOf(before) !== peOf(after) && !pe(peOf(after)).names.includes(peOf(before));
  const member = snoopingMember(protocol);
  return differs([member], before.config, after.config) && !(after.config[member] as Members | undefined)?.enabled;
}

const forgetLearned = (tenant: string, changes: Change[], pe: PeLookup): Statement[] =>
  PROTOCOLS.flatMap((protocol) =>
    deleteLearned(
      tenant,
      protocol,
      changes.filter((change) => lapses(change, protocol, pe)).map(({ location }) => subtree(location.path)),
    ),
  );

/** Status is rolled up again where a record's placement changes, or a service gains or loses a node. */
function rollUpAgain(tenant: string, at: number, changes: Change[]): Statement[] {
  const seen: SeenReports[] = [];
  const writes: ReportWrite[] = [];
  const [services, wholes] = [new Set<string>(), new Set<string>()];
  for (const { location, before, after } of changes) {
    if (!before || !after) {
      if (isService(location)) wholes.add(location.path);
      if (isVpnNode(location)) services.add(location.intent);
      continue;
    }
    const { row } = before;
    const [old, now] = [parsePlacement(row.placement), parsePlacement(after.placement)];
    const placement = now ?? NO_PLACEMENT;
    if (isSamePlacement(old, now) && !hasNewParts(placement)) continue;
    const reports = parseReports(row.report);
    // A report changes no version, so the commit's own guards would miss one that has come since.
    seen.push({ key: row.key, version: null, revision: reports.revision ?? 0 });
    if (isVpnNode(location) || isService(location)) services.add(location.intent);
    if (row.status === null) continue;
    const write = rewritten(row, withMoves(reports, old, placement, row.reported, at), placement, at);
    writes.push(isService(location) ? { ...write, status: row.status, statusAt: row.statusAt } : write);
  }
  return [
    ...forbidAll("stale", selectStaleReports(tenant, seen)),
    ...updateReports(tenant, writes),
    ...rollUp(tenant, at, [...services.difference(wholes)].map(toKey), true),
  ];
}

export const updateStatusAfter = (tenant: string, at: number, changes: Change[], pe: PeLookup): Statement[] => [
  ...rollUpAgain(tenant, at, changes),
  ...forgetLearned(tenant, changes, pe),
];
