import { describe, expect, test } from "vitest";
import { parseSpeed } from "../../functions/inventory/speed.ts";
import { refused, statusesOf } from "../support/answers.js";
import { costOf } from "../support/client.js";
import { l2Document, l2Service } from "../support/intents.js";
import { startReceiver } from "../support/receiver.js";
import { useServer } from "../support/server.js";

const server = useServer({ sweepMilliseconds: 0 });

const PE = {
  "router-id": "192.0.2.11",
  aliases: ["lis-pe1", "2001:DB8:0::11"],
  ports: [
    { name: "xe-0/0/2", speed: "10G", mtu: 9216, vlans: "100-199, 300", customers: ["Acme"] },
    { name: "ae1", vlans: 7, members: ["xe-0/0/4", "xe-0/0/5"] },
  ],
};
const usageOf = async (tenant) => (await tenant.ok("GET", "/v1/tenant")).usage;

test("an empty body does not wipe a PE", async () => {
  const tenant = await server.tenant();
  await tenant.ok("PUT", "/v1/inventory/pe1", PE);
  const { status, body } = await tenant.put("/v1/inventory/pe1");
  expect([status, body.detail]).toEqual([400, expect.stringContaining("empty")]);
  expect(await tenant.ok("GET", "/v1/inventory/pe1")).toEqual({ name: "pe1", ...PE });
});

test("a PE is stored as written, and is found by any of its names", async () => {
  const tenant = await server.tenant();
  expect(await tenant.put("/v1/inventory/pe1", PE)).toMatchObject({ status: 201, body: { name: "pe1", ...PE } });
  for (const name of ["pe1", "lis-pe1", "192.0.2.011", "2001:db8::11"]) {
    const read = await tenant.ok("GET", `/v1/inventory/${name}`);
    expect(read).toEqual({ name: "pe1", ...PE });
    const again = await tenant.put(`/v1/inventory/${name}`, read);
    expect([again.status, costOf(again)["rows-written"]]).toEqual([200, 0]);
  }
  expect((await tenant.put("/v1/inventory/pe1", { aliases: ["other"] })).status).toBe(200);
  expect((await tenant.get("/v1/inventory/lis-pe1")).status).toBe(404);
  expect((await usageOf(tenant)).pes).toBe(1);
  expect((await tenant.delete("/v1/inventory/pe1")).status).toBe(204);
  expect((await tenant.delete("/v1/inventory/pe1")).status).toBe(404);
  expect(await usageOf(tenant)).toMatchObject({ pes: 0, bytes: 0 });
});

test("a name belongs to one PE, however it is spelt and whoever comes at once", async () => {
  const tenant = await server.tenant();
  await tenant.ok("PUT", "/v1/inventory/pe1", PE);
  await refused(tenant.put("/v1/inventory/pe2", { aliases: [" 2001:db8::0011"] }), 409, "in-use", "pe1");
  await refused(tenant.put("/v1/inventory/lis-pe1", {}), 409, "in-use", "pe1");
  const race = async (put) => statusesOf(await Promise.all([0, 1, 2, 3].map(put)));
  expect(await race((n) => tenant.put(`/v1/inventory/r${n}`, { aliases: ["x"] }))).toEqual([201, 409, 409, 409]);
  expect(await race((n) => tenant.put("/v1/inventory/one", { aliases: [`a${n}`] }))).toEqual([200, 200, 200, 201]);
  expect(await race((n) => tenant.get(`/v1/inventory/a${n}`))).toEqual([200, 404, 404, 404]);
  expect(await tenant.list("/v1/inventory?limit=2")).toHaveLength(3);
  expect((await usageOf(tenant)).pes).toBe(3);
});

