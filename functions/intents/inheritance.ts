// Effective values: layers merged in order, YANG defaults last, and the place that each value came from.
import { entryId, isMembers, type Members, type Value } from "../../yang/engine/data.ts";
import type { Instance } from "../../yang/engine/instance.ts";
import { leavesOf } from "../../yang/engine/partition.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { mergeMembers, setChild } from "../../yang/engine/tree.ts";
import { impliedValue } from "../../yang/engine/view.ts";
import { failedCondition } from "../../yang/engine/xpath.ts";
import type { Placed } from "./models.ts";

export interface Effective {
  values: Members;
  /** For each leaf, by relative path: the profile, circuit, node or access that set it, or "default". */
  origins: Record<string, string>;
}

/** Later layers win. */
export type Layer = Placed<object | undefined>;

/** The schema of the values, and their ancestors if a `when` looks that far. */
export type Context = Pick<Instance, "node"> & Partial<Pick<Instance, "parent">>;

export const merged = <Result = Members>(node: SchemaNode, layers: Layer[]): Result =>
  layers.reduce(
    (base: Members, { value }) => (value ? mergeMembers(node, base, value as Members) : base),
    {},
  ) as Result;

/** Drops what is inherited under a `when` that is now false, such as a parent's dot1q tag in an untagged child. */
function applicable(instance: Instance, own: Members | undefined): Members {
  const result = { ...(instance.value as Members) };
  for (const [member, value] of Object.entries(result)) {
    const node = instance.node.children.get(member);
    if (!node) continue;
    const below = (entry: Members, mine: Value | undefined): Members =>
      applicable({ node, value: entry, parent: instance }, mine as Members | undefined);
    if (own?.[member] === undefined && failedCondition(instance, node)) delete result[member];
    else if (node.kind === "container") setChild(result, node, below(value as Members, own?.[member]));
    else if (node.kind === "list") {
      const mine = new Map((own?.[member] as Members[] | undefined)?.map((entry) => [entryId(node, entry), entry]));
      result[member] = (value as Members[]).map((entry) => below(entry, mine.get(entryId(node, entry))));
    }
  }
  return result;
}

/** What the last layer has once it inherits from the others. No defaults. */
export function inherit<Result = Members>({ node, parent }: Context, layers: Layer[]): Result {
  const own = layers.at(-1)?.value as Members | undefined;
  return (layers.length > 1 ? applicable({ node, parent, value: merged(node, layers) }, own) : (own ?? {})) as Result;
}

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

/** Relative paths. A member that the schema lacks, such as a vendor's, counts as one leaf. */
const leafPaths = (node: SchemaNode, members: Members): string[] => [
  ...leavesOf(node, members, "").map(({ path }) => path.slice(1)),
  ...Object.keys(members).filter((member) => !node.children.has(member)),
];

export function effective({ node, parent }: Context, layers: Layer[]): Effective {
  const values = withDefaults({ node, parent, value: inherit({ node, parent }, layers) });
  const setBy = new Map(
    layers.flatMap(({ path, value = {} }) => leafPaths(node, value as Members).map((leaf) => [leaf, path] as const)),
  );
  const origins = leafPaths(node, values).map((leaf) => [leaf, setBy.get(leaf) ?? "default"]);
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

/** Leaves out what is unset, and empty lists and containers. */
export const present = (members: Record<string, unknown>): Members =>
  Object.fromEntries(
    Object.entries(members).filter(([, value]) =>
      typeof value === "object" ? Object.keys(value ?? {}).length > 0 : value !== undefined,
    ),
  ) as Members;
