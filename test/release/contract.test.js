import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { L3 } from "../support/client.js";
import { startController } from "../support/controller.js";
import { example, useServer } from "../support/server.js";
import { namesOf } from "./names.js";
import { breaksBetween } from "./openapi.js";
import { frozenRelease, ROOT } from "./support.js";

const release = frozenRelease();
const server = useServer();
const openapi = JSON.parse(gunzipSync(readFileSync(release.path("openapi.json.gz"))));

test("the released migrations are as they were", () => {
  const hashOf = (name) =>
    createHash("sha256")
      .update(readFileSync(join(ROOT, "migrations", name)))
      .digest("hex");
  const hashes = Object.keys(release.migrations).map((name) => [name, hashOf(name)]);
  expect(Object.fromEntries(hashes)).toEqual(release.migrations);
});

test("routes, members, values, statuses, operation ids and event types are only added to", async () => {
  expect(breaksBetween(openapi, await server.admin.ok("GET", "/openapi.json")).slice(0, 20)).toEqual([]);
});

test("rules, settings, commands, flags and exports are only added to", async () => {
  const current = await namesOf(ROOT);
  const lost = Object.entries(release.json("names.json")).flatMap(([kind, names]) =>
    names.filter((name) => !current[kind].includes(name)).map((name) => `${kind}: ${name}`),
  );
  expect(lost).toEqual([]);
});

const tokens = ({ paths }) => paths["/v1/tokens"].post;
const newToken = (document) => tokens(document).requestBody.content["application/json"].schema;
const schemas = ({ components }) => components.schemas;
const changed = (change) => {
  const document = structuredClone(openapi);
  change(document);
  return breaksBetween(openapi, document);
};

test.for([
  ["/v1/reports is gone", (api) => delete api.paths["/v1/reports"]],
  ["/v1/tokens POST is gone", (api) => delete api.paths["/v1/tokens"].post],
  ["POST is no longer called", (api) => Object.assign(tokens(api), { operationId: "mint" })],
  ["POST no longer admits the role owner", (api) => Object.assign(tokens(api), { description: "Roles: writer." })],
  ["POST has lost the security token", (api) => Object.assign(tokens(api), { security: [{ admin: [] }] })],
  ["POST 201 is gone", (api) => delete tokens(api).responses[201]],
  ["201 X-Request-Id is gone", (api) => delete tokens(api).responses[201].headers["X-Request-Id"]],
  ["header Idempotency-Key is gone", (api) => tokens(api).parameters.pop()],
  ["query x is now required", (api) => tokens(api).parameters.push({ in: "query", name: "x", required: true })],
  ["ttl is gone", (api) => delete newToken(api).properties.ttl],
  ["ttl is now required", (api) => newToken(api).required.push("ttl")],
  ["role has lost the value reader", (api) => newToken(api).properties.role.enum.pop()],
  ["name has a tighter maxLength", (api) => newToken(api).properties.name.maxLength--],
  ["name now takes only listed values", (api) => Object.assign(newToken(api).properties.name, { enum: ["a"] })],
  ["items cursor is gone", (api) => delete schemas(api).Webhook.properties.cursor],
  ["retry-at is no longer of type string", (api) => schemas(api).Webhook.properties["retry-at"].anyOf.shift()],
  ["url may now be null", (api) => Object.assign(schemas(api).Webhook.properties.url, { type: ["string", "null"] })],
  ["id may now be absent", (api) => schemas(api).Webhook.required.shift()],
  ["items asn is gone", (api) => delete schemas(api).TransferItem.oneOf[0].properties.asn],
  ["vpn-service vpn-name is gone", (api) => delete schemas(api)["l2vpn-ntw.vpn-service"].properties["vpn-name"]],
  ["bearer.deleted is gone", (api) => delete api.webhooks["bearer.deleted"]],
  [
    "webhook.test POST application/json data sync is gone",
    (api) => delete schemas(api).Event.properties.data.properties.sync,
  ],
])("the comparison finds that %s", ([text, change]) => {
  expect(changed(change)).toContainEqual(expect.stringContaining(text));
});

test("the comparison lets additions pass", () => {
  const breaks = changed((api) => {
    api.paths["/v1/more"] = { post: tokens(api) };
    tokens(api).responses[202] = { description: "Accepted" };
    tokens(api).parameters.push({ in: "query", name: "more", schema: { type: "string" } });
    newToken(api).properties.more = { type: "string" };
    newToken(api).properties.role.enum.push("more");
    newToken(api).properties.name.maxLength++;
    schemas(api).Webhook.properties.more = { type: "string" };
    schemas(api).Webhook.required.push("more");
  });
  expect(breaks).toEqual([]);
});

test("the released controller verifies events, reads what its PEs must carry, and reports on it", async () => {
  const tenant = await server.tenant();
  const elements = [11, 12, 13, 14].map((host) => `192.0.2.${host}`);
  const script = release.path("controller.mjs");
  const controller = await startController(server, tenant, elements, { script, unreachable: "192.0.2.13" });
  for (const name of ["vpls", "l3vpn", "attachment-circuit"]) await tenant.load(example(name));
  await controller.steer("resume");

  const syncs = async () => Object.fromEntries((await tenant.list("/v1/intents")).map(({ id, sync }) => [id, sync]));
  await expect
    .poll(syncs, { timeout: 60_000 })
    .toMatchObject({ "campus-lan": "applied", branches: "failed", "cloud-access": "applied", "on-ramp": "applied" });
  await controller.printed("l2vpn campus-lan rd 0:64500:1 import [0:64500:1] export [0:64500:1] accesses [campus]");
  await controller.printed("circuit on-ramp-east");
  await tenant.ok("DELETE", `${L3}/vpn-service=branches`);
  await controller.printed("192.0.2.13 must carry: nothing");
});
