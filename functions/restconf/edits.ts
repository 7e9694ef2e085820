// POST, PUT, plain PATCH and DELETE as edits.
import { isMultiple, type Members, quote, type Value } from "../../yang/engine/data.ts";
import type { Edit } from "../../yang/engine/edit.ts";
import type { Document, Input } from "../../yang/engine/input.ts";
import { formatPath, isWholeList, type Path, parsePath, stepTo } from "../../yang/engine/path.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { invalid, Refusal } from "../refusal.ts";
import { ROOT } from "../store/layout.ts";
import type { Exchange } from "./exchange.ts";
import { decodeFound, decodeTarget, misplaced, onlyEntry, topNode } from "./payload.ts";

export function requireOneResource(path: Path): void {
  const last = path.at(-1);
  if (last && isWholeList(last))
    throw invalid(
      `Name one entry, as ${last.node.name}=KEY. To write several at once, use their parent.`,
      formatPath(path),
    );
}

function createAll(parent: SchemaNode, path: Path, members: Members): Edit[] {
  return Object.entries(members).flatMap(([member, value]): Edit[] => {
    const node = parent.children.get(member);
    if (!node) return [{ operation: "merge", path, value: { [member]: value } }];
    const entries = isMultiple(node) ? (value as Value[]) : [value as Value];
    return entries.map((entry) => ({ operation: "create", path: [...path, stepTo(node, entry)], value: entry }));
  });
}

/** The decoder's faults explain why nothing is left, if it has any. */
const nothingToCreate = ({ decoder }: Input, message: string, path: Path): Refusal =>
  decoder.faults.length > 0 ? new Refusal(decoder.faults) : invalid(message, formatPath(path));

function createChild(input: Input, node: SchemaNode, raw: unknown, path: Path): Edit {
  if (!node.config) throw invalid(`${node.name} is read-only, so it cannot be created.`, formatPath(path));
  const decoded = input.decoder.child(node, raw, formatPath(path));
  const value = isMultiple(node) ? onlyEntry(input, node, decoded, path) : decoded;
  if (value === undefined && !node.isNonPresence)
    throw nothingToCreate(input, `${node.name} is empty, so there is nothing to create.`, path);
  return { operation: "create", path: [...path, stepTo(node, value ?? {})], value };
}

/** A POST whose body is its target. Undefined if it is not. */
function createItself(input: Input, document: Document, path: Path): Edit[] | undefined {
  const { decoder, onRepair } = input;
  const last = path.at(-1);
  const top = last && topNode(input, document, [last.node], path);
  if (last ? !top : !input.unwrap(document)) return undefined;
  const [node, at] = [last?.node ?? ROOT, formatPath(path)];
  if (top && isWholeList(last)) {
    onRepair?.(at, "Read a POST to a list as one to its parent.");
    return [createChild(input, node, top.raw, path.slice(0, -1))];
  }
  // Ansible turns any write of an absent resource into a POST to that resource.
  if (last && !node.isNonPresence) {
    onRepair?.(at, `The body is ${quote(node.name)} itself: created it.`);
    const value = decodeFound(input, top?.raw, last, path);
    if (value === undefined) throw nothingToCreate(input, "The body holds nothing to create.", path);
    return [{ operation: "create", path, value }];
  }
  // RFC 9182 posts a container to itself to create its children.
  onRepair?.(at, `The body is ${quote(node.name || "data")} itself: created its children.`);
  const edits = createAll(node, path, top ? decoder.members(node, top.raw, at) : input.datastore(ROOT, document));
  if (edits.length === 0) throw nothingToCreate(input, "The body holds nothing to create.", path);
  return edits;
}

function create(input: Input, document: Document, path: Path): Edit[] {
  const parent = path.at(-1)?.node ?? ROOT;
  const child = !isWholeList(path.at(-1)) && topNode(input, document, [...parent.children.values()], path);
  if (child) return [createChild(input, child.node, child.raw, path)];
  const edits = input.onRepair && createItself(input, document, path);
  if (edits) return edits;
  requireOneResource(path);
  throw misplaced(document, `one child of ${parent.name || "the datastore"}, named with its module`, path, parent);
}

export function plainEdits({ request: { method }, input, path, query }: Exchange, document: Document): Edit[] {
  if (query.point !== undefined && query.insert === undefined)
    throw invalid("point goes with insert=before or insert=after.");
  const point =
    query.point === undefined
      ? undefined
      : parsePath(ROOT, query.point.replace(/^\/?(restconf\/data\/)?/, "/"), input.onRepair);
  const position = { where: query.insert as Edit["where"], point };
  if (method === "POST") return create(input, document, path).map((edit) => ({ ...edit, ...position }));
  requireOneResource(path);
  if (path.length === 0 && !input.unwrap(document)) {
    if (!input.onRepair) throw misplaced(document, 'one "ietf-restconf:data"', path);
    input.onRepair("", "Read the body as if it were wrapped in ietf-restconf:data.");
  }
  const value = decodeTarget(input, document, path);
  return [
    method === "PUT"
      ? { operation: "replace", path, value, ...position }
      : { operation: "merge", path, value, mustExist: true },
  ];
}
