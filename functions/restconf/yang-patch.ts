// YANG Patch (RFC 8072): its edits, and its status.
import { FaultError, isMembers, quote } from "../../yang/engine/data.ts";
import { type Edit, OPERATIONS, PLACES } from "../../yang/engine/edit.ts";
import type { Document, Format, Input } from "../../yang/engine/input.ts";
import { formatPath, isWithin, type Path, parsePath } from "../../yang/engine/path.ts";
import { rawText } from "../../yang/engine/raw.ts";
import { plainXml } from "../../yang/engine/xml-encode.ts";
import { XmlElement, YANG_PATCH_NAMESPACE } from "../../yang/engine/xml-text.ts";
import { invalid, type Objection, Refusal } from "../refusal.ts";
import { ROOT } from "../store/layout.ts";
import { requireOneResource } from "./edits.ts";
import { decodeTarget } from "./payload.ts";
import { errorList, plainBody, reply } from "./reply.ts";

const MAX_EDITS = 10_000;
const MODULE = "ietf-yang-patch";

type Fields = Record<string, unknown>;

export interface YangPatch {
  id: string;
  edits: (Fields & { "edit-id": string })[];
}

function fieldsOfXml({ children }: XmlElement): Fields {
  const plain = children.filter(({ name }) => name !== "edit");
  const fields: Fields = Object.fromEntries(
    plain.map(({ name, text, children: inner }) => [name, name === "value" ? inner : text.trim()]),
  );
  if (Object.keys(fields).length < plain.length) throw invalid("An element of the patch is given twice. Keep one.");
  const edits = children.filter(({ name }) => name === "edit").map(fieldsOfXml);
  return edits.length > 0 ? { ...fields, edit: edits } : fields;
}

function allowOnly(fields: Fields, known: string[], what: string): void {
  const stranger = Object.keys(fields).find((name) => !known.includes(name));
  if (stranger !== undefined)
    throw new Refusal([
      { path: "", tag: "unknown-element", message: `${what} has no ${quote(stranger)}. It takes ${known.join(", ")}.` },
    ]);
}

function textField({ onRepair }: Input, fields: Fields, name: string): string {
  const text = typeof fields[name] === "string" || onRepair ? rawText(fields[name]) : undefined;
  if (text === undefined)
    throw new Refusal([{ path: "", tag: "missing-element", message: `The patch lacks a ${name}, which is a string.` }]);
  return text;
}

export const holdsPatch = (document: Document): boolean =>
  Array.isArray(document)
    ? document[0]?.name === "yang-patch"
    : `${MODULE}:yang-patch` in document || "yang-patch" in document;

export function readPatch(input: Input, document: Document): YangPatch {
  const { onRepair } = input;
  let patch: unknown;
  if (!Array.isArray(document))
    patch =
      Object.keys(document).length === 1 && (document[`${MODULE}:yang-patch`] ?? (onRepair && document["yang-patch"]));
  else if (
    document.length === 1 &&
    document[0]?.name === "yang-patch" &&
    (document[0].namespace === YANG_PATCH_NAMESPACE || (onRepair && document[0].namespace === ""))
  )
    patch = fieldsOfXml(document[0]);
  if (!isMembers(patch))
    throw invalid(`The body must hold one "${MODULE}:yang-patch", with a patch-id and a list of edits.`);
  allowOnly(patch, ["patch-id", "comment", "edit"], "A patch");
  const edits: unknown = onRepair && isMembers(patch.edit) ? [patch.edit] : (patch.edit ?? []);
  if (!Array.isArray(edits) || !edits.every(isMembers)) throw invalid("edit must be a list of objects.");
  if (edits.length > MAX_EDITS)
    throw new Refusal([{ path: "", tag: "too-big", message: `A patch may have ${MAX_EDITS} edits. Split it.` }]);
  const identified = edits.map((edit) => ({ ...edit, "edit-id": textField(input, edit, "edit-id") }));
  if (new Set(identified.map((edit) => edit["edit-id"])).size < edits.length)
    throw invalid("Two edits have the same edit-id. Give each its own.");
  return { id: textField(input, patch, "patch-id"), edits: identified };
}

function oneOf<Name extends string>(names: readonly Name[], field: string, value: unknown): Name {
  const found = names.find((name) => name === value);
  if (!found) throw invalid(`${field} must be one of ${names.join(", ")}.`);
  return found;
}

