// RESTCONF in OpenAPI. Every data node is a resource; those listed are the intents, their parts and their parents.
import { Preview } from "../../../schema/contracts/common.ts";
import { OPERATIONS, PLACES } from "../../../yang/engine/edit.ts";
import type { SchemaNode } from "../../../yang/engine/schema.ts";
import type { JsonSchema } from "../../../yang/json-schema.ts";
import { DATASTORES } from "../../restconf/library.ts";
import { leadsToCut, ROOT } from "../../store/layout.ts";
import { component, contentOf, headersOf, type Json, objectOf, type Paths, type Schemas } from "./parts.ts";

const YANG_JSON = "application/yang-data+json";
const TEXT = { type: "string" };
const arrayOf = (items: JsonSchema): JsonSchema => ({ type: "array", items });
const oneOf = (names: readonly string[]): JsonSchema => ({ type: "string", enum: names });
const parameters = (...names: string[]): Json[] => names.map((name) => component("parameters", name));
const pascal = (name: string): string => name.replace(/(?:^|\W+)(\w)/g, (_, letter: string) => letter.toUpperCase());

const QUERY: Record<string, [description: string, schema: JsonSchema]> = {
  content: ["Configuration, state or both", oneOf(["all", "config", "nonconfig"])],
  depth: ["How many levels to return", { type: "integer", minimum: 1, maximum: 65535 }],
  fields: ["The nodes to return, such as vpn-id;vpn-nodes/vpn-node(ne-id)", TEXT],
  "with-defaults": ["How to show defaults", oneOf(["explicit", "trim", "report-all", "report-all-tagged"])],
  limit: ["Entries in a page. The Link header has the next.", { type: "integer", minimum: 1, maximum: 1000 }],
  cursor: ["From the Link header of the page before", TEXT],
  insert: ["The place in a list that the user orders", oneOf(PLACES)],
  point: ["The entry that insert=before or insert=after means", TEXT],
  "dry-run": ["Answer with what the write would do, and change nothing", { type: "boolean" }],
};

export const queryParameters = (): Json[] =>
  Object.entries(QUERY).map(([name, [description, schema]]) => ({ name, in: "query", description, schema }));

/** RESTCONF's own messages (RFC 8040, 7.1; RFC 8072, 2.2 and 2.3). */
export function messageSchemas(): Record<string, JsonSchema> {
  const error = objectOf(
    {
      "error-type": oneOf(["transport", "rpc", "protocol", "application"]),
      "error-tag": TEXT,
      "error-app-tag": TEXT,
      "error-path": { ...TEXT, description: "An instance identifier" },
      "error-message": TEXT,
      "error-info": { type: "object", additionalProperties: true },
    },
    ["error-type", "error-tag", "error-message"],
  );
  const errors = objectOf({ error: arrayOf(component("schemas", "RestconfError")) });
  const ok = arrayOf({ type: "null" });
  const value = { type: "object", additionalProperties: true };
  const edit = objectOf(
    { "edit-id": TEXT, operation: oneOf(OPERATIONS), target: TEXT, point: TEXT, where: oneOf(PLACES), value },
    ["edit-id", "operation", "target"],
  );
  const editStatus = objectOf({ edit: arrayOf(objectOf({ "edit-id": TEXT, ok, errors }, ["edit-id"])) });
  return {
    RestconfError: error,
    RestconfErrors: objectOf({ "ietf-restconf:errors": errors }),
    YangPatch: objectOf({
      "ietf-yang-patch:yang-patch": objectOf({ "patch-id": TEXT, comment: TEXT, edit: arrayOf(edit) }, ["patch-id"]),
    }),
    YangPatchStatus: objectOf({
      "ietf-yang-patch:yang-patch-status": objectOf({ "patch-id": TEXT, ok, errors, "edit-status": editStatus }, [
        "patch-id",
      ]),
    }),
  };
}

export function sharedResponses(schemas: Schemas): Record<string, Json> {
  const [errors, status] = [component("schemas", "RestconfErrors"), component("schemas", "YangPatchStatus")];
  const preview = contentOf(schemas.of(Preview, "output"), "application/json");
  const written = ["ETag", "Last-Modified", "Wirebook-Warning", "X-Request-Id", "Wirebook-Cost"];
  return {
    Refused: { description: "Every fault, up to 100", content: contentOf(errors, YANG_JSON) },
    PatchRefused: {
      description: "Every fault, up to 100. Those of a YANG Patch come in its status.",
      content: contentOf({ anyOf: [errors, status] }, YANG_JSON),
    },
    Created: {
      description: "Created. With Prefer: return=representation, the body is that of a GET.",
      headers: headersOf("Location", ...written),
    },
    Written: { description: "Done", headers: headersOf(...written) },
    Previewed: {
      description: "What a dry run would do, or with Prefer: return=representation, the body of a GET",
      content: preview,
    },
    Patched: {
      description:
        "What a dry run would do, the status of a YANG Patch, or with Prefer: return=representation, the body of a GET",
      content: { ...preview, ...contentOf(status, YANG_JSON) },
    },
  };
}

const REFUSED = { default: component("responses", "Refused") };

interface Resource {
  node: SchemaNode;
  url: string;
  /** Names it in the ids of its operations. */
  id: string;
  /** The parameters for the keys in `url`. */
  keys: Json[];
}

/** The many lists of provider identifiers are left to their parents. */
const isListed = (node: SchemaNode): boolean =>
  node.config &&
  node.name !== "valid-provider-identifiers" &&
  (leadsToCut(node) || node.name.startsWith("vpn-network-access") || node.parent === ROOT) &&
  !node.type;

