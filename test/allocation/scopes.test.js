// Where a reservation counts beyond its own scope.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { refused, stored } from "../support/answers.js";
import { costOf, SEGMENTS } from "../support/client.js";
import { dump, runSql } from "../support/database.js";
import { AUTO, l2Access, l2Node, l2Service, PE1, pe, RT_AUTO, segmentBody } from "../support/intents.js";
import { l2Path } from "../support/paths.js";
import {
  addPool,
  drawing,
  range,
  reserve,
  reserveAll,
  tenantWithPool,
  tenantWithRds,
  usedIn,
} from "../support/pools.js";
import { times } from "../support/repeat.js";
import { putL2, read } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { exportPages, importInto, stateOf } from "../support/transfer.js";

const server = useServer({ sweepMilliseconds: 0 });

const drawn = async (tenant, holder, scope) => (await stored(reserve(tenant, "p", holder, { scope }))).body.value;

describe("a VLAN on a port", () => {
  const SPELLINGS = ["pe1/ge1", " pe1 /ge1 ", "192.0.2.001/ge1", "2001:DB8:0::1/ge1", "2001:db8::1/ge1"];
  async function tenantWithPe() {
    const tenant = await tenantWithPool(server, "vlan", range(10, 29));
    await tenant.ok("PUT", "/v1/inventory/pe1", { "router-id": PE1, aliases: ["2001:db8::1"] });
    return tenant;
  }

  test("is not one that is reserved with no scope, or held there under any name or spelling", async () => {
    const tenant = await tenantWithPe();
    expect(await drawn(tenant, "everywhere")).toBe("10");
    await stored(
      putL2(tenant, l2Service("gold", { nodes: [l2Node("n", PE1, { accesses: [l2Access("a", "ge1", 11)] })] })),
    );
    for (const [index, scope] of SPELLINGS.entries())
      expect((await reserve(tenant, "p", `h${index}`, { scope })).body).toMatchObject({
        value: `${12 + index}`,
        scope,
      });
    for (const scope of SPELLINGS) {
      expect(await usedIn(tenant, "p", `?scope=${encodeURIComponent(scope)}`)).toBe("7");
      for (const [value, holder] of [
        [10, "everywhere"],
        [11, l2Path("gold")],
        [15, "h3"],
      ])
        await refused(reserve(tenant, "p", "late", { scope, value }), 409, "in-use", holder);
    }
    expect([await drawn(tenant, "a", "pe1/ge2"), await drawn(tenant, "a", "no port")]).toEqual(["11", "10"]);
    expect(await tenant.list("/v1/allocations?pool=p&value=15")).toMatchObject([{ holder: "h3" }]);
    expect(await tenant.list("/v1/allocations?scope=pe1/ge1&value=11")).toMatchObject([{ holder: l2Path("gold") }]);
  });

  test("is given once, in one request or in many at a time", async () => {
    const tenant = await tenantWithPe();
    const wishes = [...SPELLINGS, undefined].map((scope) => ({ pool: "p", holder: "batch", scope }));
    const named = wishes.slice(0, 2).map((wish) => ({ ...wish, value: 20 }));
    await refused(reserveAll(tenant, named), 409, "in-use", "overlaps");
    const { items } = (await stored(reserveAll(tenant, wishes))).body;
    const raced = await Promise.all(times(10, (index) => drawn(tenant, `h${index}`, SPELLINGS[index % 5])));
    expect(new Set([...items.map(({ value }) => value), ...raced]).size).toBe(16);
  });

  test("is imported as it was, though a later alias or reservation overlaps it", async () => {
    const tenant = await tenantWithPool(server, "vlan", range(10, 29));
    for (const scope of ["a/ge1", "b/ge1", undefined]) expect(await drawn(tenant, "h", scope)).toBe("10");
    await tenant.ok("PUT", "/v1/inventory/a", { aliases: ["b"] });
    const copy = await importInto(await server.tenant(), await exportPages(tenant));
    expect(await stateOf(copy)).toEqual(await stateOf(tenant));
  });
});

