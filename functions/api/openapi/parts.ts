// What the descriptions of RESTCONF and /v1 are made of.
import * as z from "zod";
import { type JsonSchema, JsonSchemas } from "../../../yang/json-schema.ts";

export type Json = Record<string, unknown>;
export type Paths = Record<string, Json>;

const SCHEMAS = "#/components/schemas";

export const component = (kind: "schemas" | "parameters" | "headers" | "responses", name: string): Json => ({
  $ref: `#/components/${kind}/${name}`,
});

export const objectOf = (properties: Record<string, JsonSchema>, required = Object.keys(properties)): JsonSchema => ({
  type: "object",
  properties,
  ...(required.length > 0 && { required }),
});

export const contentOf = (schema: JsonSchema, ...types: string[]): Json =>
  Object.fromEntries(types.map((type) => [type, { schema }]));

export const headersOf = (...names: string[]): Json =>
  Object.fromEntries(names.map((name) => [name, component("headers", name)]));

/** Gathers the named schemas of the contracts and of the model. */
export class Schemas {
  readonly model = new JsonSchemas("api", SCHEMAS);
  private readonly contracts: Record<string, JsonSchema> = {};

  /** A contract as it is sent (input) or answered (output). What a request sends is written out in place. */
  of(contract: z.ZodType, io: "input" | "output"): JsonSchema {
    const converted = z.toJSONSchema(contract, { io, override: ({ jsonSchema }) => tidy(jsonSchema) });
    const { $schema: _, $defs = {}, ...schema } = converted;
    const resolve = (value: unknown): JsonSchema =>
      JSON.parse(JSON.stringify(value), (_, part) => {
        const name = part?.$ref?.replace("#/$defs/", "");
        if (!name) return part;
        return io === "input" ? resolve($defs[name]) : { ...part, ...component("schemas", name) };
      });
    if (io === "input") return resolve(schema);
    for (const [name, definition] of Object.entries($defs)) this.contracts[name] = resolve(definition);
    const id = contract.meta()?.id;
    if (!id || schema.$ref) return resolve(schema);
    this.contracts[id] = resolve(schema);
    return component("schemas", id);
  }

  all(): Record<string, JsonSchema> {
    return { ...this.contracts, ...this.model.definitions };
  }
}

/** Leaves out what zod adds that tells a reader nothing, or that only JavaScript could evaluate. */
function tidy(schema: JsonSchema): void {
  if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum;
  if (schema.minimum === Number.MIN_SAFE_INTEGER) delete schema.minimum;
  if (schema.format === "date-time" || String(schema.pattern).includes("\\p{")) delete schema.pattern;
  delete schema.propertyNames;
}