test("a change of names starts a recheck, which announces only what an endpoint has gained", async () => {
  const tenant = await server.tenantWith(l2Document(l2Service("gold")));
  const { url } = await startReceiver();
  for (const elements of [["lis-*"], ["por-*", "pe2", "192.0.2.2"], undefined])
    await tenant.ok("POST", "/v1/webhooks", { url, elements });
  const db = await server.miniflare.getD1Database("DB");
  // The recheck may take its note at any moment, so a trigger of the test's own keeps each one.
  await db.exec("CREATE TABLE noted (recheck TEXT)");
  await db.exec(
    "CREATE TRIGGER note AFTER UPDATE OF peNamesVersion ON tenants BEGIN INSERT INTO noted VALUES (new.recheck); END",
  );
  async function announcedBy(method, name, body) {
    await db.exec("DELETE FROM noted; UPDATE tenants SET recheck = NULL");
    await tenant.ok(method, `/v1/inventory/${name}`, body);
    const row = await db.prepare("SELECT recheck FROM noted").first();
    return row && Object.keys(JSON.parse(row.recheck).elements).sort();
  }
  expect(await announcedBy("PUT", "pe1", {})).toEqual([]);
  expect(await announcedBy("PUT", "pe1", { aliases: ["x", "lis-1"] })).toEqual(["pe1", "x"]);
  expect(await announcedBy("PUT", "pe1", { aliases: ["lis-1", "x"], ports: [{ name: "ge1" }] })).toBe(null);
  expect(await announcedBy("PUT", "pe1", { aliases: ["x", "lis-1", "y"] })).toEqual(["y"]);
  expect(await announcedBy("PUT", "pe2", { "router-id": "192.0.2.2" })).toEqual([]);
  expect(await announcedBy("DELETE", "pe1")).toEqual([]);
  await db.exec("DROP TRIGGER note; DROP TABLE noted");
});

describe("a PE is refused", () => {
  const ports = (...list) => ({ ports: list });
  const lag = (name, ...members) => ({ name, members });
  test.each([
    [ports({ name: "a" }, { name: "a " }), /^ports\[1\]\.name: .*twice/],
    [ports(lag("ae1", "a"), lag("ae2", "a")), /^ports\[1\]\.members\[0\]: .*member of .ae1/],
    [ports(lag("ae1", "ae2"), lag("ae2", "a")), /^ports\[0\]\.members\[0\]: .*is a LAG/],
    [ports({ name: "a", vlans: "1,20-10" }), /^ports\[0\]\.vlans: .*20-10.* reversed/],
    [ports({ name: "a", vlans: 4095 }), /^ports\[0\]\.vlans: .*1-4094/],
    [ports({ name: "a", vlans: [1] }), /^ports\[0\]\.vlans: Expected VLANs/],
    [ports({ name: "a", speed: "fast" }), /^ports\[0\]\.speed: .*10G/],
    [ports({ name: "a", sped: 1 }), /^ports\[0\]: .sped. is not known/],
    [ports({ name: " " }), /^ports\[0\]\.name: /],
    [{ "router-id": "pe" }, /^router-id: /],
    [{ alias: [] }, /Did you mean .aliases/],
    [{ aliases: [..."abcdefghijklmnopq"] }, /^aliases: .*16/],
    [{ name: "pe2" }, /^name: /],
  ])("as %j", async (body, message) => {
    const tenant = await server.tenant();
    const { status, errors } = await tenant.put("/v1/inventory/pe1", body);
    expect([status, errors[0].message]).toEqual([400, expect.stringMatching(message)]);
    expect(await tenant.list("/v1/inventory")).toEqual([]);
  });

  test("past the quotas of PEs and of bytes", async () => {
    const tenant = await server.tenant({ quotas: { pes: 1, bytes: 5000 } });
    await tenant.ok("PUT", "/v1/inventory/pe1", PE);
    await refused(tenant.put("/v1/inventory/pe2", {}), 409, "resource-denied", "1 pes");
    const many = ports(...Array.from({ length: 100 }, (_, index) => ({ name: `p${index}` })));
    await refused(tenant.put("/v1/inventory/pe1", many), 409, "resource-denied", "5000 bytes");
    expect(await tenant.list("/v1/inventory")).toEqual([{ name: "pe1", ...PE }]);
  });
});

test.each([
  ["10G", 1e10],
  ["500 Mbps", 5e8],
  ["2.5Gbit/s", 2.5e9],
  ["1.1k", 1100],
  ["100GbE", 1e11],
  [" 64 kb/s", 64_000],
  [8e12, 8e12],
  ...["8.1T", "10 GB/s", "1.5", "-1", "0", "", "1e3", "10 G G", 1.5].map((written) => [written, undefined]),
])("the speed %j is %s bits a second", (written, speed) => expect(parseSpeed(written)).toBe(speed));
