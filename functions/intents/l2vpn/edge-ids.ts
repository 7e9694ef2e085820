// VE IDs (RFC 4761) and CE IDs (RFC 6624). Nodes share one only if the accesses that carry it share a redundancy group.
import { encodeKey } from "../../../yang/engine/path.ts";
import { accessesOf, distinct, type L2Access, type L2Node, type Placed } from "../models.ts";
import type { Review } from "../review.ts";

/** One node's use of one ID. */
interface EdgeId {
  space: "ve-id" | "ce-id";
  id: number;
  node: string;
  at: string;
  groups: string[];
}

const keyOf = ({ space, id }: EdgeId): string => `${space} ${id}`;

function edgeIdsOf(node: Placed<L2Node>): EdgeId[] {
  const found = new Map<string, EdgeId>();
  const add = (space: EdgeId["space"], id: number | undefined, at: string, groups: string[]): void => {
    if (id === undefined) return;
    const use = { space, id, node: node.path, at, groups };
    const first = found.get(keyOf(use)) ?? use;
    found.set(keyOf(use), { ...first, groups: distinct([...first.groups, ...groups]) });
  };
  const own = node.value["signaling-option"]?.["vpls-instance"]?.["vpls-edge-id"];
  add("ve-id", own, `${node.path}/signaling-option/vpls-instance/vpls-edge-id`, []);
  for (const { path, value } of accessesOf<L2Access>(node)) {
    const groups = (value.group ?? []).map((group) => group["group-id"]);
    add("ve-id", value["vpls-instance"]?.["vpls-edge-id"] ?? own, path, groups);
    add("ce-id", value["ce-id"], path, groups);
  }
  return [...found.values()];
}

export function holdEdgeIds(review: Review, service: string, nodes: Placed<L2Node>[]): void {
  const uses = nodes.flatMap(edgeIdsOf);
  // Which of a node's groups it has in common with the others shows only among all of them.
  if (uses.some(({ groups }) => groups.length > 0)) review.needWhole(service);
  for (const sharers of Map.groupBy(uses, keyOf).values()) {
    const named = sharers.flatMap(({ groups }) => groups);
    const members = Map.groupBy(named, (group) => group);
    const sizeOf = (group: string): number => members.get(group)?.length ?? 0;
    for (const { space, id, node, at, groups } of sharers) {
      // If a group has them all, each picks that one, and they are one owner.
      const [widest] = groups.toSorted().sort((a, b) => sizeOf(b) - sizeOf(a));
      const owner = widest === undefined ? node : `/group=${encodeKey(widest)}`;
      review.claim({ space, scope: service, value: id, at, mode: "exclusive", owner });
    }
  }
}
