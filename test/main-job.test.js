import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { costOf, L2 } from "./support/client.js";
import { AUTO, l2Body, l2Node, l2Service } from "./support/intents.js";
import { spawnServer } from "./support/process.js";
import { startReceiver } from "./support/receiver.js";
import { useServer } from "./support/server.js";

const server = useServer();
const gold = l2Service("gold", {
  profile: { "rd-auto": AUTO },
  nodes: [l2Node("pe1", "192.0.2.1"), l2Node("pe2", "192.0.2.2")],
});
const RD = `${L2}/vpn-service=gold/global-parameters-profiles/global-parameters-profile=main/rd-auto/auto-assigned-rd`;

test("a service is stored, gets an RD, reaches a signed webhook and survives a kill", async () => {
  const own = await spawnServer();
  const tenant = await own.tenant();
  const receiver = await startReceiver();
  const { secret } = await tenant.ok("POST", "/v1/webhooks", { url: receiver.url });

  expect((await tenant.post(L2, l2Body(gold))).status).toBe(201);

  await receiver.events(1);
  const [{ text, headers }] = receiver.deliveries;
  const { type, data } = new Webhook(secret).verify(text, headers);
  expect([type, data.path]).toEqual(["l2vpn.created", `${L2}/vpn-service=gold`]);
  expect(JSON.stringify(data.intent)).toContain('"auto-assigned-rd":"0:64500:1"');

  await own.kill();
  await own.start();
  expect(await tenant.ok("GET", `${L2}/vpn-service=gold?content=config`)).toEqual(l2Body(gold));
  expect(await tenant.ok("GET", RD)).toEqual({ "ietf-l2vpn-ntw:auto-assigned-rd": "0:64500:1" });
});

test("a read takes 2 round trips, a write 3, and a write that allocates 4", async () => {
  const tenant = await server.tenant();
  const path = `${L2}/vpn-service=gold`;
  expect(costOf(await tenant.post(L2, l2Body(gold))).trips).toBe(4);
  expect(costOf(await tenant.get(path)).trips).toBe(2);
  expect(costOf(await tenant.patch(path, l2Body({ "vpn-id": "gold", "vpn-name": "Gold" }))).trips).toBe(3);
  expect(costOf(await tenant.delete(path)).trips).toBe(3);
});
