// The consistency check, on which every other test relies, finds each kind of damage and invents none.
import { expect, test } from "vitest";
import { Runtime } from "../../functions/runtime.ts";
import { checkConsistency } from "../../functions/tenancy/consistency.ts";
import { L2 } from "../support/client.js";
import { runSql } from "../support/database.js";
import {
  AUTO,
  l2Body,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Rates,
  l3Service,
  segmentDocument,
} from "../support/intents.js";
import { times } from "../support/repeat.js";
import { useServer } from "../support/server.js";

const server = useServer({ sweepMilliseconds: 0 });
const CONSISTENT = { consistent: true, breaches: [] };
const check = ({ id }, query = "") => server.admin.ok("GET", `/v1/tenants/${id}/consistency${query}`);

async function pagesOf(tenant, limit, between = () => {}) {
  const pages = [await check(tenant, `?limit=${limit}`)];
  while (pages.at(-1).next) {
    await between(pages.length);
    pages.push(await check(tenant, `?limit=${limit}&cursor=${pages.at(-1).next}`));
  }
  return pages;
}

const node = l2Node("pe1", "192.0.2.1", {
  accesses: [{ id: "a", group: [{ "group-id": "g", "ethernet-segment-identifier": "es" }] }],
});
const service = (id, more) => ({ ...l2Service(id, { profile: { "rd-auto": AUTO }, nodes: [node] }), ...more });

async function smallTenant() {
  const tenant = await server.tenant();
  await tenant.load(segmentDocument({ name: "es" }));
  await tenant.ok("POST", L2, l2Body(service("gold")));
  await tenant.ok("POST", "/v1/pools/default-vsi/allocations", { holder: "lab" });
  return tenant;
}

test.each([
  ["claim-missing", "DELETE FROM claims WHERE tenant = ?1 AND space = 'rd'"],
  ["value-leaked", "DELETE FROM records WHERE tenant = ?1 AND kind = 'l2vpn'"],
  ["record-orphaned", "DELETE FROM records WHERE tenant = ?1 AND kind = 'l2vpn'"],
  [
    "value-held-twice",
    "INSERT INTO claims SELECT tenant, space, position, '/x', '/x', at, value, pool FROM claims WHERE tenant = ?1 AND space = 'rd'",
  ],
  ["value-unclaimed", "UPDATE records SET holds = NULL WHERE tenant = ?1 AND kind = 'l2vpn'"],
  ["reservation-unclaimed", "DELETE FROM claims WHERE tenant = ?1 AND space = 'vsi'"],
  [
    "accesses-disagree",
    "INSERT INTO claims SELECT ?1, 'lacp-admin-key/x', value, '/x', 's', '', value, NULL FROM json_each('[1,2]')",
  ],
  ["reference-dangles", "DELETE FROM records WHERE tenant = ?1 AND kind = 'ethernet-segment'"],
  ["reference-missing", "DELETE FROM refs WHERE tenant = ?1"],
  ["reference-leaked", "UPDATE records SET holds = NULL WHERE tenant = ?1 AND kind IS NULL"],
  ["run-end-unclaimed", "INSERT INTO run_ends VALUES (?1, 'rd', 'f')"],
  ["counter-wrong", "UPDATE tenants SET bytes = bytes + 1 WHERE id = ?1"],
  ["event-missing", "DELETE FROM events WHERE tenant = ?1 AND sequence = 1"],
  ["events-differ", "UPDATE events SET type = 'l2vpn.deleted' WHERE tenant = ?1 AND type = 'l2vpn.created'"],

  [
    "value-held-twice",
    "INSERT INTO claims SELECT tenant, space, position, '/x', '/x', at, value, NULL FROM claims WHERE tenant = ?1 AND space = 'rd'",
  ],
  [
    "value-held-twice",
    "INSERT INTO claims SELECT tenant, space, position, '', 'x', at, value, pool FROM claims WHERE tenant = ?1 AND space = 'vsi'",
  ],
  ["counter-wrong", "UPDATE tenants SET intents = intents + 1 WHERE id = ?1"],
  ["counter-wrong", "UPDATE tenants SET reservations = 0 WHERE id = ?1"],
  ["event-missing", "DELETE FROM events WHERE tenant = ?1 AND sequence = 2"],
  ["event-missing", "DELETE FROM events WHERE tenant = ?1"],
  ["events-differ", "UPDATE records SET sequence = 1 WHERE tenant = ?1 AND kind IS NULL"],
])("finds %s, at once and a row at a time (%#)", async (invariant, damage) => {
  const tenant = await smallTenant();
  expect(await check(tenant)).toEqual(CONSISTENT);
  await runSql(server, damage, tenant.id);
  const [whole, pages] = [await check(tenant), await pagesOf(tenant, 1)];
  await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);

  expect(whole).toEqual({
    consistent: false,
    breaches: expect.arrayContaining([expect.objectContaining({ invariant })]),
  });
  const texts = (breaches) => new Set(breaches.map((breach) => JSON.stringify(breach)));
  expect(texts(pages.flatMap(({ breaches }) => breaches))).toEqual(texts(whole.breaches));
  expect(pages.filter(({ consistent }) => consistent)).toEqual([]);
});

