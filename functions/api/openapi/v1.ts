// The routes of /v1 and the webhooks, in OpenAPI.
import { INTENT_KINDS } from "../../../schema/contracts/common.ts";
import { ACTIONS, Event } from "../../../schema/contracts/webhooks.ts";
import type { JsonSchema } from "../../../yang/json-schema.ts";
import { networkSchema } from "../../../yang/models.ts";
import { CONFINEMENTS } from "../../auth/confinement.ts";
import { PERMITTED } from "../../auth/session.ts";
import { CUTS } from "../../store/layout.ts";
import { isKeyed, type Route, statusesOf } from "../route.ts";
import { component, contentOf, headersOf, type Json, objectOf, type Paths, type Schemas } from "./parts.ts";

const SUCCESSES: Record<number, string> = { 200: "OK", 201: "Created", 202: "Accepted", 204: "Done" };

function queryParameters({ query }: Route, schemas: Schemas): Json[] {
  const { properties = {}, required = [] } = (query ? schemas.of(query, "input") : {}) as {
    properties?: Record<string, JsonSchema>;
    required?: string[];
  };
  return Object.entries(properties).map(([name, { description, ...schema }]) => ({
    name,
    in: "query",
    description,
    required: required.includes(name),
    schema: String(schema.enum) === "true,false" ? { type: "boolean" } : schema,
    ...(schema.type === "array" && { explode: false }),
  }));
}

function requestBody({ body, examples, yangBody }: Route, schemas: Schemas): Json | undefined {
  if (body) {
    const named = examples && Object.fromEntries(Object.entries(examples).map(([name, value]) => [name, { value }]));
    const content = { "application/json": { schema: schemas.of(body, "input"), examples: named } };
    return { required: !body.safeParse({}).success, content };
  }
  if (!yangBody) return undefined;
  const schema =
    yangBody === "network" ? schemas.model.members(networkSchema.root) : { type: "object", additionalProperties: true };
  return {
    description: `A whole datastore of the ${yangBody} models, in RFC 7951 JSON or in XML`,
    required: true,
    content: contentOf(schema, "application/json", "application/yang-data+json"),
  };
}

function operation(route: Route, tag: string, schemas: Schemas): Json {
  const { id, summary, access, path, response, admits = [] } = route;
  const admitted = admits.map((kind) => ` Open to ${CONFINEMENTS[kind].name}.`);
  const content = response && contentOf(schemas.of(response, "output"), "application/json");
  const headers = headersOf("X-Request-Id", "Wirebook-Cost");
  const names = [...path.matchAll(/\{([^}]+)\}/g)].map(([, name]) => name);
  return {
    operationId: id,
    tags: [tag],
    summary,
    ...(access === "public"
      ? { description: "Takes no token.", security: [] }
      : access === "admin"
        ? { description: "Takes the admin token.", security: [{ admin: [] }] }
        : { description: `Roles: ${PERMITTED[access].join(", ")}.${admitted.join("")}` }),
    parameters: [
      ...names.map((name) => ({ name, in: "path", required: true, schema: { type: "string" } })),
      ...queryParameters(route, schemas),
      ...(isKeyed(route) ? [component("parameters", "Idempotency-Key")] : []),
      ...(route.yangBody ? [component("parameters", "Prefer")] : []),
    ],
    requestBody: requestBody(route, schemas),
    responses: {
      ...Object.fromEntries(
        statusesOf(route).map((status) => [
          status,
          { description: SUCCESSES[status], headers, content: status === 204 ? undefined : content },
        ]),
      ),
      default: component("responses", "Problem"),
    },
  };
}

export function routePaths(routes: Record<string, Route[]>, schemas: Schemas): Paths {
  const paths: Paths = {};
  for (const [tag, group] of Object.entries(routes))
    for (const route of group)
      paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operation(route, tag, schemas) };
  return paths;
}

const SIGNATURE_HEADERS = {
  "webhook-id": "The same on every retry of an event",
  "webhook-timestamp": "Seconds since 1970, new for each attempt",
  "webhook-signature": "v1, and the base64 HMAC-SHA256 of ID.TIMESTAMP.BODY. Two, with a space, during a rotation.",
};

/** One webhook for each type of event, with the model of its kind as `data.intent`. */
export function webhooks(schemas: Schemas): Paths {
  const webhook = (type: string, data: Record<string, JsonSchema>): [string, Json] => [
    type,
    {
      post: {
        operationId: `on.${type}`,
        tags: ["Webhooks"],
        summary: `The event ${type}, signed as Standard Webhooks 1.0 specifies`,
        security: [],
        parameters: Object.keys(SIGNATURE_HEADERS).map((name) => component("parameters", name)),
        requestBody: {
          required: true,
          content: contentOf(
            { allOf: [schemas.of(Event, "output"), objectOf({ type: { const: type }, data: objectOf(data, []) })] },
            "application/json",
          ),
        },
        responses: {
          "2XX": { description: "Delivered" },
          "410": { description: "Disables the endpoint" },
          default: { description: "The event is sent again later. Retry-After is honoured." },
        },
      },
    },
  ];
  const events = INTENT_KINDS.flatMap((kind) => {
    const heads = [...CUTS].filter(([, cut]) => cut.kind === kind);
    const members = heads.map(([node]) => objectOf({ [node.qualifiedName]: schemas.model.value(node) }));
    return ACTIONS.map((action) => webhook(`${kind}.${action}`, { intent: { anyOf: members } }));
  });
  const short = ACTIONS.map((action) => webhook(`service.${action}`, {}));
  return Object.fromEntries([...events, ...short, webhook("webhook.test", {}), webhook("webhook.missed", {})]);
}

export const signatureParameters = (): Json[] =>
  Object.entries(SIGNATURE_HEADERS).map(([name, description]) => ({
    name,
    in: "header",
    description,
    required: true,
    schema: { type: "string" },
  }));
