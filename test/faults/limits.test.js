// The checks that every other test relies on can themselves fail.
import { describe, expect, test, vi } from "vitest";
import { AUTO, l2Document, l2Service } from "../support/intents.js";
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
    ["a call of more than 32 MiB", "SELECT 1", Array(34).fill(`ł${"x".repeat(500_000)}`), /32 MiB/],
    ["too many parameters", "SELECT 1", Array(101).fill(1), /101 bound/],
    ["a large integer", "SELECT ?1", [2 ** 53], /2\^53/],
  ])("refuses %s", (_, sql, params, message) => expect(attempt(sql, params)).rejects.toThrow(message));

  test("refuses the 1,001st query of an invocation, and takes the 1,000th", async () => {
    await expect(attempt("SELECT 1", [], 1000)).rejects.toThrow(/1,000 queries/);
    expect(await attempt("SELECT 1 FROM records WHERE tenant = ?1 AND key = ?2", ["a", "b"], 999)).toHaveLength(1);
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
