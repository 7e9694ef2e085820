// The OpenAPI 3.1 document of RESTCONF and /v1.
import manifest from "../../../package.json" with { type: "json" };
import { Problem } from "../../../schema/contracts/common.ts";
import type { Route } from "../route.ts";
import { contentOf, headersOf, type Json, type Paths, Schemas } from "./parts.ts";
import { messageSchemas, queryParameters, restconfPaths, sharedResponses } from "./restconf.ts";
import { routePaths, signatureParameters, webhooks } from "./v1.ts";

const DESCRIPTION = `${manifest.description}.

Intents are read and written under \`/restconf\` (RFC 8040). The paths listed are those of intents and their parts, but every
data node below them is a resource too, also under \`/restconf/ds/{datastore}\`, and every body may be
\`application/yang-data+xml\`. The schemas give the RFC 7951 form; \`when\`, \`must\`, references and the service rules are
checked by the server alone. Everything else is under \`/v1\`.`;

const REQUEST_HEADERS = {
  "Idempotency-Key": "A request that is sent again with the same key gets the first answer, and does nothing again",
  "If-Match": "Write only if the resource still has this ETag",
  "If-None-Match": "Answer 304 if the resource still has this ETag",
  Prefer:
    "handling=strict accepts exactly RFC 7951, and repairs nothing. return=representation has a RESTCONF write answer with the resource.",
};

const RESPONSE_HEADERS = {
  ETag: "Changes with the configuration, never with status",
  "Last-Modified": "When the configuration last changed",
  Link: 'The next page, as rel="next"',
  Location: "The URL of what was created",
  "Retry-After": "With 429 and 503: the seconds to wait",
  "Wirebook-Cost": "The request's round trips to the database, and the rows that it read and wrote",
  "Wirebook-Warning": "One for each repair of the input and each warning of a service rule",
  "X-Request-Id": "Names the request in the server's log",
};

const tagsOf = (paths: Paths): string[] =>
  [
    ...new Set(
      Object.values(paths).flatMap((item) => Object.values(item).flatMap((part) => (part as Json).tags ?? [])),
    ),
  ] as string[];

export function openApiDocument(routes: Record<string, Route[]>): Json {
  const schemas = new Schemas();
  const text = { type: "string" };
  const paths = { ...routePaths(routes, schemas), ...restconfPaths(schemas) };
  const events = webhooks(schemas);
  const headers = Object.entries(REQUEST_HEADERS).map(([name, description]) => ({
    name,
    in: "header",
    description,
    schema: text,
  }));
  const parameters: Json[] = [...queryParameters(), ...headers, ...signatureParameters()];
  const responses = {
    Problem: {
      description: "An RFC 9457 problem",
      headers: headersOf("Retry-After", "X-Request-Id"),
      content: contentOf(schemas.of(Problem, "output"), "application/problem+json"),
    },
    ...sharedResponses(schemas),
  };
  return {
    openapi: "3.1.0",
    info: {
      title: "Wirebook",
      version: manifest.version,
      description: DESCRIPTION,
      license: { name: manifest.license, identifier: manifest.license },
    },
    servers: [{ url: "/" }],
    security: [{ token: [] }, { basic: [] }],
    tags: tagsOf(paths).map((name) => ({ name })),
    paths,
    webhooks: events,
    components: {
      securitySchemes: {
        token: { type: "http", scheme: "bearer", description: "A tenant's token" },
        basic: { type: "http", scheme: "basic", description: "Any user name, and a tenant's token as the password" },
        admin: { type: "http", scheme: "bearer", description: "The admin token" },
      },
      parameters: Object.fromEntries(parameters.map((parameter) => [parameter.name, parameter])),
      headers: Object.fromEntries(
        Object.entries(RESPONSE_HEADERS).map(([name, description]) => [name, { description, schema: text }]),
      ),
      responses,
      schemas: { ...messageSchemas(), ...schemas.all() },
    },
  };
}
