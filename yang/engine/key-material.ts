// What is key material. Storage, reads, diffs and messages all ask here.
import type { SchemaNode } from "./schema.ts";

const within = (node: SchemaNode | undefined, name: string): boolean =>
  node !== undefined && (node.name === name || within(node.parent, name));

/**
 * Whether a child of `parent` is key material. Without `child`, the question is about the members that the schema
 * lacks, with their annotations and all that they hold: what a vendor adds where keys belong may well be one.
 */
export function isKeyMaterial(parent: SchemaNode, child?: SchemaNode): boolean {
  if (!child) return parent.nacm === "deny-all" || within(parent, "authentication");
  // The L3NM and the AC models put no NACM mark on the keys in their `keying-material`.
  const isKey = child.nacm === "deny-all" || (child.name === "key" && within(parent, "keying-material"));
  return isKey && child.type !== undefined;
}

export const isSecret = (node: SchemaNode): boolean => node.parent !== undefined && isKeyMaterial(node.parent, node);
