// Finds the resource in a request's body, and decodes it.
import { isMembers, isMultiple, quote, textOf, type Value } from "../../yang/engine/data.ts";
import { unknownNode } from "../../yang/engine/hints.ts";
import type { Document, Input } from "../../yang/engine/input.ts";
import { formatPath, keyNodes, type Path, type Step, stepTo } from "../../yang/engine/path.ts";
import { repairName } from "../../yang/engine/repairs.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { nodeOfElement, qualifiedNameOf, rawOfElement } from "../../yang/engine/xml-decode.ts";
import { invalid, Refusal, refusal } from "../refusal.ts";
import { ROOT } from "../store/layout.ts";

const topNames = (document: Document): string[] =>
  Array.isArray(document)
    ? [...new Set(document.map((element) => qualifiedNameOf(ROOT.schema, element)))]
    : Object.keys(document).filter((name) => !name.startsWith("@"));

/** The body's one top-level node, if it is one of the candidates. */
export function topNode(
  { onRepair }: Input,
  document: Document,
  candidates: SchemaNode[],
  path: Path,
): { node: SchemaNode; raw: unknown } | undefined {
  const [name, ...others] = topNames(document);
  if (name === undefined || others.length > 0) return undefined;
  if (Array.isArray(document)) {
    const [node, ...rest] = document.map((element) => nodeOfElement(candidates, element, onRepair));
    if (!node || rest.some((other) => other !== node || !isMultiple(node))) return undefined;
    const raws = document.map((element) => rawOfElement(node, element, onRepair));
    return { node, raw: isMultiple(node) ? raws : raws[0] };
  }
  const exact = candidates.find(({ qualifiedName }) => qualifiedName === name);
  const node = exact ?? (onRepair && repairName(candidates, name));
  if (node && !exact) onRepair?.(formatPath(path), `Read the member ${quote(name)} as ${quote(node.qualifiedName)}.`);
  return node && { node, raw: document[name] };
}

export function misplaced(document: Document, expected: string, path: Path, parent?: SchemaNode): Refusal {
  const names = topNames(document);
  const [name] = names;
  const found = name === undefined ? "nothing" : names.slice(0, 5).map(quote).join(", ");
  const isChild = parent && name !== undefined && repairName(parent.children.values(), name);
  const hint = parent && name !== undefined && names.length === 1 && !isChild ? ` ${unknownNode(parent, name)}` : "";
  if (name?.endsWith("yang-patch"))
    return invalid("The body is a YANG Patch. PATCH it as application/yang-patch+json or +xml.", formatPath(path));
  return refusal(
    400,
    names.length === 1 ? "unknown-element" : "invalid-value",
    `The body must hold ${expected}, and holds ${found}.${hint}`,
    formatPath(path),
  );
}

/** An entry that leaves out its keys takes them from the URL. */
function withKeys({ onRepair }: Input, raw: unknown, { node, keys }: Step, path: Path): unknown {
  const entry: unknown = Array.isArray(raw) && raw.length === 1 ? raw[0] : raw;
  if (!onRepair || !keys || !isMembers(entry)) return raw;
  const lacking = node.keys.filter(
    (key) => !Object.keys(entry).some((member) => member.slice(member.indexOf(":") + 1) === key.name),
  );
  if (lacking.length === 0) return raw;
  onRepair(formatPath(path), `Took ${lacking.map(({ name }) => name).join(" and ")} from the path.`);
  const whole = { ...Object.fromEntries(lacking.map((key) => [key.member, keys[node.keys.indexOf(key)]])), ...entry };
  return Array.isArray(raw) ? [whole] : whole;
}

/** The one entry that a body may hold. Undefined if the decoder has refused it. */
export function onlyEntry(
  { decoder }: Input,
  node: SchemaNode,
  entries: Value | undefined,
  path: Path,
): Value | undefined {
  const list = (entries ?? []) as Value[];
  if (list.length === 1 || decoder.faults.length > 0) return list[0];
  throw invalid(
    `The body must hold one ${node.name}, and holds ${list.length}. To write several at once, PATCH their parent.`,
    formatPath(path),
  );
}

/** What PUT, PATCH or a patch's edit has for the resource at `path`. Undefined if it comes to nothing. */
export function decodeTarget(input: Input, document: Document, path: Path): Value | undefined {
  const step = path.at(-1);
  if (!step) return input.datastore(ROOT, document);
  const top = topNode(input, document, [step.node], path);
  if (!top) throw misplaced(document, `one ${quote(step.node.qualifiedName)}, as the path does`, path);
  return decodeFound(input, top.raw, step, path);
}

/** `raw` is the body's top node, and `step` the last of `path`. */
export function decodeFound(input: Input, raw: unknown, step: Step, path: Path): Value | undefined {
  const { decoder } = input;
  const { node, keys } = step;
  const value = decoder.child(node, withKeys(input, raw, step, path), formatPath(path.slice(0, -1)));
  if (!keys) return value;
  const entry = onlyEntry(input, node, value, path);
  if (entry === undefined) throw new Refusal(decoder.faults);
  const given = stepTo(node, entry).keys ?? [];
  const index = keys.findIndex((key, at) => textOf(key) !== textOf(given[at] ?? ""));
  if (index < 0) return entry;
  const message = `${keyNodes(node)[index]?.name} is ${quote(textOf(keys[index] ?? ""))} in the path but ${quote(textOf(given[index] ?? ""))} in the body. Make them agree.`;
  throw new Refusal([{ path: formatPath(path), tag: "invalid-value", message }, ...decoder.faults]);
}
