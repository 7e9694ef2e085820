import { expect, test } from "vitest";
import { refused } from "../support/answers.js";
import { runSql } from "../support/database.js";
import { l2Document, l2Service } from "../support/intents.js";
import { times } from "../support/repeat.js";
import { useServer } from "../support/server.js";
import { exportPages, importInto, stateOf } from "../support/transfer.js";

const server = useServer({ sweepMilliseconds: 0 });
const typesOf = (pages) => [...new Set(pages.flatMap(({ items }) => items.map(({ type }) => type)))];

test("the inventory and the setting refuse travel with the tenant, ahead of its records", async () => {
  const tenant = await server.tenantWith(l2Document(l2Service("gold")));
  const plain = await exportPages(tenant);
  expect([plain.length, typesOf(plain), plain[0].items[0].refuse]).toEqual([
    4,
    ["tenant", "pool", "record"],
    undefined,
  ]);

  for (const name of ["pe1", "2001:DB8::2", "pe3"])
    await tenant.ok("PUT", `/v1/inventory/${name}`, {
      aliases: [`at ${name}`],
      ports: [{ name: "ge1", speed: "1 G" }],
    });
  await runSql(server, `UPDATE tenants SET refuse = '["unknown-port"]' WHERE id = ?`, tenant.id);
  const pages = await exportPages(tenant, 2);
  expect(typesOf(pages)).toEqual(["tenant", "pool", "pe", "record"]);
  const copy = await importInto(await importInto(await server.tenant(), pages), pages);
  for (const path of ["/v1/inventory", "/v1/ports"]) expect(await copy.list(path)).toEqual(await tenant.list(path));
  expect(await stateOf(copy)).toEqual(await stateOf(tenant));
  expect((await exportPages(copy))[0].items[0].refuse).toEqual(["unknown-port"]);

  // Release 0.1.0 gave this cursor for the first page of records.
  const cursor = Buffer.from('[1,2,0,""]').toString("base64url");
  expect(typesOf([await tenant.ok("GET", `/v1/export?cursor=${cursor}`)])).toEqual(["record"]);
});

test("large PEs are cut into pages that an import takes", async () => {
  const tenant = await server.tenant();
  const ports = times(2000, (index) => ({ name: `ge${index}` }));
  for (const number of [1, 2, 3, 4, 5]) await tenant.ok("PUT", `/v1/inventory/${"n".repeat(250)}${number}`, { ports });
  const pages = (await exportPages(tenant)).filter(({ items }) => items[0]?.type === "pe");
  expect(pages.length).toBeGreaterThan(1);
  const copy = await server.tenant();
  await refused(copy.post("/v1/import", { items: pages.flatMap(({ items }) => items) }), 413, "too-big", "first 3");
  expect(await (await importInto(copy, pages)).list("/v1/inventory")).toHaveLength(5);
});

test("a page of PEs lands whole or not at all, and may move a name between them", async () => {
  const tenant = await server.tenant();
  const page = (...items) => tenant.post("/v1/import", { items: items.map((item) => ({ type: "pe", ...item })) });
  await refused(page({ name: "a", aliases: ["x"] }, { name: "b", aliases: ["x"] }), 409, "in-use", '"a"');
  await refused(page({ name: "a" }, { name: "a " }), 400, "invalid-value", "twice");
  await refused(page({ name: "a" }, { name: "b", "router-id": "b" }), 400, "invalid-value", "items[1].router-id");
  expect(await tenant.list("/v1/inventory")).toEqual([]);
  await page({ name: "a", aliases: ["x"] });
  await page({ name: "b", aliases: ["x"] }, { name: "a" });
  expect((await tenant.ok("GET", "/v1/inventory/x")).name).toBe("b");
});
