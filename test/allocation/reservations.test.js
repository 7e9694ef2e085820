import { describe, expect, test, vi } from "vitest";
import { refused, stored } from "../support/answers.js";
import { AUTO, common, dot1q, fromPool, l2Service, l3Node, l3Service, pe, targets } from "../support/intents.js";
import { l2Path } from "../support/paths.js";
import { addPool, prefix, range, reserve, reserveAll, tenantWithPool, usedIn } from "../support/pools.js";
import { times } from "../support/repeat.js";
import { putL2, putL3, read } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();

const find = (tenant, query) => tenant.list(`/v1/allocations?${new URLSearchParams(query)}`);
const lapse = ({ "expires-at": end }) => vi.waitUntil(() => Date.now() > Date.parse(end) + 1000, { timeout: 10_000 });

test("a holder that asks again gets the same value, even from a full pool", async () => {
  const tenant = await tenantWithPool(server, "vlan", range(7, 7));
  const first = await reserve(tenant, "p", "a");
  expect([first.status, first.body.value]).toEqual([201, "7"]);
  for (const members of [{}, { value: 7 }, { value: null, scope: null, ttl: null }]) {
    const again = await reserve(tenant, "p", "a", members);
    expect([again.status, again.body]).toEqual([200, first.body]);
  }
  expect((await tenant.delete(`/v1/allocations/${first.body.id}`)).status).toBe(204);
  expect((await tenant.delete(`/v1/allocations/${first.body.id}`)).status).toBe(404);
  expect((await reserve(tenant, "p", "b")).body.value).toBe("7");
});

test("a specific value must be in the pool and free", async () => {
  const tenant = await tenantWithPool(server, "rd", range("0:1:1", "0:1:9"));
  expect((await reserve(tenant, "p", "a", { value: "1:5" })).body.value).toBe("0:1:5");
  await stored(putL2(tenant, l2Service("gold", { profile: { rd: "0:1:6" } })));
  await refused(reserve(tenant, "p", "b", { value: "0:1:5" }), 409, "in-use", '"a"');
  await refused(reserve(tenant, "p", "b", { value: "0:1:6" }), 409, "in-use", l2Path("gold"));
  await refused(reserve(tenant, "p", "a", { value: "0:1:7" }), 409, "in-use", "already holds 0:1:5");
  await refused(reserve(tenant, "p", "b", { value: "0:1:10" }), 400, "invalid-value", "outside");
  await refused(reserve(tenant, "p", "b", { value: "seven" }), 400, "invalid-value", "0:65000:100");
  await refused(reserve(tenant, "q", "b"), 404, "invalid-value", '"q"');
  expect(await usedIn(tenant, "p")).toBe("2");
});

test.for(["reservation", "service"])("a reserved value in use stays taken when the %s goes first", async (first) => {
  const tenant = await tenantWithPool(server, "rd", range("0:1:1", "0:1:1"));
  const { id, value } = (await reserve(tenant, "p", "order")).body;
  await stored(putL2(tenant, l2Service("gold", { profile: { rd: value } })));
  const paths = [`/v1/allocations/${id}`, l2Path("gold")];
  if (first === "service") paths.reverse();
  await tenant.ok("DELETE", paths[0]);
  await refused(reserve(tenant, "p", "next"), 409, "resource-denied", '"p"');
  await tenant.ok("DELETE", paths[1]);
  expect((await reserve(tenant, "p", "next")).body.value).toBe(value);
});

