// Step 2: applies the edits to the records that have been read.
import { FaultError, type Members } from "../../yang/engine/data.ts";
import { applyEdit, type Edit } from "../../yang/engine/edit.ts";
import { formatPath, isWithin, type Path } from "../../yang/engine/path.ts";
import { valueAt } from "../../yang/engine/tree.ts";
import { Refusal, refusal } from "../refusal.ts";
import { assemble, locationOf, ROOT } from "../store/layout.ts";
import type { ReadSet } from "./read-set.ts";
import type { Write } from "./write.ts";

/** The part of the datastore that has been read. */
export interface EditedTree {
  before: Members;
  after: Members;
  /** Of the stored records that `before` is made of. */
  paths: string[];
  /** Those of the write, and any that it implies. */
  edits: Edit[];
}

/** An edit that puts back the intents below the one that is being replaced. */
function keepNestedIntents(readSet: ReadSet, { onlyIntent, edits }: Write): Edit[] {
  if (onlyIntent === undefined) return [];
  const nested = [...readSet.records.values()].filter(
    ({ path, intent }) => intent !== onlyIntent && isWithin(path, onlyIntent),
  );
  if (nested.length === 0) return [];
  if (edits[0]?.operation === "remove" && locationOf(onlyIntent).cut.name !== "top") {
    const message = `It did not exist then, and now holds ${nested[0]?.intent}. Delete it with what it holds through /restconf.`;
    throw refusal(409, "in-use", message, onlyIntent);
  }
  return [{ operation: "merge", path: [], value: assemble(nested) }];
}

export function edit(readSet: ReadSet, write: Write): EditedTree {
  const edits = [...write.edits, ...keepNestedIntents(readSet, write)];
  // What a derivation has only looked at may lack the records above it, without which it is not valid.
  const edited = write.derivation?.needs.subtrees;
  const records = [...readSet.records.values()].filter(
    ({ path }) => edited?.some((one) => isWithin(path, one)) ?? true,
  );
  const before = assemble(records);
  let after = before;
  for (const [index, one] of edits.entries()) {
    try {
      after = applyEdit(ROOT, after, one);
    } catch (error) {
      if (!(error instanceof FaultError)) throw error;
      throw new Refusal([...(write.faults ?? []), { ...error.fault, inapplicableEdit: index }]);
    }
  }
  return { before, after, paths: records.map(({ path }) => path), edits };
}

/** Whether the edits give the node at `path` a value themselves. */
export function isSetBy(edits: Edit[], path: Path): boolean {
  const text = formatPath(path);
  return edits.some(({ path: at, value }) => {
    const target = value === undefined ? undefined : formatPath(at);
    if (target === undefined) return false;
    if (isWithin(target, text) || target.startsWith(`${text}=`)) return true;
    return isWithin(text, target) && valueAt(value as Members, path.slice(at.length)) !== undefined;
  });
}
