// Members of modules that the schema lacks, such as vendor augments. They are carried, never interpreted.
import { isMembers, type Value } from "./data.ts";
import { RawNumber, RawText } from "./raw.ts";
import type { Schema } from "./schema.ts";

const QUALIFIED = /^@?([A-Za-z_][\w.-]*):[A-Za-z_][\w.-]*$/;

/** The unknown module that a member name starts with, if it does. */
export function foreignModule(schema: Schema, member: string): string | undefined {
  const module = QUALIFIED.exec(member)?.[1];
  const known = schema.table.modules.some(
    ({ name, prefix, implemented }) => implemented && (name === module || prefix === module),
  );
  return known ? undefined : module;
}

/** Plain JSON. A number that a double would round becomes a string, as RFC 7951 has it for 64-bit values. */
export function foreignValue(raw: unknown): Value {
  if (raw instanceof RawText) return raw.text;
  if (raw instanceof RawNumber) return String(Number(raw.text)) === raw.decimal ? Number(raw.text) : raw.text;
  if (!Array.isArray(raw) && !isMembers(raw)) return raw as Value;
  const before: unknown[] = Object.values(raw);
  const after = before.map(foreignValue);
  // Most of it is plain already, and a copy would double the memory of a large body.
  if (after.every((value, index) => value === before[index])) return raw as Value;
  if (Array.isArray(raw)) return after as Value;
  return Object.fromEntries(Object.keys(raw).map((name, index) => [name, after[index]]));
}

/** Objects merge. An array is replaced, since nothing says what its keys are. */
export function mergeForeign(base: Value | undefined, addition: Value): Value {
  if (!isMembers(base) || !isMembers(addition)) return addition;
  const merged = Object.entries(addition).map(([name, value]) => [
    name,
    mergeForeign(Object.hasOwn(base, name) ? base[name] : undefined, value as Value),
  ]);
  return { ...base, ...Object.fromEntries(merged) };
}

/** Before the module name, the XML namespace of a foreign member that came as JSON. */
export const FOREIGN_NAMESPACE = "urn:wirebook:foreign:";

/** The annotation (RFC 7952) that remembers the namespace of a foreign member that came as XML. */
export const NAMESPACE_ANNOTATION = "wirebook:namespace";
