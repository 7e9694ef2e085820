import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { AUTO, l2Body, l2Node, l2Service } from "../support/intents.js";
import { useServer } from "../support/server.js";
import { start, until } from "./command.js";

const server = useServer();
const gold = l2Body(l2Service("gold", { profile: { "rd-auto": AUTO } }));

async function listen(tenant, ...flags) {
  const listener = start(["listen", "--url", server.url, "--token", tenant.token, ...flags]);
  await until(() => listener.stderr.includes("Listening"));
  return listener;
}

test("listen prints what the server signed, refuses the rest, and removes its endpoint when stopped", async () => {
  const tenant = await server.tenant();
  const listener = await listen(tenant);
  const [{ url }] = await tenant.list("/v1/webhooks");
  const [body, now] = ['{"type":"l2vpn.deleted","data":{}}', new Date()];
  const headers = {
    "webhook-id": "msg",
    "webhook-timestamp": String(Math.floor(now / 1000)),
    "webhook-signature": new Webhook(`whsec_${"A".repeat(32)}`).sign("msg", now, body),
  };
  expect((await fetch(url, { method: "POST", headers, body })).status).toBe(401);

  await tenant.ok("POST", L2, gold);
  await until(() => listener.stdout.includes("auto-assigned-rd: 0:64500:1"));
  listener.child.kill("SIGINT");
  const { code, stdout } = await listener.done;
  expect(stdout.match(/l2vpn\.\w+ +\S+/g)).toEqual([`l2vpn.created  ${L2}/vpn-service=gold`]);
  expect(code).toBe(0);
  expect(await tenant.list("/v1/webhooks")).toEqual([]);
});

test("--json prints an event a line, --after replays, and --count stops", async () => {
  const tenant = await server.tenant();
  await tenant.ok("POST", L2, gold);
  await tenant.ok("DELETE", `${L2}/vpn-service=gold`);
  await tenant.ok("POST", L2, gold);
  const { code, stdout } = await (await listen(tenant, "--json", "--after", "0", "--count", "2")).done;
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).type),
  ).toEqual(["l2vpn.created", "l2vpn.deleted"]);
  expect(code).toBe(0);
  expect(await tenant.list("/v1/webhooks")).toEqual([]);
});

test("a listener whose reader has gone cleans up too", async () => {
  const tenant = await server.tenant();
  const listener = await listen(tenant);
  listener.child.stdout.destroy();
  await tenant.ok("POST", L2, gold);
  await listener.done;
  expect(await tenant.list("/v1/webhooks")).toEqual([]);
});

test("--poll works with a domain's token, which `tokens` lists with its elements", async () => {
  const tenant = await server.tenant();
  const create = (id, element) => tenant.ok("POST", L2, l2Body(l2Service(id, { nodes: [l2Node("pe", element)] })));
  const { token } = await tenant.as("controller", { elements: ["west-*", "hub"] });
  await create("earlier", "hub");
  const listener = start(["listen", "--url", server.url, "--token", token, "--poll", "--count", "1"]);
  await until(() => listener.stderr.includes("Polling"));
  await create("east", "east-1");
  await create("west", "west-1");
  const { code, stdout } = await listener.done;
  expect([code, stdout.match(/l2vpn\.\w+ +\S+/g)]).toEqual([0, [`l2vpn.created  ${L2}/vpn-service=west`]]);

  const listed = await start(["tokens", "--url", server.url, "--token", tenant.token]).done;
  expect(listed.stdout).toMatch(/controller +never +west-\*,hub +all$/m);
});
