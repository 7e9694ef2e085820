import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { expect } from "vitest";

const METHODS = ["get", "post", "put", "patch", "delete"];

/** Holds real requests and answers to an OpenAPI document, and notes which operations have been tried. */
export function contractOf(document) {
  const ajv = addFormats(new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } }));
  // The document leaves room for vendor augments. Here a member that it does not describe must fail.
  for (const [name, schema] of Object.entries(document.components.schemas))
    ajv.addSchema(relinked({ ...(schema.properties && { additionalProperties: false }), ...schema }), `urn:s:${name}`);
  const compiled = new Map();
  const resolve = (part) =>
    part?.$ref
      ? part.$ref
          .split("/")
          .slice(1)
          .reduce((parent, name) => parent[name], document)
      : part;

  function check(schema, value, what) {
    expect(schema, `${what} is described`).toBeDefined();
    const text = JSON.stringify(schema);
    if (!compiled.has(text)) compiled.set(text, ajv.compile(relinked(schema)));
    const validate = compiled.get(text);
    expect(validate(value) ? [] : validate.errors, what).toEqual([]);
  }

  const operations = Object.entries(document.paths).flatMap(([path, item]) =>
    METHODS.filter((method) => item[method]).map((method) => ({ ...item[method], path, method })),
  );
  const untried = new Set(operations.map(({ operationId }) => operationId));

  /** `params` fills the path, and what is left of it goes in the query. Without a `status` the call must succeed. */
  async function call(client, id, { params = {}, body, type, status } = {}) {
    const { path, method, parameters, requestBody, responses } = operations.find(
      ({ operationId }) => operationId === id,
    );
    const query = Object.entries(params).filter(([name]) => !path.includes(`{${name}}`));
    for (const [name, value] of query)
      check(parameters.map(resolve).find((parameter) => parameter.name === name)?.schema, value, `${id}?${name}`);
    const sent = body && (type ?? Object.keys(requestBody.content)[0]);
    if (body && !status) check(requestBody.content[sent]?.schema, body, `the body of ${id}`);
    const search = query.length > 0 ? `?${new URLSearchParams(query)}` : "";
    const answer = await client.request(
      method.toUpperCase(),
      urlOf(path, params) + search,
      body,
      sent && { "content-type": sent },
    );

    if (status) expect(answer.status, `${id}: ${answer.text}`).toBe(status);
    else expect(Object.keys(responses), `${id}: ${answer.text}`).toContain(String(answer.status));
    untried.delete(id);
    const { content } = resolve(responses[answer.status] ?? responses.default);
    if (!content) expect(answer.text, id).toBe("");
    else check(content[answer.headers.get("content-type")]?.schema, answer.body, `the ${answer.status} of ${id}`);
    return answer.body;
  }

  return { document, operations, untried, check, call };
}

const relinked = (schema) => JSON.parse(JSON.stringify(schema).replaceAll("#/components/schemas/", "urn:s:"));

export const urlOf = (path, params) => path.replace(/\{([^}]+)\}/g, (_, name) => encodeURIComponent(params[name]));