test("a reservation lapses after its ttl, unless it is renewed", async () => {
  const tenants = await Promise.all(times(3, () => tenantWithPool(server, "rd", range("0:1:1", "0:1:900"))));
  const brief = [];
  for (const tenant of tenants) {
    await stored(reserve(tenant, "p", "renewed", { value: "0:1:2", ttl: 600 }));
    brief.push((await reserve(tenant, "p", "brief", { ttl: 1 })).body);
  }
  const [reserving, writing, reading] = tenants;
  const renewed = await reserve(reading, "p", "renewed", { ttl: 7200 });
  expect([renewed.status, Date.parse(renewed.body["expires-at"]) > Date.now() + 3600_000]).toEqual([200, true]);
  await lapse(brief[2]);

  expect((await reserve(reserving, "p", "next")).body.value).toBe("0:1:1");
  await stored(putL2(writing, l2Service("gold", { profile: fromPool("p") })));
  expect(await read(writing, l2Path("gold"), "auto-assigned-rd")).toEqual(["0:1:1"]);
  expect(await find(reading, { pool: "p" })).toEqual([renewed.body]);
  expect((await reading.delete(`/v1/allocations/${brief[2].id}`)).status).toBe(404);
});

describe("scopes", () => {
  test("each is a space of its own, and the pool shows their use", async () => {
    const tenant = await tenantWithPool(server, "ipv4-prefix", prefix("10.0.0.0/29", 31));
    const values = [];
    for (const [holder, scope] of [["a", "red"], ["b", "red"], ["a", "blue/1"], ["a"]])
      values.push((await reserve(tenant, "p", holder, { scope })).body.value);
    expect(values).toEqual(["10.0.0.0/31", "10.0.0.2/31", "10.0.0.0/31", "10.0.0.0/31"]);
    expect(await usedIn(tenant, "p", "?scope=red")).toBe("2");
    expect(await tenant.ok("GET", "/v1/pools/p")).toMatchObject({
      used: "1",
      scopes: [
        { scope: "blue/1", used: "1", free: "3" },
        { scope: "red", used: "2", free: "2" },
      ],
    });
  });

  test("on a port, the VLANs that intents use are taken", async () => {
    const tenant = await tenantWithPool(server, "vlan", range(10, 20));
    const access = (id, connection) => ({ id, "interface-id": "ge-0/0/1", connection });
    const qinq = { encapsulation: { "encap-type": common("qinq"), qinq: { "svlan-id": 12, "cvlan-id": 13 } } };
    await stored(putL2(tenant, l2Service("two", { nodes: [pe(1, [access("a", dot1q(10)), access("b", qinq)])] })));
    const node = l3Node("pe1", "192.0.2.1", { accesses: [access("a", dot1q(11, "type"))] });
    await stored(putL3(tenant, l3Service("three", { nodes: [node] })));
    const scope = "192.0.2.1/ge-0/0/1";
    expect((await reserve(tenant, "p", "a", { scope })).body.value).toBe("13");
    expect((await reserve(tenant, "p", "a", { scope: "192.0.2.1/ge-0/0/2" })).body.value).toBe("10");
    await refused(reserve(tenant, "p", "b", { scope, value: 10 }), 409, "in-use", l2Path("two"));
    await stored(putL2(tenant, l2Service("user", { nodes: [pe(1, [access("a", dot1q(13))])] })));
  });
});

test("several at once are all or none, and given values come before drawn ones", async () => {
  const tenant = await tenantWithPool(server, "vlan", range(1, 3));
  await addPool(tenant, "links", "ipv4-prefix", prefix("10.0.0.0/30", 31));
  const link = { pool: "links", holder: "order" };
  const vlans = (count) => times(count, (index) => ({ pool: "p", holder: `h${index}` }));
  const one = (holder) => ({ pool: "p", holder, value: 1 });
  await refused(reserveAll(tenant, [link, ...vlans(4)]), 409, "resource-denied", '"p"');
  await refused(reserveAll(tenant, [link, one("a"), one("b")]), 409, "in-use", "overlaps");
  await refused(reserveAll(tenant, [link, link]), 400, "invalid-value", "twice");
  expect(await find(tenant, {})).toEqual([]);

  const wishes = [link, ...vlans(2), one("a")];
  const [first, again] = [await reserveAll(tenant, wishes), await reserveAll(tenant, wishes)];
  expect(first.body.items.map(({ value }) => value)).toEqual(["10.0.0.0/31", "2", "3", "1"]);
  expect([first.status, again.status, again.body]).toEqual([201, 200, first.body]);
  await refused(reserveAll(tenant, [{ ...link, holder: "other" }, one("b")]), 409, "in-use", '"a"');
  expect(await usedIn(tenant, "links")).toBe("1");
});

