// What a read shows of a tree: content, depth, fields and defaults (RFC 8040, 4.8; RFC 6243).
import { isEmpty, isMultiple, type Members, type Value } from "./data.ts";
import type { Fields } from "./fields.ts";
import type { Instance } from "./instance.ts";
import type { Path } from "./path.ts";
import type { SchemaNode } from "./schema.ts";
import { valueAt } from "./tree.ts";
import { defaultsOf } from "./values.ts";
import { impliedValues } from "./xpath.ts";

export interface View {
  content?: "all" | "config" | "nonconfig";
  /** The target is level 1. */
  depth?: number;
  fields?: Fields;
  withDefaults?: "explicit" | "trim" | "report-all" | "report-all-tagged";
}

export const DEFAULT_TAG = { "ietf-netconf-with-defaults:default": true };

/** The value of an unset child that the model gives it all the same. */
export function impliedValue(parent: Instance, node: SchemaNode): Value | undefined {
  const values = impliedValues(parent, node);
  return isMultiple(node) && values.length > 0 ? (values as Value) : values[0];
}

/** The place at `path`, through non-presence containers that hold nothing. Undefined if an entry on the way is absent. */
export function instanceAt(root: SchemaNode, tree: Members, path: Path): Instance | undefined {
  let instance: Instance = { node: root, value: tree, parent: undefined };
  for (const step of path) {
    const value = valueAt(instance.value as Members, [step]) ?? (step.node.isNonPresence ? {} : undefined);
    if (value === undefined) return undefined;
    instance = { node: step.node, value, parent: instance };
  }
  return instance;
}

/** False within an unset container whose `when` is false or whose case is not chosen: no default applies there. */
export function isInEffect({ node, parent }: Instance): boolean {
  if (!parent || (parent.value as Members)[node.member] !== undefined) return true;
  return impliedValues(parent, node).length > 0 && isInEffect(parent);
}

const equalsDefault = (node: SchemaNode, value: Value): boolean =>
  node.facts.defaults !== undefined &&
  JSON.stringify(node.kind === "leaf" ? [value] : value) === JSON.stringify(defaultsOf(node));

/** `levels` is how many levels may follow below this one. Undefined: nothing of it is shown. */
function show(instance: Instance, view: View, fields: Fields | undefined, levels: number): Members | undefined {
  const { node } = instance;
  const members = instance.value as Members;
  const reportsAll = view.withDefaults?.startsWith("report-all");
  const result: Members = {};
  for (const member of reportsAll
    ? new Set([...Object.keys(members), ...node.children.keys()])
    : Object.keys(members)) {
    const child = node.children.get(member);
    if (!child) {
      if (view.content !== "nonconfig" && !fields && levels > 0) result[member] = members[member];
      continue;
    }
    const chosen = fields?.get(child);
    const set = members[member];
    const value = set ?? (child.config ? impliedValue(instance, child) : undefined);
    if (value === undefined || (fields && !chosen) || (view.content === "config" && !child.config)) continue;
    if (child.type) {
      const hidden =
        (view.content === "nonconfig" && child.config) || (view.withDefaults === "trim" && equalsDefault(child, value));
      if (hidden || (levels < 1 && !chosen)) continue;
      result[member] = value;
      if (set === undefined && view.withDefaults === "report-all-tagged") {
        result[`@${member}`] = child.kind === "leaf" ? DEFAULT_TAG : (value as Value[]).map(() => DEFAULT_TAG);
      }
    } else if (levels > 0 || chosen) {
      // What `fields` names counts as level 1, as the target does.
      const below = chosen ? (view.depth ?? Infinity) - 1 : levels - 1;
      const shown = (child.kind === "list" ? (value as Value[]) : [value]).flatMap((entry) => {
        const inner = show(
          { node: child, value: entry, parent: instance },
          view,
          chosen === "all" ? undefined : chosen,
          below,
        );
        return inner && (set !== undefined || !isEmpty(inner)) ? [inner] : [];
      });
      if (shown.length > 0) result[member] = child.kind === "list" ? shown : shown[0];
    }
  }
  const onlyForItsContent = node.isNonPresence || (view.content === "nonconfig" && node.config);
  if (isEmpty(result) && onlyForItsContent) {
    const cutOff = levels < 1 && !fields && show(instance, view, undefined, Infinity) !== undefined;
    if (!cutOff) return undefined;
  }
  return { ...Object.fromEntries(node.keys.map(({ member }) => [member, members[member]])), ...result };
}

/** The members of a container, list entry or root that the view shows. List keys always stay. */
export function applyView(target: Instance, view: View): Members | undefined {
  const { content = "all", withDefaults = "explicit", depth = Infinity, fields } = view;
  if (content === "all" && withDefaults === "explicit" && depth === Infinity && !fields) return target.value as Members;
  return show(target, view, fields, depth - 1);
}