test.each([
  "UPDATE port_loads SET toCe = toCe + 1 WHERE tenant = ?1",
  "UPDATE port_loads SET toPe = toCe WHERE tenant = ?1",
  "DELETE FROM port_loads WHERE tenant = ?1",
  "INSERT INTO port_loads (tenant, element, port, toCe, toPe) VALUES (?1, 'pe9', 'ge9', 1, 1)",
])("finds port-load-wrong after %s", async (damage) => {
  const rated = (id) => {
    const accesses = [{ id, "interface-id": "ge0/1", ...l3Rates(5e9, 1e6) }];
    return l3Service(id, { nodes: [l3Node("pe", "lisbon/1%2F", { accesses })] });
  };
  const tenant = await server.tenantWith(l3Document(rated("a")), l3Document(rated("b")));
  expect(await check(tenant)).toEqual(CONSISTENT);
  await runSql(server, damage, tenant.id);
  const { breaches } = await check(tenant);
  await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
  expect(breaches.map(({ invariant }) => invariant)).toEqual(["port-load-wrong"]);
});

test("writes between the pages make no breach, and only the last page says consistent", async () => {
  const tenant = await smallTenant();
  await tenant.load(l2Document(...times(8, (index) => service(`s${index}`))));
  let reserved;
  const pages = await pagesOf(tenant, 4, async (count) => {
    const id = `s${(count * 5) % 8}`;
    const path = `${L2}/vpn-service=${id}`;
    if (count % 3 === 0) await tenant.ok("DELETE", path);
    if (count % 6 !== 0) await tenant.ok("PUT", path, l2Body(service(id, { "vpn-description": "x".repeat(count) })));
    else await tenant.ok("POST", L2, l2Body(service(id, { "vpn-nodes": undefined })));
    if (count > 20) return;
    if (reserved) await tenant.ok("DELETE", `/v1/allocations/${reserved.id}`);
    reserved = await tenant.ok("POST", "/v1/pools/default-vsi/allocations", { holder: `h${count}` });
  });
  expect(pages.length).toBeGreaterThan(15);
  expect(pages.pop()).toEqual(CONSISTENT);
  expect(pages.filter(({ consistent, breaches }) => consistent || breaches.length > 0)).toEqual([]);
});

test("one GET checks a tenant of several steps to its end", async () => {
  const tenant = await server.tenant();
  await tenant.load(l2Document(...times(5100, (index) => ({ "vpn-id": `s${index}` }))));
  expect(await check(tenant)).toEqual(CONSISTENT);
  await runSql(server, "UPDATE records SET intent = 'gone' WHERE tenant = ?1 AND key LIKE '%=s999'", tenant.id);
  const { breaches, next } = await check(tenant);
  await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
  expect([breaches, next]).toEqual([
    expect.arrayContaining([{ invariant: "record-orphaned", detail: `${L2}/vpn-service=s999` }]),
    undefined,
  ]);
});

test("a request that runs out of queries does not call the tenant consistent", async () => {
  const tenant = await smallTenant();
  // It runs in Node, to start near the limit without millions of rows. Node 24 lacks this method.
  Uint8Array.prototype.toBase64 ??= function () {
    return Buffer.from(this).toString("base64url");
  };
  const runtime = new Runtime({ DB: await server.miniflare.getD1Database("DB") }, {}, "req_test");
  runtime.meter.trips = 945;
  const { next, ...verdict } = await checkConsistency(runtime, tenant.id, {});
  expect(verdict).toMatchObject({ consistent: false, breaches: [{ invariant: "check-unfinished" }] });
  expect(await check(tenant, `?cursor=${next}`)).toEqual(CONSISTENT);
});

test("a cursor that it did not give out is refused", async () => {
  const { id } = await server.tenant();
  for (const cursor of ["x", ...['[99,"",0]', '[0,"x",0]'].map((text) => Buffer.from(text).toString("base64url"))])
    expect((await server.admin.get(`/v1/tenants/${id}/consistency?cursor=${cursor}`)).status).toBe(400);
});
