// Which leaves hold key material.
import { partitionBy } from "./partition.ts";
import { memoize, type SchemaNode } from "./schema.ts";

const within = (node: SchemaNode | undefined, name: string): boolean =>
  node !== undefined && (node.name === name || within(node.parent, name));

/** The L3NM and the AC models put no NACM mark on the keys in their `keying-material`. */
export const isSecret = memoize(
  (node: SchemaNode): boolean =>
    node.type !== undefined && (node.nacm === "deny-all" || (node.name === "key" && within(node, "keying-material"))),
);

/** What a vendor adds beside a key may well be one. */
export const partitionSecrets = partitionBy(
  isSecret,
  (parent) => parent.nacm === "deny-all" || within(parent, "authentication"),
);
