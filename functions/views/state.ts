// A record with its state: assigned values, reported status, learned snooping, and who refers to it.
import type { Members, Value } from "../../yang/engine/data.ts";
import { parsePath } from "../../yang/engine/path.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { rewrite, valueAt } from "../../yang/engine/tree.ts";
import type { L2Node } from "../intents/models.ts";
import { learnedOnNode } from "../intents/snooping/learned.ts";
import { PROTOCOLS, snoopingMember } from "../intents/snooping/protocols.ts";
import { parseReports, saidOn } from "../intents/status.ts";
import type { Store } from "../store/database.ts";
import { type Entry, withLeaves } from "../store/entries.ts";
import { toKey, toPath } from "../store/keys.ts";
import { type CutName, type Piece, placeOf } from "../store/layout.ts";
import type { RecordRow } from "../store/records.ts";
import { selectReferrers } from "../store/references.ts";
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

export const withAssigned = (entry: Entry): Piece => ({ ...entry, config: withLeaves(entry, entry.assigned) });

export function withState(entry: Entry): Piece {
  const { node } = entry;
  const { status, statusAt, report } = entry.row as Partial<RecordRow>;
  const reports = parseReports(report);
  const { parts = {}, snooping } = reports;
  let config = withLeaves(entry, entry.assigned);
  if (status && statusAt) config = withStatus(node, config, "", status, statusAt);
  for (const part in parts) {
    const said = saidOn(reports, part);
    if (said) config = withStatus(node, config, part, said.status, said.at);
  }
  for (const protocol of snooping ? PROTOCOLS : []) {
    const learned = learnedOnNode(entry.config as L2Node, snooping?.[protocol] ?? {});
    config = rewrite(config, parsePath(node, `/${snoopingMember(protocol)}/learned`), () => learned);
  }
  return { ...entry, config };
}

/** The read-only leaf-lists that mirror a reference: for each kind of target, the kind of referrer and the leaf-list. */
const MIRRORS: Partial<Record<CutName, [CutName, string][]>> = {
  bearer: [
    ["service-circuit", "/ac-svc-ref"],
    ["bearer", "/bearer-lag-member"],
  ],
  "service-circuit": [["service-circuit", "/child-ref"]],
  "network-circuit": [["network-circuit", "/child-ref/ac-ref"]],
};

export const mirrorsReferences = ({ cut }: Piece): boolean => cut.name in MIRRORS;

/** Costs round trips if there is a circuit or a bearer among the pieces. */
export async function withMirrors(store: Store, records: Piece[]): Promise<Piece[]> {
  const { db, tenant } = store;
  const pieces = await withServiceRefs(store, records);
  const wanted = pieces.flatMap(({ path, cut }) =>
    (MIRRORS[cut.name] ?? []).map(([source]): [string, string] => [toKey(path), source]),
  );
  const referrers = Map.groupBy(
    await db.flat(selectReferrers(tenant, wanted, 100_000)),
    ({ target, cut }) => `${toPath(target)} ${cut}`,
  );
  if (referrers.size === 0) return pieces;
  return pieces.map((piece) => {
    const list = (path: string): string => path.slice(0, path.lastIndexOf("="));
    let { config } = piece;
    for (const [cut, leaf] of MIRRORS[piece.cut.name] ?? []) {
      // RFC 9835's child-ref has room for one node, so it lists the children on the parent's own.
      const sources = (referrers.get(`${piece.path} ${cut}`) ?? [])
        .map(({ source }) => toPath(source))
        .filter((source) => cut !== "network-circuit" || list(source) === list(piece.path));
      if (sources.length === 0) continue;
      config = rewrite(
        config,
        parsePath(piece.node, leaf),
        () => sources.map((source) => placeOf(source).steps.at(-1)?.keys?.[0]) as Value,
      );
      const [, network, node] = piece.steps.map(({ keys }) => keys?.[0]);
      if (cut === "network-circuit")
        config = {
          ...config,
          "child-ref": { ...(config["child-ref"] as Members), "node-ref": node, "network-ref": network },
        };
    }
    return { ...piece, config };
  });
}
