import { describe, expect, test } from "vitest";
import { refused, stored } from "../support/answers.js";
import { costOf } from "../support/client.js";
import { fromPool, l2Service } from "../support/intents.js";
import { l2Path } from "../support/paths.js";
import { addPool, prefix, range, reserve, reserveAll, usedIn } from "../support/pools.js";
import { seeded } from "../support/random.js";
import { times } from "../support/repeat.js";
import { putL2, read } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const ESI = "00:00:00:00:00:00:00:00";
const ranged = (...values) => [values, (last) => range(values[0], values[last]), range(values[1], values[3])];
const valuesOf = async (pending) => (await stored(pending)).body.items.map(({ value }) => value);
const drawMany = (tenant, pool, count) =>
  valuesOf(
    reserveAll(
      tenant,
      times(count, (index) => ({ pool, holder: `draw-${index}` })),
    ),
  );

/** Four values in a row, the extent up to the second or the fourth, and one that leaves out the first. */
const KINDS = {
  rd: ranged("1:192.0.2.1:65532", "1:192.0.2.1:65533", "1:192.0.2.1:65534", "1:192.0.2.1:65535"),
  "rd-suffix": ranged("0", "1", "2", "3"),
  "route-target": ranged("2:4200000000:8", "2:4200000000:9", "2:4200000000:10", "2:4200000000:11"),
  esi: ranged(`${ESI}:00:fe`, `${ESI}:00:ff`, `${ESI}:01:00`, `${ESI}:01:01`),
  vsi: ranged("16777212", "16777213", "16777214", "16777215"),
  vlan: ranged("4091", "4092", "4093", "4094"),
  vni: ranged("98", "99", "100", "101"),
  "vc-id": ranged("4294967292", "4294967293", "4294967294", "4294967295"),
  "ipv4-prefix": [
    ["10.0.0.0/31", "10.0.0.2/31", "10.0.0.4/31", "10.0.0.6/31"],
    (last) => prefix(last === 1 ? "10.0.0.0/30" : "10.0.0.0/29", 31),
    prefix("10.0.0.4/30", 31),
  ],
  "ipv6-prefix": [
    ["2001:db8::/64", "2001:db8:0:1::/64", "2001:db8:0:2::/64", "2001:db8:0:3::/64"],
    (last) => prefix(last === 1 ? "2001:db8::/63" : "2001:db8::/62", 64),
    prefix("2001:db8:0:2::/63", 64),
  ],
};

test.for(Object.keys(KINDS))("a pool of kind %s fills, grows, shrinks and goes", async (kind) => {
  const [values, upTo, withoutFirst] = KINDS[kind];
  const tenant = await server.tenant();
  const created = await tenant.post("/v1/pools", { name: "p", kind, ...upTo(1) });
  expect([created.status, created.body]).toEqual([
    201,
    { name: "p", kind, ...upTo(1), size: "2", used: "0", free: "2" },
  ]);
  const held = [(await reserve(tenant, "p", "a")).body, (await reserve(tenant, "p", "b")).body];
  await refused(reserve(tenant, "p", "c"), 409, "resource-denied", '"p"');

  expect(await tenant.ok("PATCH", "/v1/pools/p", upTo(3))).toMatchObject({ size: "4", used: "2", free: "2" });
  held.push((await reserve(tenant, "p", "c")).body);
  expect(held.map(({ value }) => value)).toEqual(values.slice(0, 3));
  await refused(tenant.patch("/v1/pools/p", upTo(1)), 409, "in-use", `${values[2]} to "c"`);
  await refused(tenant.patch("/v1/pools/p", withoutFirst), 409, "in-use", `${values[0]} to "a"`);
  await refused(tenant.delete("/v1/pools/p"), 409, "in-use", '"a"');

  await tenant.ok("DELETE", `/v1/allocations/${held.pop().id}`);
  expect(await tenant.ok("PATCH", "/v1/pools/p", upTo(1))).toMatchObject({ size: "2", used: "2", free: "0" });
  for (const { id } of held) await tenant.ok("DELETE", `/v1/allocations/${id}`);
  expect((await tenant.delete("/v1/pools/p")).status).toBe(204);
  expect((await tenant.get("/v1/pools/p")).status).toBe(404);
});

test.for([
  [64500, "0:64500:1", "0:64500:4294967295"],
  [4200000000, "2:4200000000:1", "2:4200000000:65535"],
])("a tenant with the ASN %i starts with five pools", async ([asn, from, to]) => {
  const tenant = await server.tenant({ asn });
  const pools = await tenant.list("/v1/pools?limit=2");
  expect(pools.map(({ name, kind }) => [name, kind])).toEqual(
    ["esi", "rd", "rd-suffix", "route-target", "vsi"].map((kind) => [`default-${kind}`, kind]),
  );
  expect([pools[1].ranges, pools[3].ranges]).toEqual([[{ from, to }], [{ from, to }]]);
});

