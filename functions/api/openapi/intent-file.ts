// The JSON Schema of intent files, for editors.
import type { SchemaNode } from "../../../yang/engine/schema.ts";
import { type JsonSchema, JsonSchemas } from "../../../yang/json-schema.ts";
import { leadsToCut, ROOT } from "../../store/layout.ts";

/** What a file may hold at its top: whatever leads to an intent and has no list entry above it, such as a service. */
export function fileTops(parent: SchemaNode = ROOT): SchemaNode[] {
  return [...parent.children.values()]
    .filter(leadsToCut)
    .flatMap((node) => [node, ...(node.kind === "container" ? fileTops(node) : [])]);
}

/** Draft 7 is the one that every editor reads. */
export function intentFileSchema(): JsonSchema {
  const schemas = new JsonSchemas("file", "#/definitions");
  const datastore = schemas.members(ROOT);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A Wirebook intent file",
    type: "object",
    properties: {
      $schema: { type: "string" },
      "ietf-restconf:data": datastore,
      ...Object.fromEntries(fileTops().map((node) => [node.qualifiedName, schemas.value(node)])),
    },
    additionalProperties: false,
    definitions: schemas.definitions,
  };
}
