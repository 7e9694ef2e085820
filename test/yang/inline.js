// Small models written inline, compiled by the real compiler.
import { compile } from "../../yang/compiler/table.ts";
import { Input } from "../../yang/engine/input.ts";
import { Schema } from "../../yang/engine/schema.ts";
import { validate } from "../../yang/engine/validate.ts";

/** `bodies` maps module names to their bodies; a string is the body of "m". Each module's prefix is "p" and its name. */
export function schemaOf(bodies, implemented) {
  const modules = typeof bodies === "string" ? { m: bodies } : bodies;
  const read = (name) =>
    `module ${name} { yang-version 1.1; namespace "urn:${name}"; prefix p${name}; ${modules[name]} }`;
  return new Schema(compile({ implemented: implemented ?? Object.keys(modules) }, read));
}

/** Decodes strictly and validates. `document` is a value or JSON text. */
export function check(schema, document) {
  const input = new Input({ strict: true });
  const text = typeof document === "string" ? document : JSON.stringify(document);
  const tree = input.datastore(schema.root, input.parse(new TextEncoder().encode(text), "json"));
  const { faults, unreadable } = input.decoder;
  return { tree, faults: [...faults, ...validate(schema.root, tree, { unreadable })] };
}

/** The faults of members of a presence container with this body, each as its most specific tag and its path below. */
export function faultsIn(body, members, definitions = "") {
  const schema = schemaOf(`${definitions} container c { presence ""; ${body} }`);
  return check(schema, { "m:c": members }).faults.map(({ tag, appTag, path }) =>
    `${appTag ?? tag} ${path.slice(5)}`.trim(),
  );
}

export const strings = (...names) => names.map((name) => `leaf ${name} { type string; }`).join(" ");
