// Step 3: validates the edited tree against the model, and finds the records that have changed.
import type { Fault, Members } from "../../yang/engine/data.ts";
import { type Change, diff } from "../../yang/engine/diff.ts";
import type { Edit } from "../../yang/engine/edit.ts";
import { type Instance, pathOf } from "../../yang/engine/instance.ts";
import { targetPath } from "../../yang/engine/leafref.ts";
import { formatPath, isWholeList, isWithin, type Path, parsePath } from "../../yang/engine/path.ts";
import type { Leafref, SchemaNode } from "../../yang/engine/schema.ts";
import { rewrite } from "../../yang/engine/tree.ts";
import { danglingReference, validate as validateTree } from "../../yang/engine/validate.ts";
import type { Reference } from "../store/holds.ts";
import { assemble, type ConfigRecord, CUTS, locationsOn, ROOT, split } from "../store/layout.ts";
import { differs } from "../store/record-diff.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { type EditedTree, isSetBy } from "./edit.ts";
import { requireWeight, TooWide, WRITE_BUDGET } from "./limits.ts";
import type { ReadSet } from "./read-set.ts";
import type { Write } from "./write.ts";

/** A record whose configuration changes. */
export interface Edited {
  before: CurrentRecord | undefined;
  after: ConfigRecord | undefined;
  /** Empty where the record is created or deleted. */
  changes: Change[];
  /** The records that its leafrefs name. */
  references: Reference[];
}

export interface Draft {
  /** The part of the datastore that has been read, before the edits. */
  before: Members;
  edited: Map<string, Edited>;
  faults: Fault[];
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

interface ModelVerdict {
  faults: Fault[];
  /** The leafrefs that leave their record, by record. Only the store can say whether their targets exist. */
  references: Map<string, Reference[]>;
  /** Nodes whose `when` is false, and that the edits did not set. */
  inapplicable: Path[];
}

function check(tree: Members, edits: Edit[], unreadable: ReadonlySet<string>, isWhole: boolean): ModelVerdict {
  const references = new Map<string, Reference[]>();
  const inapplicable: Path[] = [];
  const faults = validateTree(ROOT, tree, {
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

/** What the policies that the write has not read make of the new defined sets. They can be more than a write may hold. */
function faultsBelowTop(readSet: ReadSet, path: string, top: ConfigRecord | undefined): Fault[] {
  return readSet.faultsBelow(path, (records) => {
    const { faults } = check(assemble([...(top ? [top] : []), ...records]), [], new Set(), false);
    return faults.filter((fault) => records.some((record) => isWithin(fault.path, record.path)));
  });
}

export function validate(readSet: ReadSet, { before, after, paths, edits }: EditedTree, write: Write): Draft {
  const { unreadable = new Set<string>() } = write;
  // A node whose `when` the edits have turned false goes, unless they set it themselves (RFC 7950, 8.2).
  let tree = after;
  let verdict = check(tree, edits, unreadable, !readSet.hasStore);
  while (verdict.inapplicable.length > 0) {
    for (const path of verdict.inapplicable) tree = rewrite(tree, path, () => undefined);
    verdict = check(tree, edits, unreadable, false);
  }

  const records = split(tree, [], requireWeight);
  const edited = new Map<string, Edited>();
  for (const path of new Set([...records.keys(), ...paths])) {
    const [old, record] = [readSet.records.get(path), records.get(path)];
    const changes = old && record ? diff(record.node, old.config, record.config, path) : [];
    if (old && record && changes.length === 0) continue;
    edited.set(path, { before: old, after: record, changes, references: verdict.references.get(path) ?? [] });
    const inherited = old?.cut.inherited ?? [];
    if (inherited !== "all" && !differs(inherited, old?.config, record?.config)) continue;
    if (old?.cut.name === "top") verdict.faults.push(...faultsBelowTop(readSet, path, record));
    else readSet.needSubtree(path);
  }
  if (readSet.hasStore && edited.size > WRITE_BUDGET.rows) throw new TooWide();
  return { before, edited, faults: verdict.faults };
}

export function danglingTo(at: string, target: string): Fault {
  const steps = parsePath(ROOT, target);
  return danglingReference(at, String(steps.at(-1)?.keys?.[0]), steps);
}
