import { expect, test } from "vitest";
import { runSql } from "../support/database.js";
import { useServer } from "../support/server.js";
import { BANK, order } from "./support.js";

const server = useServer();

test.for([
  ["claim-missing", "DELETE FROM claims WHERE space = 'rd'"],
  ["value-leaked", "DELETE FROM held_back WHERE space = 'rd'"],
  ["part-leaked", "DELETE FROM teardowns WHERE true"],
  ["counter-wrong", "DELETE FROM teardowns WHERE true"],
  ["teardown-stuck", "UPDATE teardown_parts SET state = 'removed' WHERE true"],
  ["teardown-stuck", `UPDATE teardowns SET webhooks = '{"wh_gone":1}' WHERE true`],
])("the consistency check finds %s after %s", async ([invariant, damage]) => {
  const tenant = await server.tenant({ teardown: "reported" });
  await order(tenant, "bank");
  await tenant.ok("DELETE", BANK);
  const path = `/v1/tenants/${tenant.id}`;
  const breaches = async () => (await server.admin.ok("GET", `${path}/consistency`)).breaches;
  expect(await breaches()).toEqual([]);
  await runSql(server, `${damage} AND tenant = '${tenant.id}'`);
  expect((await breaches()).map((breach) => breach.invariant)).toContain(invariant);
  await server.admin.ok("DELETE", path);
});
