import { beforeAll, expect, test } from "vitest";
import { useServer } from "../support/server.js";

const server = useServer();
let tenant;
beforeAll(async () => {
  tenant = await server.tenant();
});

test("a refusal is an RFC 9457 problem that lists every fault", async () => {
  const { status, headers, body } = await tenant.post("/v1/tokens", { nmae: "CI", role: null, ttl: -1 });
  expect([status, headers.get("content-type")]).toEqual([400, "application/problem+json"]);
  expect(body).toMatchObject({ type: "about:blank", title: "Bad Request", status: 400 });
  expect(body.errors.map(({ tag, message }) => `${tag} ${message}`).sort()).toEqual([
    expect.stringMatching(/^invalid-value ttl: /),
    "missing-element name: this is required.",
    "missing-element role: this is required.",
    'unknown-element "nmae" is not known here. Did you mean "name"?',
  ]);
});

test("a body is JSON whatever its type, with digits for a number and null for what is unset", async () => {
  const form = { "content-type": "application/x-www-form-urlencoded" };
  const sent = '\ufeff{"holder": "a", "ttl": "60", "value": null, "scope": null}';
  const { status, body } = await tenant.post("/v1/pools/default-rd/allocations", sent, form);
  expect([status, body.value, body["expires-at"]]).toEqual([201, "0:64500:1", expect.any(String)]);
});

test.each([
  ["POST", "/v1/tokens", '{"name": "a", "name": "b"}', 400, /duplicate/],
  ["POST", "/v1/tokens", '{\n"name"}', 400, /line 2/],
  ["POST", "/v1/tokens", "[]", 400, /object/],
  ["GET", "/v1/pools?limit=1001", undefined, 400, /limit: .*1000/],
  ["GET", "/v1/pools?limit=1&limit=2", undefined, 400, /repeated/],
  ["GET", "/v1/pools?limt=1", undefined, 400, /Did you mean "limit"/],
  ["GET", "/v1/pools?cursor=x", undefined, 400, /cursor/],
  ["GET", "/v1/pools/%E0%A4", undefined, 400, /not percent-encoded UTF-8/],
  ["GET", "/v1/nothing", undefined, 404, /no such route/],
  ["PUT", "/v1/pools", "{}", 405, /takes POST, GET/],
])("%s %s %s is refused with the cause", async (method, path, body, status, detail) => {
  expect((await tenant.request(method, path, body)).body).toMatchObject({
    status,
    detail: expect.stringMatching(detail),
  });
});

test("every answer has its cost, and an id that the log has too", async () => {
  for (const path of ["/v1/pools", "/v1/nothing", "/restconf"]) {
    const { headers } = await tenant.get(path);
    expect(headers.get("wirebook-cost")).toMatch(/^trips=\d+, rows-read=\d+, rows-written=\d+$/);
    await expect.poll(() => server.logs.join(), { timeout: 20_000 }).toContain(headers.get("x-request-id"));
  }
});
