// The checks that every other test relies on can themselves fail.
import { describe, expect, test, vi } from "vitest";
import { L2 } from "../support/client.js";
import { AUTO, l2Body, l2Document, l2Node, l2Service, segmentDocument } from "../support/intents.js";
import { useServer } from "../support/server.js";
import { strictD1 } from "../support/strict-d1.js";

const server = useServer();

describe("the strict D1 binding", () => {
  async function attempt(sql, params, queries = 0) {
    vi.spyOn(console, "error").mockImplementation(() => {});
    const d1 = strictD1(await server.miniflare.getD1Database("DB"), { queries }, () => {});
    return d1.batch([d1.prepare(sql).bind(...params)]);
  }

  test.each([
    ["a scan of a table", "SELECT 1 FROM records WHERE body = ?1", ["x"], /SCAN records/],
    ["a scan of a tenant", "SELECT 1 FROM records r WHERE r.tenant = ?1 AND r.body = 'x'", ["x"], /\(tenant=\?\)/],
    ["a long bound string", "SELECT ?1", ["é".repeat(1_000_001)], /2,000,000 bytes/],
    ["too many parameters", "SELECT 1", Array(101).fill(1), /101 bound/],
    ["a large integer", "SELECT ?1", [2 ** 53], /2\^53/],
  ])("refuses %s", (_, sql, params, message) => expect(attempt(sql, params)).rejects.toThrow(message));

  test("refuses the 1,001st query of an invocation, and takes the 1,000th", async () => {
    await expect(attempt("SELECT 1", [], 1000)).rejects.toThrow(/1,000 queries/);
    expect(await attempt("SELECT 1 FROM records WHERE tenant = ?1 AND key = ?2", ["a", "b"], 999)).toHaveLength(1);
  });
});

describe("the consistency check", () => {
  const node = l2Node("pe1", "192.0.2.1", {
    accesses: [{ id: "a", group: [{ "group-id": "g", "ethernet-segment-identifier": "es" }] }],
  });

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
      "INSERT INTO claims SELECT ?1, 'lacp-admin-key/x', value, '', 's', '', value, NULL FROM json_each('[1,2]')",
    ],
    ["reference-dangles", "DELETE FROM records WHERE tenant = ?1 AND kind = 'ethernet-segment'"],
    ["reference-missing", "DELETE FROM refs WHERE tenant = ?1"],
    ["reference-leaked", "UPDATE records SET holds = NULL WHERE tenant = ?1 AND kind IS NULL"],
    ["run-end-unclaimed", "INSERT INTO run_ends VALUES (?1, 'rd', 'f')"],
    ["counter-wrong", "UPDATE tenants SET bytes = bytes + 1 WHERE id = ?1"],
    ["event-missing", "DELETE FROM events WHERE tenant = ?1 AND sequence = 1"],
    ["events-differ", "UPDATE events SET type = 'l2vpn.deleted' WHERE tenant = ?1 AND type = 'l2vpn.created'"],
  ])("finds %s", async (invariant, damage) => {
    const tenant = await server.tenant();
    await tenant.load(segmentDocument({ name: "es" }));
    await tenant.ok("POST", L2, l2Body(l2Service("gold", { profile: { "rd-auto": AUTO }, nodes: [node] })));
    await tenant.ok("POST", "/v1/pools/default-vsi/allocations", { holder: "lab" });
    const check = () => server.admin.ok("GET", `/v1/tenants/${tenant.id}/consistency`);
    expect(await check()).toEqual({ consistent: true, breaches: [] });

    await (await server.miniflare.getD1Database("DB")).prepare(damage).bind(tenant.id).run();

    const { consistent, breaches } = await check();
    await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
    expect(consistent).toBe(false);
    expect(breaches.map((breach) => breach.invariant)).toContain(invariant);
  });
});

test("a write that would not fit a Worker's memory is refused, and leaves nothing", async () => {
  const tenant = await server.tenant();
  const profile = { "rd-auto": AUTO, "wirebook-allocation:rt-auto": AUTO };
  const services = (count, make) => l2Document(...Array.from({ length: count }, (_, index) => make(`s${index}`)));
  for (const document of [
    services(25_001, (id) => ({ "vpn-id": id })),
    services(21_001, (id) => l2Service(id, { profile })),
  ]) {
    const { status, errors } = await tenant.patch("", { "ietf-restconf:data": document });
    expect([status, errors[0]["error-tag"]]).toEqual([413, "too-big"]);
  }
  expect(await tenant.list("/v1/intents")).toEqual([]);
});
