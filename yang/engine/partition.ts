// Takes some leaves out of a tree. mergeMembers puts the two parts together again.
import { isEmpty, type Members, type Value } from "./data.ts";
import { formatStep, stepTo } from "./path.ts";
import { memoize, type SchemaNode } from "./schema.ts";
import { setChild } from "./tree.ts";

export interface Parts {
  /** The chosen nodes, under the containers and list keys that lead to them. */
  chosen: Members | undefined;
  rest: Members;
}

/** `chooseForeign` picks the containers and lists whose foreign members are chosen too. */
export function partitionBy(
  choose: (node: SchemaNode) => boolean,
  chooseForeign: (parent: SchemaNode) => boolean = () => false,
): (node: SchemaNode, members: Members) => Parts {
  const takesForeign = memoize((node: SchemaNode) => !node.type && chooseForeign(node));
  const leadsToChosen: (node: SchemaNode) => boolean = memoize(
    (node: SchemaNode) => choose(node) || takesForeign(node) || [...node.children.values()].some(leadsToChosen),
  );

  return function partition(node, members): Parts {
    const chosen: Members = {};
    let rest = members;
    for (const member in members) {
      const child = node.children.get(member);
      if (!(child ? leadsToChosen(child) : takesForeign(node))) continue;
      const value = members[member] as Value;
      let left: Value | undefined;
      if (!child || choose(child)) chosen[member] = value;
      else {
        const parts = (child.kind === "list" ? (value as Members[]) : [value as Members]).map((entry) =>
          partition(child, entry),
        );
        const taken = parts.map((part) => part.chosen).filter((part) => part !== undefined);
        if (taken.length === 0) continue;
        chosen[member] = child.kind === "list" ? taken : taken[0];
        left = child.kind === "list" ? parts.map((part) => part.rest) : parts[0]?.rest;
      }
      if (rest === members) rest = { ...members };
      if (child) setChild(rest, child, left);
      else delete rest[member];
    }
    if (isEmpty(chosen)) return { chosen: undefined, rest };
    for (const { member } of node.keys) chosen[member] = members[member];
    return { chosen, rest };
  };
}

export interface Leaf {
  node: SchemaNode;
  path: string;
  value: Value;
}

/** Every leaf and leaf-list below a container or list entry, keys aside. */
export function* leavesOf(node: SchemaNode, members: Members, path: string): Generator<Leaf> {
  for (const member in members) {
    const child = node.children.get(member);
    const value = members[member] as Value;
    if (!child || node.keys.includes(child)) continue;
    if (child.type) yield { node: child, path: `${path}/${member}`, value };
    else {
      for (const entry of child.kind === "list" ? (value as Members[]) : [value as Members]) {
        yield* leavesOf(child, entry, path + formatStep(stepTo(child, entry)));
      }
    }
  }
}