test("a pool cannot be deleted or shrunk under a service, and can under a value set by hand", async () => {
  const tenant = await server.tenant();
  await addPool(tenant, "p", "rd", range("0:1:1", "0:1:9"));
  await stored(putL2(tenant, l2Service("drawn", { profile: fromPool("p") })));
  await stored(putL2(tenant, l2Service("given", { profile: { rd: "0:1:5" } })));
  expect(await usedIn(tenant, "p")).toBe("2");
  await refused(tenant.patch("/v1/pools/p", range("0:1:2", "0:1:9")), 409, "in-use", l2Path("drawn"));
  await refused(tenant.delete("/v1/pools/p"), 409, "in-use", l2Path("drawn"));
  await tenant.ok("DELETE", l2Path("drawn"));
  expect((await tenant.delete("/v1/pools/p")).status).toBe(204);
});

test("a prefix pool cannot shrink to less than a prefix that it handed out", async () => {
  const tenant = await server.tenant();
  await addPool(tenant, "p", "ipv4-prefix", prefix("10.0.0.0/16", 31));
  await stored(reserve(tenant, "p", "site", { value: "10.0.0.0/24", scope: "red" }));
  await refused(tenant.patch("/v1/pools/p", { prefix: "10.0.0.0/25" }), 409, "in-use", "10.0.0.0/24");
  expect((await tenant.ok("PATCH", "/v1/pools/p", { prefix: "10.0.0.0/24" })).size).toBe("128");
});

test("an IPv6 pool of 2^95 prefixes costs what a pool of two does", async () => {
  const tenant = await server.tenant();
  const create = (name, text) => tenant.post("/v1/pools", { name, kind: "ipv6-prefix", ...prefix(text, 127) });
  const [small, huge] = [await create("small", "3fff::/126"), await create("huge", "2001:db8::/32")];
  expect(huge.body.size).toBe(String(2n ** 95n));
  expect(costOf(huge)["rows-written"]).toBe(costOf(small)["rows-written"]);
  expect(costOf(huge)["rows-read"]).toBeLessThanOrEqual(costOf(small)["rows-read"] + 2);
  expect((await drawMany(tenant, "huge", 1000)).at(-1)).toBe("2001:db8::7ce/127");
  expect((await tenant.ok("GET", "/v1/pools/huge")).free).toBe(String(2n ** 95n - 1000n));
});

describe("the allocator skips", () => {
  test("what an overlapping pool handed out, and crosses from range to range", async () => {
    const tenant = await server.tenant();
    await addPool(tenant, "a", "vni", range(11, 12));
    const ranges = [range(30, 31), range(10, 12)].flatMap((extent) => extent.ranges);
    await addPool(tenant, "b", "vni", { ranges });
    await stored(reserve(tenant, "a", "first"));
    const mixed = ["b", "a", "b"].map((pool, index) => ({ pool, holder: `h${index}` }));
    expect(await valuesOf(reserveAll(tenant, mixed))).toEqual(["10", "12", "30"]);
    expect([await usedIn(tenant, "a"), await usedIn(tenant, "b")]).toEqual(["2", "4"]);
  });

  test("values that were set by hand or reserved", async () => {
    const tenant = await server.tenant();
    await addPool(tenant, "p", "rd", range("0:1:1", "0:1:4"));
    await stored(putL2(tenant, l2Service("given", { profile: { rd: "0:1:1" } })));
    await stored(reserve(tenant, "p", "kept", { value: "0:1:2" }));
    await stored(putL2(tenant, l2Service("drawn", { profile: fromPool("p") })));
    expect(await read(tenant, l2Path("drawn"), "auto-assigned-rd")).toEqual(["0:1:3"]);
  });

  test("prefixes that hold, or lie in, one of another length", async () => {
    const tenant = await server.tenant();
    await addPool(tenant, "links", "ipv4-prefix", prefix("10.0.0.0/22", 31));
    await addPool(tenant, "lans", "ipv4-prefix", prefix("10.0.0.0/22", 24));
    expect((await reserve(tenant, "links", "l1")).body.value).toBe("10.0.0.0/31");
    expect((await reserve(tenant, "lans", "n1")).body.value).toBe("10.0.1.0/24");
    await refused(reserve(tenant, "links", "l2", { value: "10.0.1.8/31" }), 409, "in-use", '"n1"');
    await refused(reserve(tenant, "lans", "n2", { value: "10.0.0.0/24" }), 409, "in-use", '"l1"');
    expect([await usedIn(tenant, "links"), await usedIn(tenant, "lans")]).toEqual(["129", "2"]);
  });

  test("many small prefixes, without missing the gap between them and a larger one", async () => {
    const tenant = await server.tenant();
    await addPool(tenant, "p", "ipv4-prefix", prefix("10.0.0.0/24", 28));
    const hosts = times(32, (index) => `10.0.0.${index * 2}/32`);
    const taken = [...hosts, "10.0.0.128/25"].map((value) => ({ pool: "p", holder: value, value }));
    await stored(reserveAll(tenant, taken));
    expect((await reserve(tenant, "p", "next")).body.value).toBe("10.0.0.64/28");
    expect(await usedIn(tenant, "p")).toBe("13");
  });

  test.for([1, 2, 3, 4])("a random mix of prefixes, and finds every gap in order (seed %i)", async (seed) => {
    const random = seeded(seed);
    const tenant = await server.tenant();
    const text = (start, size) => `10.0.${start >> 8}.${start & 255}/${32 - Math.log2(size)}`;
    const used = new Array(1024).fill(false);
    const isFree = (start, size) => !used.slice(start, start + size).includes(true);
    const taken = [];
    for (let tries = 0; tries < 120; tries++) {
      const size = random.pick([1, 1, 1, 1, 2, 2, 4, 32]);
      const start = random.below(1024 / size) * size;
      if (!isFree(start, size)) continue;
      used.fill(true, start, start + size);
      taken.push({ pool: "p", holder: `${start}`, value: text(start, size) });
    }
    await addPool(tenant, "p", "ipv4-prefix", prefix("10.0.0.0/22", 29));
    await stored(reserveAll(tenant, taken));
    const free = times(128, (index) => index * 8).flatMap((start) => (isFree(start, 8) ? text(start, 8) : []));

    expect((await tenant.ok("GET", "/v1/pools/p")).free).toBe(String(free.length));
    for (const value of free.slice(0, 4)) expect((await reserve(tenant, "p", value)).body.value).toBe(value);
    expect(await drawMany(tenant, "p", free.length - 4)).toEqual(free.slice(4));
    await refused(reserve(tenant, "p", "last"), 409, "resource-denied", '"p"');
  });
});