describe("looking up holders", () => {
  test("by pool, value and holder finds reservations and intents alike", async () => {
    const tenant = await tenantWithPool(server, "rd", range("0:1:1", "0:1:9"));
    const gold = l2Path("gold");
    await stored(putL2(tenant, l2Service("gold", { profile: { ...fromPool("p"), "vpn-target": targets("0:1:1") } })));
    await stored(putL2(tenant, l2Service("blue", { profile: { rd: "0:1:3" } })));
    await stored(putL2(tenant, l2Service("far", { profile: { "rd-auto": AUTO } })));
    const reserved = (await reserve(tenant, "p", "order/1")).body;
    await stored(reserve(tenant, "default-vsi", "order/1"));
    await stored(reserve(tenant, "default-vsi", gold));
    const brief = async (query) => (await find(tenant, query)).map(({ kind, value, holder }) => [kind, value, holder]);

    expect(await find(tenant, { pool: "p" })).toMatchObject([
      { id: null, type: "intent", value: "0:1:1", pool: "p", holder: gold, path: expect.stringContaining("rd-auto") },
      reserved,
      { type: "intent", value: "0:1:3", pool: null, holder: l2Path("blue") },
    ]);
    const ofGold = [
      ["rd", "0:1:1", gold],
      ["route-target", "0:1:1", gold],
    ];
    expect(await brief({ value: "1:1" })).toEqual(ofGold);
    expect(await brief({ pool: "p", value: "0:1:1", holder: "" })).toEqual([ofGold[0]]);
    expect(await brief({ holder: gold, limit: 1 })).toEqual([...ofGold, ["vsi", "2", gold]]);
    expect(await brief({ holder: gold, pool: "p" })).toEqual([ofGold[0]]);
    expect(await find(tenant, { holder: "order/1", pool: "p" })).toEqual([reserved]);
    expect(await brief({ holder: "order/1", value: "1" })).toEqual([["vsi", "1", "order/1"]]);
    for (const query of [{ holder: "nobody" }, { holder: "/ietf-x" }, { value: "0:1:9" }, { value: "what" }])
      expect(await find(tenant, query)).toEqual([]);
    expect((await tenant.get("/v1/allocations?pool=q")).status).toBe(404);
    expect(await find(await server.tenant(), {})).toEqual([]);
  });

  test("finds the prefixes that overlap a value", async () => {
    const tenant = await tenantWithPool(server, "ipv4-prefix", prefix("10.0.0.0/16", 24));
    for (const holder of ["a", "b"]) await stored(reserve(tenant, "p", holder));
    const holders = async (value) => (await find(tenant, { value })).map(({ holder }) => holder);
    expect([await holders("10.0.1.7/32"), await holders("10.0.0.0/8")]).toEqual([["b"], ["a", "b"]]);
  });

  test("pages through every scope, each value once", async () => {
    const tenant = await tenantWithPool(server, "vlan", { ranges: [...range(1, 2).ranges, ...range(9, 20).ranges] });
    const wishes = [undefined, "pe1/a", "pe1/a.1", "pé2/b"].flatMap((scope) =>
      times(5, (index) => ({ pool: "p", holder: `h${index}`, scope })),
    );
    const { items } = (await stored(reserveAll(tenant, wishes))).body;
    for (const limit of [3, 20]) expect(await find(tenant, { pool: "p", limit })).toEqual(items);
    expect(await find(tenant, { limit: 7 })).toEqual(items);
    expect(await find(tenant, { scope: "pe1/a", limit: 2 })).toEqual(items.slice(5, 10));
    expect(await find(tenant, { value: 9, limit: 3 })).toEqual(items.filter(({ value }) => value === "9"));
    expect(await find(tenant, { holder: "h0", scope: "pe1/a" })).toEqual([items[5]]);
    expect(await find(tenant, { holder: "h1", limit: 3 })).toEqual(items.filter(({ holder }) => holder === "h1"));
  });
});