/** Undefined for an edit of a read-only node that is ignored. */
function toEdit(input: Input, fields: Fields, base: Path): Edit | undefined {
  allowOnly(fields, ["edit-id", "operation", "target", "point", "where", "value"], "An edit");
  const resolve = (name: string): Path => {
    const text = textField(input, fields, name);
    const offset = input.onRepair && !text.startsWith("/") ? `/${text}` : text;
    // An offset may name its first node with its module, as if it stood at the top.
    const relative =
      base.length > 0
        ? offset.replace(`/${base.at(-1)?.node.module}:`, (qualified, at) => (at === 0 ? "/" : qualified))
        : offset;
    return [...base, ...parsePath(base.at(-1)?.node ?? ROOT, relative.replace(/\/$/, ""), input.onRepair)];
  };
  const [operation, path] = [oneOf(OPERATIONS, "operation", fields.operation), resolve("target")];
  requireOneResource(path);
  if (path.some(({ node }) => !node.config)) {
    if (!input.onRepair) throw invalid("The target is read-only.", formatPath(path));
    input.onRepair(formatPath(path), "Ignored an edit of a read-only node.");
    return undefined;
  }
  const takesValue = ["create", "insert", "merge", "replace"].includes(operation);
  const isPlaced = operation === "insert" || operation === "move";
  if (path.length === 0 && operation !== "merge" && operation !== "replace")
    throw invalid("The datastore itself can only be merged or replaced.");
  if (takesValue !== (fields.value !== undefined))
    throw invalid(`${operation} ${takesValue ? "needs a" : "takes no"} value.`, formatPath(path));
  if (!isPlaced && (fields.where ?? fields.point) !== undefined)
    throw invalid("where and point go with insert and move only.", formatPath(path));
  const isXml = Array.isArray(fields.value) && fields.value.every((element) => element instanceof XmlElement);
  if (takesValue && !isXml && !isMembers(fields.value))
    throw invalid("value must be an object that holds the target node.", formatPath(path));
  return {
    operation,
    path,
    value: takesValue ? decodeTarget(input, fields.value as Document, path) : undefined,
    where: fields.where === undefined ? undefined : oneOf(PLACES, "where", fields.where),
    point: fields.point === undefined ? undefined : resolve("point"),
  };
}

/** The edits to apply, each with its place in the patch. */
export function patchEdits(
  input: Input,
  patch: YangPatch,
  base: Path,
): { edits: (Edit & { index: number })[]; faults: Objection[] } {
  const faults: Objection[] = [];
  const edits = patch.edits.flatMap((fields, index) => {
    const before = input.decoder.faults.length;
    const blame = (objections: Objection[]): Objection[] =>
      objections.map((objection) => ({ ...objection, edit: index }));
    try {
      const edit = toEdit(input, fields, base);
      faults.push(...blame(input.decoder.faults.slice(before)));
      return edit ? [{ ...edit, index }] : [];
    } catch (error) {
      if (!(error instanceof Refusal || error instanceof FaultError)) throw error;
      const own =
        error instanceof Refusal
          ? error.objections.filter((objection) => input.decoder.faults.indexOf(objection) < 0)
          : [error.fault];
      throw new Refusal([...faults, ...blame([...own, ...input.decoder.faults.slice(before)])]);
    }
  });
  return { edits, faults };
}

/** A fault of the result belongs to the last edit at, above or below its path. */
function culpritOf({ path, edit }: Objection, edits: (Edit & { index: number })[]): number | undefined {
  if (edit !== undefined || path === "") return edit;
  return edits.findLast(
    (candidate) => isWithin(path, formatPath(candidate.path)) || isWithin(formatPath(candidate.path), path),
  )?.index;
}

export const patchOk = (format: Format, { id }: YangPatch, headers: Headers): Response =>
  reply(format, 200, plainBody(format, `${MODULE}:yang-patch-status`, { "patch-id": id, ok: [null] }), headers);

export function patchFailure(
  format: Format,
  patch: YangPatch,
  edits: (Edit & { index: number })[],
  { objections, status }: Refusal,
): Response {
  const groups = Map.groupBy(objections, (objection) => culpritOf(objection, edits));
  const global = groups.get(undefined);
  const failed = patch.edits.flatMap((edit, index) =>
    groups.has(index) ? [{ id: edit["edit-id"], own: groups.get(index) ?? [] }] : [],
  );
  if (format === "json") {
    const statuses = failed.map(({ id, own }) => ({ "edit-id": id, errors: errorList.json(own, status) }));
    const content = {
      "patch-id": patch.id,
      errors: global && errorList.json(global, status),
      "edit-status": failed.length > 0 ? { edit: statuses } : undefined,
    };
    return reply(format, status, plainBody(format, `${MODULE}:yang-patch-status`, content));
  }
  const errors = (own: Objection[]): string => `<errors>${errorList.xml(own, status)}</errors>`;
  const statuses = failed.map(({ id, own }) => `<edit>${plainXml("edit-id", id)}${errors(own)}</edit>`).join("");
  const content = `${plainXml("patch-id", patch.id)}${global ? errors(global) : ""}${statuses && `<edit-status>${statuses}</edit-status>`}`;
  return reply(format, status, `<yang-patch-status xmlns="${YANG_PATCH_NAMESPACE}">${content}</yang-patch-status>`);
}
