// Reading and rewriting one place in a tree. A rewrite copies the way down to it and shares the rest.
import { entryId, IMPLIED_AUTO, isEmpty, isMembers, type Members, READ_BACK_AUTO, textOf, type Value } from "./data.ts";
import { mergeForeign } from "./foreign.ts";
import type { Path, Step } from "./path.ts";
import type { SchemaNode } from "./schema.ts";

export function indexOfEntry(entries: Value[], { node, keys = [] }: Step): number {
  const id = keys.map(textOf).join("\0");
  return entries.findIndex((entry) => entryId(node, entry) === id);
}

function childValue(parent: Value | undefined, step: Step): Value | undefined {
  const value = isMembers(parent) ? parent[step.node.member] : undefined;
  return step.keys && value ? (value as Value[])[indexOfEntry(value as Value[], step)] : value;
}

export const valueAt = (tree: Members, path: Path): Value | undefined =>
  path.reduce<Value | undefined>(childValue, tree);

/** An entry that holds only its keys, or an empty container. */
export const skeletonOf = ({ node, keys = [] }: Step): Members =>
  Object.fromEntries(node.keys.map((key, index) => [key.member, keys[index]]));

/** Sets or removes a child in place. A child evicts the rival cases of its choices (RFC 7950, 7.9.6). */
export function setChild(members: Members, node: SchemaNode, value: Value | undefined): void {
  const vacant =
    value === undefined ||
    (Array.isArray(value) ? value.length === 0 : node.isNonPresence && isEmpty(value as Members));
  if (vacant) return void delete members[node.member];
  members[node.member] = value;
  for (const chosen of node.cases) {
    for (const other of chosen.choice.cases) {
      if (other !== chosen) for (const { member } of other.nodes) if (member in members) delete members[member];
    }
  }
}

/** Replaces the value at `path` with what `change` returns; undefined removes it. Missing ancestors are created. */
export function rewrite(tree: Members, path: Path, change: (old: Value | undefined) => Value | undefined): Members {
  const [step, ...rest] = path;
  if (!step) return (change(tree) as Members | undefined) ?? {};
  const old = childValue(tree, step);
  const value = rest.length > 0 ? rewrite((old as Members | undefined) ?? skeletonOf(step), rest, change) : change(old);
  const result = { ...tree };
  if (step.keys) {
    const entries = (tree[step.node.member] as Value[] | undefined) ?? [];
    const index = old === undefined ? entries.length : entries.indexOf(old);
    setChild(result, step.node, entries.toSpliced(index, 1, ...(value === undefined ? [] : [value])) as Value);
  } else setChild(result, step.node, value);
  return result;
}

/** Merges the members of two containers or list entries (RFC 6241, 7.2). Lists merge by key. */
export function mergeMembers(node: SchemaNode, base: Members, addition: Members): Members {
  const result = { ...base };
  for (const member in addition) {
    const child = node.children.get(member);
    const value = addition[member] as Value;
    if (value === READ_BACK_AUTO) continue;
    if (child) setChild(result, child, mergeChild(child, result[member], value));
    else result[member] = mergeForeign(result[member], value);
  }
  return result;
}

/** Merges two values of one node: for a list or leaf-list, two arrays. */
export function mergeChild(node: SchemaNode, base: Value | undefined, addition: Value): Value {
  if (base === undefined || node.kind === "leaf") return addition;
  if (addition === IMPLIED_AUTO || addition === READ_BACK_AUTO) return base;
  if (node.kind === "container") return mergeMembers(node, base as Members, addition as Members);
  const entries = new Map((base as Value[]).map((entry) => [entryId(node, entry), entry]));
  for (const entry of addition as Value[]) {
    const id = entryId(node, entry);
    const old = entries.get(id);
    entries.set(id, old === undefined || node.type ? entry : mergeMembers(node, old as Members, entry as Members));
  }
  return [...entries.values()] as Value;
}
