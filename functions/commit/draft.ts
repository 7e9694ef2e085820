// Applies a request's edits to the records that they touch, and validates the result against the model.
import { type Fault, FaultError, type Members } from "../../yang/engine/data.ts";
import { type Change, diff } from "../../yang/engine/diff.ts";
import { applyEdit, type Edit } from "../../yang/engine/edit.ts";
import { type Instance, pathOf } from "../../yang/engine/instance.ts";
import { targetPath } from "../../yang/engine/leafref.ts";
import { formatPath, isWholeList, isWithin, type Path, parsePath } from "../../yang/engine/path.ts";
import type { Leafref, SchemaNode } from "../../yang/engine/schema.ts";
import { rewrite, valueAt } from "../../yang/engine/tree.ts";
import { danglingReference, validate } from "../../yang/engine/validate.ts";
import { type Objection, Refusal } from "../refusal.ts";
import type { Reference } from "../store/holds.ts";
import { assemble, type ConfigRecord, CUTS, leadsToCut, locationsOn, ROOT, split } from "../store/layout.ts";
import { EMPTY_LEDGER, type Ledger, type Stored } from "./ledger.ts";
import { requireWeight } from "./limits.ts";

/** A record whose configuration changes. */
export interface Edited {
  before: Stored | undefined;
  after: ConfigRecord | undefined;
  /** Empty where the record is created or deleted. */
  changes: Change[];
  /** The records that its leafrefs name. */
  references: Reference[];
}

export interface Draft {
  /** The loaded part of the datastore, before the edits. */
  before: Members;
  edited: Map<string, Edited>;
  faults: Fault[];
}

/** What must be read before the edits can be applied. */
export function footprint(edits: Edit[]): { records: Set<string>; subtrees: Set<string> } {
  const [records, subtrees] = [new Set<string>(), new Set<string>()];
  for (const { path, operation, value } of edits) {
    const locations = locationsOn(path);
    const [node, holder] = [path.at(-1)?.node, locations.at(-1)];
    for (const location of locations) records.add(location.path);
    if (node && !leadsToCut(node)) {
      if (holder?.cut.inherited === "all" && !(operation === "merge" && value === undefined)) subtrees.add(holder.path);
    } else if (operation !== "merge") subtrees.add(formatPath(path));
    else {
      for (const record of split((value ?? {}) as Members, path, requireWeight).values()) {
        const setsOwnMembers = Object.keys(record.config).length > record.node.keys.length;
        (record.cut.inherited === "all" && setsOwnMembers ? subtrees : records).add(record.path);
        records.add(formatPath(record.steps.slice(0, 1)));
      }
    }
  }
  return { records, subtrees };
}

function isSetBy(edits: Edit[], path: Path): boolean {
  const text = formatPath(path);
  return edits.some(({ path: at, value }) => {
    const target = value === undefined ? undefined : formatPath(at);
    if (target === undefined) return false;
    if (isWithin(target, text) || target.startsWith(`${text}=`)) return true;
    return isWithin(text, target) && valueAt(value as Members, path.slice(at.length)) !== undefined;
  });
}

/** "local": in the leaf's own record or one above it. "open": in any of many records, which a rule narrows down. */
type Reach = "local" | "record" | "open";
const reaches = new WeakMap<SchemaNode, Reach>();

function reachOf(source: Instance, leafref: Leafref): Reach {
  let reach = reaches.get(source.node);
  if (!reach) {
    const target = targetPath(source, leafref);
    const last = target.at(-1)?.node;
    reach =
      last && CUTS.has(last)
        ? "record"
        : target.some((step) => isWholeList(step) && CUTS.has(step.node))
          ? "open"
          : "local";
    reaches.set(source.node, reach);
  }
  return reach;
}

function check(tree: Members, edits: Edit[], unreadable: ReadonlySet<string>, isWhole: boolean) {
  const references = new Map<string, Reference[]>();
  const inapplicable: Path[] = [];
  const faults = validate(ROOT, tree, {
    unreadable,
    onInapplicable: (path) => !isWhole && !isSetBy(edits, path) && inapplicable.push(path) > 0,
    onLeafref(source, leafref) {
      const reach = reachOf(source, leafref);
      if (reach !== "record") return reach === "open" && !isWhole;
      const target = targetPath(source, leafref);
      // RFC 8345 wants an underlay to be free to go while an overlay still names it.
      if (target.some(isWholeList) || source.node.module === "ietf-network") return true;
      const steps = pathOf(source);
      const record = locationsOn(steps).at(-1)?.path ?? "";
      const reference = {
        target: formatPath(target),
        at: formatPath(steps).slice(record.length),
        required: leafref.requireInstance,
      };
      references
        .set(record, references.get(record) ?? [])
        .get(record)
        ?.push(reference);
      return true;
    },
  });
  return { faults, references, inapplicable };
}

/** If the ledger is left waiting for more records, the draft must be made again once it has them. */
export function makeDraft(
  ledger: Ledger,
  edits: Edit[],
  unreadable: ReadonlySet<string> = new Set(),
  earlier: Fault[] = [],
): Draft {
  const before = assemble(ledger.records.values());
  let tree = before;
  for (const [index, edit] of edits.entries()) {
    try {
      tree = applyEdit(ROOT, tree, edit);
    } catch (error) {
      throw error instanceof FaultError
        ? new Refusal([...earlier, { ...error.fault, inapplicableEdit: index }])
        : error;
    }
  }

  // A node whose `when` the edits have turned false goes, unless they set it themselves (RFC 7950, 8.2).
  let checked = check(tree, edits, unreadable, ledger === EMPTY_LEDGER);
  while (checked.inapplicable.length > 0) {
    for (const path of checked.inapplicable) tree = rewrite(tree, path, () => undefined);
    checked = check(tree, edits, unreadable, false);
  }

  const records = split(tree, [], requireWeight);
  const edited = new Map<string, Edited>();
  for (const path of new Set([...records.keys(), ...ledger.records.keys()])) {
    const [old, record] = [ledger.records.get(path), records.get(path)];
    const changes = old && record ? diff(record.node, old.config, record.config, path) : [];
    if (old && record && changes.length === 0) continue;
    edited.set(path, { before: old, after: record, changes, references: checked.references.get(path) ?? [] });
    const inherited = old?.cut.inherited ?? [];
    if (inherited === "all" || differs(inherited, old?.config, record?.config)) ledger.needSubtree(path);
  }
  return { before, edited, faults: checked.faults };
}

export const differs = (members: string[], before: Members | undefined, after: Members | undefined): boolean =>
  members.some((member) => JSON.stringify(before?.[member]) !== JSON.stringify(after?.[member]));

export function danglingTo(at: string, target: string): Fault {
  const steps = parsePath(ROOT, target);
  return danglingReference(at, String(steps.at(-1)?.keys?.[0]), steps);
}

/** A dangling leafref that the edits did not set has lost its target to them, and creating the target is no advice. */
export function blameRemoval(objection: Objection, edits: Edit[]): Objection {
  const { path, tag, appTag } = objection;
  if (tag !== "data-missing" || appTag !== "instance-required" || isSetBy(edits, parsePath(ROOT, path)))
    return objection;
  const message = `This removes what is still referred to by ${path}. Change or delete the referrer first, or in the same request.`;
  return { ...objection, message, holders: [path] };
}
