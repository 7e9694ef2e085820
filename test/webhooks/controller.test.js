import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { startController } from "../support/controller.js";
import { AUTO, common, l2Node, nodeBody, segmentDocument, targets } from "../support/intents.js";
import { GOLD, nodePath, segmentPath } from "../support/paths.js";
import { until } from "../support/repeat.js";
import { summaryOf } from "../support/requests.js";
import { example, useServer } from "../support/server.js";
import { EAST, gold, WEST } from "./support.js";

const server = useServer();
const BROKEN = "198.51.100.2";

const start = (tenant, elements) => startController(server, tenant, elements, { unreachable: BROKEN });

test("with two controllers, a service goes from pending to applied, and to failed when one has a node down", async () => {
  const tenant = await server.tenant();
  const [west, east] = await Promise.all([start(tenant, [WEST]), start(tenant, [EAST, BROKEN])]);
  const reaches = (sync) => until(async () => (await summaryOf(tenant)).sync === sync);
  await tenant.ok("POST", L2, gold({ profile: { "rd-auto": AUTO, "vpn-target": targets("0:64500:7") } }));

  await west.steer("resume");
  await until(async () => (await summaryOf(tenant)).nodes[0].sync === "applied");
  expect(await summaryOf(tenant)).toMatchObject({ sync: "pending", status: "op-unknown" });
  await east.steer("resume");
  await reaches("applied");
  expect((await summaryOf(tenant)).status).toBe("op-up");
  await west.printed(`${WEST} must carry: \n    l2vpn gold rd 0:64500:1 import [0:64500:7] export [0:64500:7]`);

  await tenant.ok("PUT", nodePath(GOLD, "far"), nodeBody(l2Node("far", BROKEN)));
  await reaches("failed");
  const { status, nodes } = await summaryOf(tenant);
  expect([status, nodes[2].message]).toEqual(["op-down", `${BROKEN} is unreachable`]);

  await tenant.ok("DELETE", GOLD);
  await west.printed(`${WEST} must carry: nothing`);
  expect(west.output.match(/^event \d+ \S+/gm).map((line) => line.split(" ")[2])).toEqual([
    "l2vpn.created",
    "l2vpn.deleted",
  ]);
  await west.steer("replay", { from: 1 });
  await west.printed("ignored 1 l2vpn.created");
});

test("two controllers report on their own PEs of a segment, and carry out a shutdown", async () => {
  const tenant = await server.tenant();
  for (const controller of await Promise.all([start(tenant, [WEST]), start(tenant, [EAST, BROKEN])]))
    await controller.steer("resume");
  const member = [WEST, BROKEN].map((neId) => ({ "ne-id": neId, "interface-id": "ae1" }));
  await tenant.load(segmentDocument({ name: "es", "esi-auto": AUTO, member }));
  await tenant.ok("POST", L2, gold({ status: { "admin-status": { status: common("admin-down") } } }));
  await until(async () => (await summaryOf(tenant)).sync === "applied");
  expect(await summaryOf(tenant)).toMatchObject({ status: "op-down", health: "suspended" });
  expect(await summaryOf(tenant, segmentPath("es"))).toMatchObject({
    sync: "failed",
    health: "degraded",
    elements: [{ status: "op-up" }, { "ne-id": BROKEN, status: "op-down" }],
  });
});

test("the controller reports on circuits, and refuses what is forged or old", async () => {
  const tenant = await server.tenant();
  const controller = await start(tenant, ["192.0.2.14"]);
  await controller.steer("resume");
  await tenant.load(example("attachment-circuit"));
  await controller.printed("circuit on-ramp-east");
  await until(async () => (await tenant.list("/v1/intents?element=192.0.2.14&status=applied")).length === 4);

  const body = JSON.stringify({ type: "webhook.test", data: { sequence: 0 } });
  async function statusFor(date, signed) {
    const headers = {
      "webhook-id": "evt_1",
      "webhook-timestamp": String(Math.floor(date / 1000)),
      "webhook-signature": `v1,old ${new Webhook(controller.secret).sign("evt_1", new Date(date), signed)}`,
    };
    return (await fetch(controller.url, { method: "POST", headers, body })).status;
  }
  expect(await statusFor(Date.now(), body)).toBe(204);
  expect(await statusFor(Date.now(), `${body} `)).toBe(401);
  expect(await statusFor(Date.now() - 600_000, body)).toBe(401);
});
