// A whole document, judged alone.
import type { Fault, Members } from "./data.ts";
import { type DecodeOptions, Decoder, MAX_FAULTS } from "./decode.ts";
import type { Schema } from "./schema.ts";
import { validate } from "./validate.ts";

export function checkDocument(
  schema: Schema,
  raw: unknown,
  options: DecodeOptions = {},
): { tree: Members; faults: Fault[] } {
  const decoder = new Decoder(options);
  const tree = decoder.members(schema.root, raw);
  const faults = [...decoder.faults, ...validate(schema.root, tree, { unreadable: decoder.unreadable })];
  return { tree, faults: faults.slice(0, MAX_FAULTS) };
}
