// A record with its state: assigned values, reported status, learned snooping, and who refers to it.
import { isEmpty, type Members, type Value } from "../../yang/engine/data.ts";
import { parsePath } from "../../yang/engine/path.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { rewrite, valueAt } from "../../yang/engine/tree.ts";
import type { L2Node, L2Service } from "../intents/models.ts";
import type { RecordReader } from "../intents/review.ts";
import { learnedOnNode } from "../intents/snooping/learned.ts";
import { interfacesOf } from "../intents/snooping/names.ts";
import { PROTOCOLS, snoopingMember } from "../intents/snooping/protocols.ts";
import { parseReports, reportOn } from "../intents/status.ts";
import type { Store } from "../store/database.ts";
import { toKey, toPath } from "../store/keys.ts";
import { type ConfigRecord, type CutName, locationOf } from "../store/layout.ts";
import type { RecordRow } from "../store/records.ts";
import { selectReferrers } from "../store/references.ts";
import { type StoredRecord, withLeaves } from "../store/stored-record.ts";
import { toTimestamp } from "../time.ts";
import { withServiceRefs } from "./service-refs.ts";

export const operStatus = (status: string, at: number): Members => ({
  status: `ietf-vpn-common:${status}`,
  "last-change": toTimestamp(at),
});

export const operStatusOf = (node: SchemaNode): SchemaNode | undefined =>
  node.children.get("status")?.children.get("oper-status");

/** `part` is an access, by relative path, or "" for the record itself. Nothing is set where the model has no such leaf. */
export function withStatus(node: SchemaNode, members: Members, part: string, status: string, at: number): Members {
  const steps = parsePath(node, part);
  if (!operStatusOf(steps.at(-1)?.node ?? node) || valueAt(members, steps) === undefined) return members;
  return rewrite(members, parsePath(node, `${part}/status/oper-status`), () => operStatus(status, at));
}

export const withAssigned = (record: StoredRecord): ConfigRecord => ({
  ...record,
  config: withLeaves(record, record.assigned),
});

/** Only a node with learned snooping asks `reader` for anything. */
export function withState(reader: RecordReader, record: StoredRecord): ConfigRecord {
  const { node } = record;
  const { status, statusAt, report } = record.row as Partial<RecordRow>;
  const reports = parseReports(report);
  const { parts = {}, snooping } = reports;
  let config = withLeaves(record, record.assigned);
  if (status && statusAt) config = withStatus(node, config, "", status, statusAt);
  for (const part in parts) {
    const reported = reportOn(reports, part);
    if (reported) config = withStatus(node, config, part, reported.status, reported.at);
  }
  const service = snooping && !isEmpty(snooping) ? reader.record<L2Service>(record.intent) : undefined;
  if (!service) return { ...record, config };
  const value = record.config as L2Node;
  const snooper = { service, node: value, interfaces: interfacesOf(reader, { path: record.path, value }) };
  for (const protocol of PROTOCOLS) {
    const learned = learnedOnNode(snooper, snooping?.[protocol] ?? {});
    config = rewrite(config, parsePath(node, `/${snoopingMember(protocol)}/learned`), () => learned);
  }
  return { ...record, config };
}

/** The read-only leaf-lists that list referrers: for each kind of target, the kind of referrer and the leaf-list. */
const BACK_REFERENCES: Partial<Record<CutName, [CutName, string][]>> = {
  bearer: [
    ["service-circuit", "/ac-svc-ref"],
    ["bearer", "/bearer-lag-member"],
  ],
  "service-circuit": [["service-circuit", "/child-ref"]],
  "network-circuit": [["network-circuit", "/child-ref/ac-ref"]],
};

export const hasBackReferences = ({ cut }: ConfigRecord): boolean => cut.name in BACK_REFERENCES;

/** Costs round trips if there is a circuit or a bearer among the records. */
export async function withBackReferences(store: Store, stored: ConfigRecord[]): Promise<ConfigRecord[]> {
  const { db, tenant } = store;
  const records = await withServiceRefs(store, stored);
  const wanted = records.flatMap(({ path, cut }) =>
    (BACK_REFERENCES[cut.name] ?? []).map(([source]) => ({ target: toKey(path), cut: source })),
  );
  const referrers = Map.groupBy(
    await db.all(selectReferrers(tenant, wanted, 100_000)),
    ({ target, cut }) => `${toPath(target)} ${cut}`,
  );
  if (referrers.size === 0) return records;
  return records.map((record) => {
    const list = (path: string): string => path.slice(0, path.lastIndexOf("="));
    let { config } = record;
    for (const [cut, leaf] of BACK_REFERENCES[record.cut.name] ?? []) {
      // RFC 9835's child-ref has room for one node, so it lists the children on the parent's own.
      const sources = (referrers.get(`${record.path} ${cut}`) ?? [])
        .map(({ source }) => toPath(source))
        .filter((source) => cut !== "network-circuit" || list(source) === list(record.path));
      if (sources.length === 0) continue;
      config = rewrite(
        config,
        parsePath(record.node, leaf),
        () => sources.map((source) => locationOf(source).steps.at(-1)?.keys?.[0]) as Value,
      );
      const [, network, node] = record.steps.map(({ keys }) => keys?.[0]);
      if (cut === "network-circuit")
        config = {
          ...config,
          "child-ref": { ...(config["child-ref"] as Members), "node-ref": node, "network-ref": network },
        };
    }
    return { ...record, config };
  });
}
