// The seven operations of YANG Patch (RFC 8072), which also express every RESTCONF method.
import { type ErrorTag, FaultError, type Members, type Value } from "./data.ts";
import { formatPath, type Path, type Step } from "./path.ts";
import type { SchemaNode } from "./schema.ts";
import { indexOfEntry, mergeChild, mergeMembers, rewrite, valueAt } from "./tree.ts";

export const OPERATIONS = ["create", "delete", "insert", "merge", "move", "replace", "remove"] as const;
export const PLACES = ["first", "last", "before", "after"] as const;

export interface Edit {
  operation: (typeof OPERATIONS)[number];
  path: Path;
  /** What goes at `path`: for one entry of a list, that entry. Absent when it decoded to nothing. */
  value?: Value;
  where?: (typeof PLACES)[number];
  point?: Path;
  /** A merge that must not create its target, as in a plain PATCH. */
  mustExist?: boolean;
}

function refuse(path: Path, tag: ErrorTag, message: string, appTag?: string): never {
  throw new FaultError({ path: formatPath(path), tag, appTag, message });
}

/** The shortest part of `path` that is absent. A non-presence container is there whenever its parent is. */
export function firstAbsent(tree: Members, path: Path): Path | undefined {
  let value: Value | undefined = tree;
  for (const [index, step] of path.entries()) {
    value = valueAt((value ?? {}) as Members, [step]);
    if (value === undefined && !step.node.isNonPresence) return path.slice(0, index + 1);
  }
  return undefined;
}

function position(tree: Members, { path, where = "last", point }: Edit, entry: Step): Members {
  if (!entry.node.userOrdered || !entry.keys) {
    refuse(
      path,
      "invalid-value",
      `${entry.node.name} is not an entry of a list that the user orders, so it cannot be given a position.`,
    );
  }
  const list = [...path.slice(0, -1), { node: entry.node }];
  const relative = where === "before" || where === "after";
  const anchor = point?.at(-1);
  if (
    relative &&
    (!anchor?.keys || formatPath([...(point ?? []).slice(0, -1), { node: anchor.node }]) !== formatPath(list))
  ) {
    refuse(path, "invalid-value", `"${where}" needs a point that names another entry of the same list.`);
  }
  if (!relative && point)
    refuse(path, "invalid-value", `A point goes only with "before" or "after", not with "${where}".`);
  return rewrite(tree, list, (old) => {
    const entries = [...(old as Value[])];
    const moved = entries.splice(indexOfEntry(entries, entry), 1);
    const at = anchor ? indexOfEntry(entries, anchor) : where === "first" ? 0 : entries.length;
    if (at < 0)
      refuse(point ?? path, "bad-attribute", "The point names no other entry of this list.", "missing-instance");
    return entries.toSpliced(where === "after" ? at + 1 : at, 0, ...moved) as Value;
  });
}

function merged(
  node: SchemaNode,
  isEntry: boolean,
  old: Value | undefined,
  value: Value | undefined,
): Value | undefined {
  if (value === undefined || old === undefined) return value ?? old;
  if (!isEntry) return mergeChild(node, old, value);
  return node.type ? value : mergeMembers(node, old as Members, value as Members);
}

/** Throws a FaultError if the edit does not fit the tree. */
export function applyEdit(root: SchemaNode, tree: Members, edit: Edit): Members {
  const { operation, path, value } = edit;
  const last = path.at(-1);
  const exists = valueAt(tree, path) !== undefined;
  if (
    last?.node.parent?.keys.includes(last.node) &&
    (value !== valueAt(tree, path) || operation === "delete") &&
    exists
  ) {
    refuse(path, "invalid-value", `${last.node.name} is a key. To change it, delete the entry and create another.`);
  }
  if (operation === "remove") return exists ? rewrite(tree, path, () => undefined) : tree;

  const needsTarget = operation === "delete" || operation === "move" || edit.mustExist;
  const absent =
    firstAbsent(tree, needsTarget ? path : path.slice(0, -1)) ?? (operation === "delete" && !exists ? path : undefined);
  if (absent) {
    const remedy = operation === "delete" ? "There is nothing to delete." : "Create it first, with PUT or POST.";
    refuse(absent, "data-missing", `${formatPath(absent)} does not exist. ${remedy}`);
  }
  if ((operation === "create" || operation === "insert") && exists) {
    refuse(path, "data-exists", `${formatPath(path)} already exists. Replace or merge it instead.`);
  }
  const result =
    operation === "move"
      ? tree
      : rewrite(tree, path, (old) =>
          operation === "merge" ? merged(last?.node ?? root, Boolean(last?.keys), old, value) : value,
        );
  const positioned = operation === "insert" || operation === "move" || edit.where || edit.point;
  return positioned ? position(result, edit, last ?? { node: root }) : result;
}