const tagOf = ({ module }: SchemaNode): string => (module ? `RESTCONF ${module}` : "RESTCONF");

const EXAMPLE = {
  "ietf-l2vpn-ntw:vpn-service": [
    {
      "vpn-id": "gold",
      "vpn-type": "ietf-vpn-common:vpls",
      "global-parameters-profiles": {
        "global-parameters-profile": [{ "profile-id": "main", "rd-auto": { auto: [null] } }],
      },
    },
  ],
};

function read(id: string, tag: string, summary: string, schema: JsonSchema, query: string[]): Json {
  const headers = headersOf("ETag", "Last-Modified", "Link", "X-Request-Id", "Wirebook-Cost");
  return {
    operationId: id,
    tags: [tag],
    summary,
    parameters: parameters(...query),
    responses: {
      200: { description: "OK", headers, content: contentOf(schema, YANG_JSON, "application/yang-data+xml") },
      ...(query.includes("If-None-Match") && { 304: { description: "Not changed" } }),
      ...REFUSED,
    },
  };
}

const VIEW = ["content", "depth", "fields", "with-defaults", "If-None-Match"];

const wrapped = (node: SchemaNode, { model }: Schemas): JsonSchema =>
  objectOf(node === ROOT ? { "ietf-restconf:data": model.members(ROOT) } : { [node.qualifiedName]: model.value(node) });

function operations({ node, id, keys }: Resource, schemas: Schemas): Json {
  const name = node.name || "the datastore";
  const write = (verb: string, summary: string, more: string[], content: Json | undefined, responses: Json): Json => ({
    operationId: verb + id,
    tags: [tagOf(node)],
    summary,
    parameters: parameters("dry-run", "If-Match", ...more),
    requestBody: content && { required: true, content },
    responses: { 200: component("responses", "Previewed"), ...REFUSED, ...responses },
  });
  const bodyOf = (nodes: SchemaNode[]): Json => {
    const options = nodes.map((option) => wrapped(option, schemas));
    const example = nodes.some(({ qualifiedName }) => qualifiedName in EXAMPLE) ? EXAMPLE : undefined;
    return { [YANG_JSON]: { schema: options.length > 1 ? { anyOf: options } : options[0], example } };
  };
  const [created, written] = [{ 201: component("responses", "Created") }, { 204: component("responses", "Written") }];
  const children = [...node.children.values()].filter(isListed);
  const placed = (nodes: SchemaNode[]): string[] => (nodes.some((one) => one.userOrdered) ? ["insert", "point"] : []);
  const patches = { ...bodyOf([node]), ...contentOf(component("schemas", "YangPatch"), "application/yang-patch+json") };
  return {
    parameters: keys,
    get: read(`read${id}`, tagOf(node), `Read ${name}`, wrapped(node, schemas), VIEW),
    ...(children.length > 0 && {
      post: write(
        "createIn",
        `Create a child of ${name}`,
        ["Prefer", "Idempotency-Key", ...placed(children)],
        bodyOf(children),
        created,
      ),
    }),
    put: write("replace", `Create or replace ${name}`, ["Prefer", ...placed([node])], bodyOf([node]), {
      ...created,
      ...written,
    }),
    patch: write("merge", `Merge into ${name}, or apply a YANG Patch to it`, ["Prefer"], patches, {
      200: component("responses", "Patched"),
      default: component("responses", "PatchRefused"),
      ...written,
    }),
    ...(node !== ROOT && { delete: write("delete", `Delete ${name}`, [], undefined, written) }),
  };
}

function addResource(paths: Paths, resource: Resource, schemas: Schemas): void {
  paths[resource.url] = operations(resource, schemas);
  for (const node of [...resource.node.children.values()].filter(isListed)) {
    const url = `${resource.url}/${node.member}`;
    const id = pascal(`${node.schema.modules.get(node.module)?.prefix} ${node.name}`);
    const keys = node.keys.map((key) => ({
      name: resource.keys.some(({ name }) => name === key.name) ? `${node.name}-${key.name}` : key.name,
      in: "path",
      required: true,
      schema: schemas.model.value(key),
    }));
    if (keys.length > 0)
      paths[url] = {
        parameters: resource.keys,
        get: read(`list${id}`, tagOf(node), `List ${node.name}`, wrapped(node, schemas), [...VIEW, "limit", "cursor"]),
      };
    const entry = keys.length > 0 ? `=${keys.map(({ name }) => `{${name}}`).join(",")}` : "";
    addResource(paths, { node, url: url + entry, id, keys: [...resource.keys, ...keys] }, schemas);
  }
}

export function restconfPaths(schemas: Schemas): Paths {
  const tag = tagOf(ROOT);
  const empty = { type: "object" };
  const root = objectOf({ data: empty, operations: empty, "yang-library-version": TEXT }, []);
  const library = wrapped(ROOT.schema.node("/ietf-yang-library:yang-library"), schemas);
  const paths: Paths = {
    "/restconf": { get: read("readRoot", tag, "Read the API root", objectOf({ "ietf-restconf:restconf": root }), []) },
    "/restconf/data/ietf-yang-library:yang-library": {
      get: read("readYangLibrary", tag, "List the modules that are served", library, VIEW),
    },
    "/restconf/ds/{datastore}": {
      parameters: [{ name: "datastore", in: "path", required: true, schema: oneOf(DATASTORES) }],
      get: read("readNmdaDatastore", tag, "Read a datastore of NMDA (RFC 8527)", wrapped(ROOT, schemas), VIEW),
    },
  };
  addResource(paths, { node: ROOT, url: "/restconf/data", id: "Datastore", keys: [] }, schemas);
  return paths;
}
