import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { beforeAll, describe, expect, test } from "vitest";
import { expectRefusal } from "../support/answers.js";
import { L2 } from "../support/client.js";
import { l2Body, l2Service } from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { L2_NAMESPACE, SEND_XML } from "./support.js";

const server = useServer();
const LIMIT = 8 * 1024 * 1024;
const padded = (size) => JSON.stringify(l2Body(l2Service("gold"))).padEnd(size);
const prefixes = (count) => Array.from({ length: count }, (_, index) => `xmlns:p${index}="urn:p"`).join(" ");
let tenant;
beforeAll(async () => {
  tenant = await server.tenant({ "foreign-data": "keep" });
});

/** Like Python's and Java's clients, it sends the whole body before it reads, and fails on a reset. */
async function upload(path, headers, body) {
  const sending = request(server.url + path, {
    method: "POST",
    agent: false,
    headers: { authorization: `Bearer ${tenant.token}`, "content-type": "application/json", ...headers },
  });
  const [[response]] = await Promise.all([once(sending, "response"), once(sending.end(body), "finish")]);
  return [response.statusCode, JSON.stringify(await json(response))];
}

describe.each([
  ["with Content-Length", {}],
  ["in chunks", { "transfer-encoding": "chunked" }],
])("a body %s", (_, headers) => {
  test("of 8 MB is read", async () => {
    expect((await upload(`/restconf/data${L2}?dry-run=true`, headers, padded(LIMIT)))[0]).toBe(200);
  });

  test.each([
    [`/restconf/data${L2}`, LIMIT + 1],
    [`/restconf/data${L2}`, 3 * LIMIT],
    ["/v1/validate", 3 * LIMIT],
  ])("to %s of %i bytes gets its 413", async (path, size) => {
    expect(await upload(path, headers, padded(size))).toEqual([413, expect.stringContaining("8 MB")]);
  });
});

test("a large body that is refused unread still gets its answer", async () => {
  expect((await upload(`/restconf/data${L2}`, { authorization: "Bearer wrong" }, padded(LIMIT)))[0]).toBe(401);
  expect((await upload("/restconf/data/nonsense", {}, padded(LIMIT)))[0]).toBe(400);
});

test("a body that is only announced is not waited for", async () => {
  const sending = request(`${server.url}/restconf/data${L2}`, {
    method: "POST",
    agent: false,
    headers: { authorization: `Bearer ${tenant.token}`, "content-length": 10 * LIMIT },
  });
  sending.write("{");
  const [{ statusCode }] = await once(sending, "response");
  sending.on("error", () => {}).destroy();
  expect(statusCode).toBe(413);
});

test("64 levels are read, and 65 are not", async () => {
  const asJson = (levels) =>
    `{"vpn-service":[{"vpn-id":"gold","acme:x":${"[".repeat(levels - 3)}${"]".repeat(levels - 3)}}]}`;
  const asXml = (levels) =>
    `<vpn-service xmlns="${L2_NAMESPACE}"><vpn-id>gold</vpn-id>${'<x xmlns="urn:acme">'.repeat(levels - 1)}${"</x>".repeat(levels - 1)}</vpn-service>`;
  for (const [body, headers] of [[asJson], [asXml, { ...SEND_XML, accept: "application/json" }]]) {
    const put = (levels) => tenant.put(`${GOLD}?dry-run=true`, body(levels), headers);
    expect((await put(64)).status).toBe(200);
    for (const levels of [65, 100_000]) expectRefusal(await put(levels), 413, "too-big", "64 levels");
  }
});

test("a record holds 1.5 MB, counted in bytes and after a merge", async () => {
  const own = await server.tenant();
  const service = (members) => l2Body({ "vpn-id": "gold", ...members });
  expectRefusal(await own.put(GOLD, service({ "vpn-name": "東".repeat(510_000) })), 413, "too-big", "1.5 MB");
  const large = service({ "vpn-name": '"'.repeat(745_000) });
  await own.ok("PUT", GOLD, large);
  expectRefusal(await own.patch(GOLD, service({ "vpn-description": "x".repeat(20_000) })), 413, "too-big", "1.5 MB");
  expect((await own.get(GOLD)).text === JSON.stringify(large)).toBe(true);
});

test("a key that no URL could carry is refused in a short answer", async () => {
  const nodes = Array.from({ length: 50 }, (_, index) => ({ "vpn-node-id": index, role: "boss" }));
  const response = await tenant.post(L2, l2Body(l2Service("東".repeat(1_000_000), { nodes })));
  expect(response.text).toContain("4096");
  expect(response.text.length).toBeLessThan(200_000);
  const deep = l2Service("東".repeat(400), { nodes: [{ "vpn-node-id": "東".repeat(400) }] });
  expectRefusal(await tenant.post(L2, l2Body(deep)), 413, "too-big", "4096");
});

test("a flood of tiny values is refused before it is parsed", async () => {
  expectRefusal(await tenant.post(L2, `{"vpn-service":[${"{},".repeat(2_000_000)}{}]}`), 413, "too-big", "values");
  expect(await valueAt(tenant, "")).toEqual({});
});

test.each([
  ["256 attributes", `<a ${prefixes(300)}/>`],
  ["256 prefixes", `<a ${prefixes(200)}><b ${prefixes(200)}/></a>`],
  ["256 characters", `<a xmlns="urn:${"x".repeat(300)}"/>`],
])("XML has a limit of %s", async (limit, xml) =>
  expectRefusal(
    await tenant.post(L2, xml, { ...SEND_XML, accept: "application/json" }),
    400,
    "malformed-message",
    limit,
  ),
);
