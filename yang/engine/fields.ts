// The `fields` query parameter (RFC 8040, 4.8.3).
import { FaultError, MAX_DEPTH } from "./data.ts";
import { unknownNode } from "./hints.ts";
import { childNamed, type OnRepair } from "./path.ts";
import type { SchemaNode } from "./schema.ts";

/** The chosen children of a node. "all" takes a child with everything below it. */
export type Fields = Map<SchemaNode, Fields | "all">;

export function parseFields(target: SchemaNode, text: string, onRepair?: OnRepair): Fields {
  const tokens = text.match(/[/;()]|[^/;()]+/g) ?? [];
  let at = 0;
  const accept = (token: string): boolean => tokens[at] === token && ++at > 0;
  const fail = (expected: string): never => {
    const message = `fields is broken at character ${tokens.slice(0, at).join("").length + 1}: ${expected} is expected. It looks like a;b/c;d(e;f).`;
    throw new FaultError({ path: "", tag: "invalid-value", message });
  };

  function field(parent: SchemaNode, into: Fields, depth: number): void {
    const name = tokens[at] ?? "";
    if (!/^[^/;()=]+$/.test(name) || depth > MAX_DEPTH) fail("a node's name");
    at++;
    const node = childNamed(parent, name, onRepair && ((message) => onRepair("", message)));
    if (!node)
      throw new FaultError({ path: "", tag: "invalid-value", message: `In fields: ${unknownNode(parent, name)}` });
    const known = into.get(node);
    const below: Fields = known instanceof Map ? known : new Map();
    if (accept("/")) field(node, below, depth + 1);
    else if (accept("(")) {
      list(node, below, depth + 1);
      if (!accept(")")) fail('")"');
    } else below.clear();
    into.set(node, known === "all" || below.size === 0 ? "all" : below);
  }

  function list(parent: SchemaNode, into: Fields, depth: number): void {
    do field(parent, into, depth);
    while (accept(";"));
  }

  const fields: Fields = new Map();
  list(target, fields, 0);
  if (at < tokens.length) fail('";"');
  return fields;
}