describe("an automatic value passes over what is reserved in any scope", () => {
  test.each([
    ["default-rd", { "rd-auto": AUTO }, "auto-assigned-rd", "0:64500:2"],
    ["default-rd-suffix", { "rd-auto-suffix": AUTO }, "auto-assigned-rd-suffix", 2],
    ["default-route-target", RT_AUTO, "auto-assigned-rt", "0:64500:2"],
  ])("from %s", async (pool, profile, leaf, next) => {
    const tenant = await server.tenant();
    await stored(reserve(tenant, pool, "order", { scope: "east" }));
    await stored(putL2(tenant, l2Service("gold", { profile })));
    expect(await read(tenant, l2Path("gold"), leaf)).toEqual([next]);
  });

  test("as an ESI", async () => {
    const tenant = await server.tenant();
    await stored(reserve(tenant, "default-esi", "order", { scope: "east" }));
    await tenant.ok("POST", SEGMENTS, segmentBody({ name: "es", "esi-auto": AUTO }));
    expect(await read(tenant, SEGMENTS, "auto-ethernet-segment-identifier")).toEqual(["00:00:00:fb:f4:00:00:00:00:02"]);
  });

  test.for(["with", "after"])("as an RD on a suffix, whose PE comes %s the service", async (when) => {
    const tenant = await tenantWithPool(server, "rd", range(`1:${PE1}:1`, `1:${PE1}:9`));
    await drawn(tenant, "order", "east");
    const profile = { "rd-auto-suffix": AUTO };
    if (when === "after") await stored(putL2(tenant, l2Service("gold", { profile })));
    await stored(putL2(tenant, l2Service("gold", { profile, nodes: [pe(1)] })));
    expect((await tenant.ok("GET", `/v1/elements/${PE1}`)).services[0].rd).toBe(`1:${PE1}:2`);
  });

  test("until its last scope releases it, at a cost that does not follow the scopes", async () => {
    const costs = [];
    for (const count of [2, 300]) {
      const tenant = await tenantWithRds(server, 9);
      const { items } = (
        await reserveAll(
          tenant,
          times(count, (n) => ({ pool: "p", holder: "h", scope: `s${n}` })),
        )
      ).body;
      await tenant.ok("DELETE", `/v1/allocations/${items[0].id}`);
      costs.push(costOf(await stored(putL2(tenant, drawing("a"))))["rows-read"]);
      await tenant.ok("DELETE", `/v1/allocations/${items[1].id}`);
      await stored(putL2(tenant, drawing("b")));
      expect(await read(tenant, "", "auto-assigned-rd")).toEqual(["0:1:2", count === 2 ? "0:1:1" : "0:1:3"]);
    }
    expect(costs[1]).toBeLessThan(costs[0] + 20);
  });
});

test("the migration gives older reservations the notes that new ones get", async () => {
  const tenant = await tenantWithPool(server, "vlan", range(10, 29));
  await addPool(tenant, "vnis", "vni", range(1, 9999));
  const vnis = [9, 10, 15, 16, 31, 255, 256, 300].flatMap((value) =>
    ["east", "west"].map((scope) => ({ pool: "vnis", holder: `h${value}`, scope, value })),
  );
  const scopes = ["pe1/ge1", "pe1 /ge1", "010.0.0.1/ge1", "10.0.0.01/ge1", "2001:DB8::1/ge1", "100%/ge1"];
  await stored(reserveAll(tenant, [...vnis, ...scopes.map((scope) => ({ pool: "p", holder: "h", scope }))]));
  const gone = (await reserve(tenant, "p", "gone", { scope: "pe2 /ge1" })).body;
  const ownRows = async () => {
    const { claims, run_ends } = await dump(server);
    return [...claims, ...run_ends].flatMap((row) => (row.tenant === tenant.id ? JSON.stringify(row) : [])).sort();
  };
  const expected = (await ownRows()).filter((row) => !row.includes("pe2"));

  for (const table of ["claims", "run_ends"])
    await runSql(server, `DELETE FROM ${table} WHERE space LIKE 'reserved-%'`);
  const directory = join(import.meta.dirname, "../../migrations");
  const file = readdirSync(directory).find((name) => name.endsWith("_reservation_notes.sql"));
  for (const sql of readFileSync(join(directory, file), "utf8").split("--> statement-breakpoint"))
    await runSql(server, sql);
  await tenant.ok("DELETE", `/v1/allocations/${gone.id}`);
  expect(await usedIn(tenant, "p", "?scope=2001:db8::1/ge1")).toBe("1");
  expect(await ownRows()).toEqual(expected);
});
