import { expect, test } from "vitest";
import { runSql } from "../support/database.js";
import { l2Document, l2Service, nodeBody, PE1, PE2, PE3, pe } from "../support/intents.js";
import { GOLD, nodePath } from "../support/paths.js";
import { eventsOf } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { nodesIn } from "./support.js";

const server = useServer();

test("the event of a service with too many records to list reaches only the domains that it concerns, and whole", async () => {
  const tenant = await server.tenantWith(l2Document(l2Service("gold", { nodes: [pe(1), pe(2), pe(4)] })));
  await tenant.ok("DELETE", nodePath(GOLD, "pe4"));
  await tenant.ok("PATCH", nodePath(GOLD, "pe1"), nodeBody(pe(1, undefined, { description: "Lisbon" })));
  // Writing 30,000 nodes would take minutes, so the past form of one is copied.
  await runSql(
    server,
    `WITH RECURSIVE copy(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copy WHERE n < 30000)
     INSERT INTO revisions (tenant, key, intent, sequence, until, size, rank, element, body)
     SELECT tenant, key || '-' || n, intent, sequence, 3, size, rank, element, body FROM revisions, copy
     WHERE tenant = ? AND element = '192.0.2.4'`,
    tenant.id,
  );
  const heardBy = async (element) => eventsOf(await tenant.as("controller", { elements: [element] }), "after=2");
  const [event] = await heardBy(PE1);
  expect([nodesIn(event), event.data.changes.length, event.data.truncated]).toEqual([["pe1"], 1, undefined]);
  expect([await heardBy(PE2), await heardBy(PE3)]).toEqual([[], []]);
  expect(await heardBy("192.0.2.4")).toMatchObject([{ data: { truncated: true } }]);
  expect(await eventsOf(tenant, "after=2")).toMatchObject([{ data: { truncated: true } }]);
  await runSql(server, "DELETE FROM revisions WHERE tenant = ? AND element = '192.0.2.4' AND until = 3", tenant.id);
});
