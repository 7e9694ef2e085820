// What a deployment does with the settings that it lacks, or has wrong.
import { expect, test } from "vitest";
import { Settings } from "../../schema/environment.ts";
import { clientOf, L3 } from "../support/client.js";
import { l3Body, l3Service } from "../support/intents.js";
import { keyedService } from "../support/keys.js";
import { ADMIN_TOKEN, useServer } from "../support/server.js";

const server = useServer();

test("demo mode is off unless it is configured", async () => {
  expect((await clientOf(server).post("/v1/sandboxes")).status).toBe(404);
  expect((await clientOf(server).ok("GET", "/healthz")).demo).toBe(false);
});

test("with no secrets, admin calls are refused and no key is stored, but tenants go on", async () => {
  const tenant = await server.tenant();
  await server.restart({ WIREBOOK_ADMIN_TOKEN: "", WIREBOOK_ENCRYPTION_KEYS: "" });
  for (const authorization of [
    "",
    "Bearer ",
    "Bearer undefined",
    "Bearer admin",
    `Bearer ${ADMIN_TOKEN}`,
    `Basic ${btoa("admin:")}`,
  ])
    expect((await clientOf(server).post("/v1/tenants", { name: "a", asn: 1 }, { authorization })).status).toBe(401);

  expect((await tenant.post(L3, l3Body(l3Service("plain")))).status).toBe(201);
  const refused = await tenant.post(L3, l3Body(keyedService("keyed", "a key")));
  expect([refused.status, refused.text]).toEqual([503, expect.stringContaining("WIREBOOK_ENCRYPTION_KEYS is not set")]);
  expect((await tenant.get(`${L3}/vpn-service=keyed`)).status).toBe(404);
});

test("a wrong setting is named by /healthz, without its value", async () => {
  await server.restart({ WIREBOOK_ENCRYPTION_KEYS: "too-short" });
  const { status, text } = await clientOf(server).get("/healthz");
  expect([status, text]).toEqual([503, expect.stringContaining("WIREBOOK_ENCRYPTION_KEYS")]);
  expect(text).not.toContain("too-short");
});

test("the admin token may be a phrase, and WIREBOOK_QUOTAS sets the defaults", async () => {
  await server.restart({ WIREBOOK_ADMIN_TOKEN: "clé: with spaces", WIREBOOK_QUOTAS: '{"pools": 9, "tokens": 4}' });
  const authorization = `Basic ${Buffer.from("admin:clé: with spaces").toString("base64")}`;
  const order = { name: "a", asn: 1, quotas: { tokens: 5 } };
  const { quotas } = await clientOf(server).ok("POST", "/v1/tenants", order, { authorization });
  expect(quotas).toMatchObject({ pools: 9, tokens: 5 });
  await server.restart();
});

test("settings may be TOML's own types, and an empty one is not set", () => {
  const given = {
    WIREBOOK_DEMO: true,
    WIREBOOK_MAX_SANDBOXES: 5,
    WIREBOOK_CLOSED_SHARDS: [0, 2],
    WIREBOOK_QUOTAS: { pools: 9 },
  };
  expect(Settings.parse({ ...given, WIREBOOK_LOG: "" })).toMatchObject({ ...given, WIREBOOK_LOG: "requests" });
  expect(Settings.parse({})).toMatchObject({
    WIREBOOK_DEMO: false,
    WIREBOOK_LOCAL: false,
    WIREBOOK_SANDBOX_SECONDS: 86_400,
  });
});
