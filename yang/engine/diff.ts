// The YANG Patch edits that turn one tree into another.
import { entryId, isMultiple, type Members, type Value } from "./data.ts";
import { formatStep, stepTo } from "./path.ts";
import type { SchemaNode } from "./schema.ts";

export interface Change {
  operation: "create" | "replace" | "merge" | "delete" | "move";
  /** An absolute path, so that changes can be sent as a patch of the datastore. */
  target: string;
  node: SchemaNode;
  /** For one entry of a list, that entry. */
  value?: Value;
}

export interface PatchEdit {
  "edit-id": string;
  operation: Change["operation"];
  target: string;
  where?: "last";
  value?: Members;
}

const sameJson = (a: unknown, b: unknown): boolean =>
  a === b || (typeof a === "object" && JSON.stringify(a) === JSON.stringify(b));

function diffEntries(node: SchemaNode, before: Value[], after: Value[], parent: string, changes: Change[]): void {
  const remaining = new Map(before.map((entry) => [entryId(node, entry), entry]));
  const targetOf = (entry: Value): string => parent + formatStep(stepTo(node, entry));
  const created: string[] = [];
  for (const entry of after) {
    const id = entryId(node, entry);
    const old = remaining.get(id);
    remaining.delete(id);
    if (old === undefined) {
      changes.push({ operation: "create", target: targetOf(entry), node, value: entry });
      created.push(id);
    } else if (!node.type && old !== entry)
      diffMembers(node, old as Members, entry as Members, targetOf(entry), changes);
  }
  for (const entry of remaining.values()) changes.push({ operation: "delete", target: targetOf(entry), node });
  if (!node.userOrdered) return;
  const order = [...before.map((entry) => entryId(node, entry)).filter((id) => !remaining.has(id)), ...created];
  const misplaced = after.findIndex((entry, index) => entryId(node, entry) !== order[index]);
  for (const entry of misplaced < 0 ? [] : after.slice(misplaced))
    changes.push({ operation: "move", target: targetOf(entry), node });
}

function diffChild(
  node: SchemaNode,
  old: Value | undefined,
  value: Value | undefined,
  parent: string,
  changes: Change[],
): void {
  const target = `${parent}/${node.member}`;
  if (isMultiple(node)) diffEntries(node, (old ?? []) as Value[], (value ?? []) as Value[], parent, changes);
  // A non-presence container has no life of its own: only what it holds comes and goes.
  else if (node.isNonPresence || (node.presence && old && value))
    diffMembers(node, (old ?? {}) as Members, (value ?? {}) as Members, target, changes);
  else if (value === undefined) changes.push({ operation: "delete", target, node });
  else if (!sameJson(old, value))
    changes.push({ operation: old === undefined ? "create" : "replace", target, node, value });
}

function diffMembers(node: SchemaNode, before: Members, after: Members, path: string, changes: Change[]): void {
  // Removals come first: creating another case of a choice would leave a later delete without its target.
  const members = [...Object.keys(before).filter((member) => after[member] === undefined), ...Object.keys(after)];
  const differing = members.filter((member) => before[member] !== after[member]);
  // A foreign member has no path, so its parent is replaced.
  if (differing.some((member) => !node.children.has(member) && !sameJson(before[member], after[member]))) {
    changes.push({ operation: "replace", target: path, node, value: after });
    return;
  }
  for (const member of differing) {
    const child = node.children.get(member);
    if (child) diffChild(child, before[member], after[member], path, changes);
  }
}

/** `before` and `after` are the members of the container or list entry `node`, which is at `path`. */
export function diff(node: SchemaNode, before: Members, after: Members, path = ""): Change[] {
  const changes: Change[] = [];
  diffMembers(node, before, after, path, changes);
  return changes;
}

export function toPatchEdits(changes: Change[]): PatchEdit[] {
  return changes.map(({ operation, target, node, value }, index) => ({
    "edit-id": String(index + 1),
    operation,
    target,
    ...(operation === "move" && { where: "last" as const }),
    ...(value !== undefined && { value: { [node.qualifiedName]: (isMultiple(node) ? [value] : value) as Value } }),
  }));
}