describe("input", () => {
  test.for([
    ["vlan", range(1, "9"), range("1", "9")],
    ["vlan", { ranges: { from: 1, to: 9 } }, range("1", "9")],
    ["rd", range("65000:1", "65000:9"), range("0:65000:1", "0:65000:9")],
    ["esi", range(`${ESI}:0A:00`, `${ESI}:0A:FF`), range(`${ESI}:0a:00`, `${ESI}:0a:ff`)],
    ["ipv6-prefix", prefix("2001:0DB8:0:0:0:0:0:0/32", "48"), prefix("2001:db8::/32", 48)],
    ["ipv4-prefix", { ranges: [prefix("10.0.0.0/24", 31)] }, prefix("10.0.0.0/24", 31)],
    ["ipv4-prefix", { ranges: prefix("10.0.0.0/24", 31) }, prefix("10.0.0.0/24", 31)],
  ])("%s %j is stored in canonical form", async ([kind, sent, canonical]) => {
    expect(await addPool(await server.tenant(), "p", kind, sent)).toMatchObject(canonical);
  });

  test("a faulty pool is refused with the place and the cause", async () => {
    const tenant = await server.tenant();
    const twice = { ranges: [...range(1, 9).ranges, ...range(9, 20).ranges] };
    for (const [kind, extent, words] of [
      ["vlan", range(0, 9), "ranges[0].from"],
      ["vlan", range(1, 4095), "1..4094"],
      ["vlan", range(1.5, 9), "ranges[0].from"],
      ["vlan", range(9, 1), '"from" is after "to"'],
      ["vlan", twice, "two of them hold 9"],
      ["vlan", { ranges: [] }, "ranges"],
      ["vlan", prefix("10.0.0.0/8", 24), 'takes "ranges"'],
      ["rd", range("0:1:1", "0:2:1"), "same type and administrator"],
      ["rd", range("1:192.0.2.1:1", "1:192.0.2.1:65536"), "ranges[0].to"],
      ["esi", range(`${ESI}:00:00`, `${ESI}:00:09`), "neither all 00"],
      ["esi", range("04:c0:00:02:01:00:00:00:00:01", "04:c0:00:02:01:00:00:00:00:09"), "last octet"],
      ["ipv4-prefix", prefix("10.0.0.1/24", 31), "no host bits"],
      ["ipv4-prefix", prefix("10.0.0.0/24", 23), "24..32"],
      ["ipv4-prefix", prefix("2001:db8::/32", 32), "192.0.2.0/31"],
      ["ipv6-prefix", range("::1", "::2"), 'takes "prefix"'],
      ["colour", range(1, 2), "kind"],
    ]) {
      await refused(tenant.post("/v1/pools", { name: "p", kind, ...extent }), 400, "invalid-value", words);
    }
    await refused(tenant.post("/v1/pools", { name: "..", kind: "vni", ...range(1, 2) }), 400, "invalid-value", "name");
    expect(await tenant.list("/v1/pools")).toHaveLength(5);
  });

  test("a name is any text, is taken once, and a pool can be sent back as it was read", async () => {
    const tenant = await server.tenant();
    const pool = { name: "Zürich/edge 100% 'a'", kind: "vlan", ...range(1, 9) };
    const path = `/v1/pools/${encodeURIComponent(pool.name)}`;
    await tenant.ok("POST", "/v1/pools", pool);
    await refused(tenant.post("/v1/pools", pool), 409, "data-exists", "Zürich");
    await stored(reserve(tenant, pool.name, "a", { scope: "pe1/eth0" }));
    const shown = await tenant.ok("GET", path);
    expect(await tenant.ok("PATCH", path, shown)).toEqual(shown);
    await refused(tenant.patch(path, { kind: "vni" }), 400, "invalid-value", "cannot change");
  });
});
