// Effective values: layers merged in order, YANG defaults last, and the place that each value came from.
import { isMembers, type Members, type Value } from "../../yang/engine/data.ts";
import type { Instance } from "../../yang/engine/instance.ts";
import { leavesOf } from "../../yang/engine/partition.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { mergeMembers } from "../../yang/engine/tree.ts";
import { impliedValue } from "../../yang/engine/view.ts";
import type { Placed } from "./models.ts";

export interface Effective {
  values: Members;
  /** For each leaf, by relative path: the profile, circuit, node or access that set it, or "default". */
  origins: Record<string, string>;
}

/** Later layers win. */
export type Layer = Placed<object | undefined>;

export const merged = <Result = Members>(node: SchemaNode, layers: Layer[]): Result =>
  layers.reduce(
    (base: Members, { value }) => (value ? mergeMembers(node, base, value as Members) : base),
    {},
  ) as Result;

/** Only containers that hold something get their defaults: a service with no multicast is not told PIM's hello interval. */
function withDefaults(instance: Instance): Members {
  const members = instance.value as Members;
  const result = { ...members };
  for (const node of instance.node.children.values()) {
    const value = members[node.member];
    const fill = (entry: Value): Members => withDefaults({ node, value: entry, parent: instance });
    if (node.type) {
      const implied = value === undefined && node.config ? impliedValue(instance, node) : undefined;
      if (implied !== undefined) result[node.member] = implied;
    } else if (value !== undefined)
      result[node.member] = isMembers(value) ? fill(value) : (value as Members[]).map(fill);
  }
  return result;
}

/** `context` is the place whose schema and ancestors the values are read in. */
export function effective(context: Instance, layers: Layer[], set: Members = merged(context.node, layers)): Effective {
  const values = withDefaults({ ...context, value: set });
  const setBy = new Map<string, string>();
  for (const layer of layers) {
    for (const { path } of leavesOf(context.node, (layer.value ?? {}) as Members, "")) setBy.set(path, layer.path);
  }
  const origins = leavesOf(context.node, values, "").map(({ path }) => [path.slice(1), setBy.get(path) ?? "default"]);
  return { values, origins: Object.fromEntries(origins) };
}

export function pick<Source extends object, Member extends keyof Source>(
  source: Source | undefined,
  members: readonly Member[],
): Pick<Source, Member> {
  return Object.fromEntries(
    members.flatMap((member) => (source?.[member] === undefined ? [] : [[member, source[member]]])),
  ) as Pick<Source, Member>;
}

export function omit<Source extends object>(source: Source | undefined, members: readonly string[]): Partial<Source> {
  return Object.fromEntries(
    Object.entries(source ?? {}).filter(([member]) => !members.includes(member)),
  ) as Partial<Source>;
}
