// POST, PUT, plain PATCH and DELETE as edits.
import { isMultiple, type Members, quote, type Value } from "../../yang/engine/data.ts";
import type { Edit } from "../../yang/engine/edit.ts";
import type { Document, Input } from "../../yang/engine/input.ts";
import { formatPath, isWholeList, type Path, parsePath, stepTo } from "../../yang/engine/path.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { invalid, Refusal } from "../refusal.ts";
import { ROOT } from "../store/layout.ts";
import type { Exchange } from "./exchange.ts";
import { decodeTarget, misplaced, onlyEntry, topNode } from "./payload.ts";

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

function create(input: Input, document: Document, path: Path): Edit[] {
  const { decoder, onRepair } = input;
  const parent = path.at(-1)?.node ?? ROOT;
  const child = topNode(input, document, [...parent.children.values()], path);
  if (child) {
    const { node, raw } = child;
    const decoded = node.config ? decoder.child(node, raw, formatPath(path)) : undefined;
    const value = node.config && isMultiple(node) ? onlyEntry(input, node, decoded, path) : decoded;
    if (value !== undefined || (node.config && node.isNonPresence))
      return [{ operation: "create", path: [...path, stepTo(node, value ?? {})], value }];
    throw decoder.faults.length > 0
      ? new Refusal(decoder.faults)
      : invalid(
          `${node.name} is ${node.config ? "empty" : "read-only"}, so there is nothing to create.`,
          formatPath(path),
        );
  }
  // RFC 9182 posts a container to itself to create its children.
  const isWrapped = onRepair && parent === ROOT && input.unwrap(document);
  const itself =
    onRepair && parent !== ROOT && parent.kind === "container" ? topNode(input, document, [parent], path) : undefined;
  if (!isWrapped && !itself)
    throw misplaced(document, `one child of ${parent.name || "the datastore"}, named with its module`, path, parent);
  onRepair?.(formatPath(path), `The body is ${quote(parent.name || "data")} itself: created its children.`);
  const edits = createAll(
    parent,
    path,
    itself ? decoder.members(parent, itself.raw, formatPath(path)) : input.datastore(ROOT, document),
  );
  if (edits.length > 0) return edits;
  throw decoder.faults.length > 0
    ? new Refusal(decoder.faults)
    : invalid("The body holds nothing to create.", formatPath(path));
}

export function plainEdits({ request: { method }, input, path, query }: Exchange, document: Document): Edit[] {
  if (query.point !== undefined && query.insert === undefined)
    throw invalid("point goes with insert=before or insert=after.");
  const point =
    query.point === undefined
      ? undefined
      : parsePath(ROOT, query.point.replace(/^\/?(restconf\/data\/)?/, "/"), input.onRepair);
  const position = { where: query.insert as Edit["where"], point };
  if (method === "POST") {
    const isToList = input.onRepair && isWholeList(path.at(-1));
    if (isToList) input.onRepair?.(formatPath(path), "Read a POST to a list as one to its parent.");
    else requireOneResource(path);
    return create(input, document, isToList ? path.slice(0, -1) : path).map((edit) => ({ ...edit, ...position }));
  }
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
