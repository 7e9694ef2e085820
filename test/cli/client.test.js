import { expect, test } from "vitest";
import { pathOf, Wirebook, WirebookError } from "../../client/index.ts";
import { AUTO, l2Node, l2Service } from "../support/intents.js";
import { startReceiver } from "../support/receiver.js";
import { example, useServer } from "../support/server.js";

const server = useServer();
const connect = async () => new Wirebook({ url: `${server.url}/`, token: (await server.tenant()).token });

test("the client takes a service from preview to report and deletion", async () => {
  const [client, receiver] = [await connect(), await startReceiver()];
  const id = "a/b, c?";
  const service = l2Service(id, { profile: { "rd-auto": AUTO }, nodes: [l2Node("pe1", "192.0.2.1")] });
  expect((await client.createWebhook({ url: receiver.url })).secret).toMatch(/^whsec_/);
  expect((await client.reserve("default-rd", { holder: "first" })).value).toBe("0:64500:1");
  expect((await client.preview("l2vpn", service)).allocations).toMatchObject([{ value: "0:64500:2" }]);
  await client.put("l2vpn", service);
  expect(await client.get("l2vpn", id)).toMatchObject(service);
  expect((await client.element("192.0.2.1")).services).toMatchObject([{ "vpn-id": id, rd: "0:64500:2" }]);

  const [event] = await Array.fromAsync(client.events(0));
  expect([event]).toEqual(await receiver.events(1));
  await client.report({ path: pathOf("l2vpn", id), sequence: event.data.sequence, status: "op-up" });
  expect(await Array.fromAsync(client.intents({ kind: "l2vpn" }))).toMatchObject([{ id, sync: "applied" }]);
  await client.delete("l2vpn", id);
  await expect(client.get("l2vpn", id)).rejects.toMatchObject({ status: 404 });
});

test("it orders, lists and deletes services in the short form", async () => {
  const client = await connect();
  const order = { type: "e-lan", sites: [{ element: "192.0.2.1", port: "ge1" }] };
  expect(await client.order(order, { "dry-run": true })).toMatchObject({ sequence: null });
  const [named, unnamed] = [await client.order({ ...order, id: "a/b" }), await client.order(order)];
  expect(named).toMatchObject(await client.service("a/b"));
  await client.deleteService(named.id);
  expect(await Array.fromAsync(client.services({ type: "e-lan" }))).toMatchObject([{ id: unnamed.id }]);
});

test("it reads every kind of intent", async () => {
  const client = await connect();
  expect((await client.validate(example("attachment-circuit"))).valid).toBe(true);
  await client.merge(example("attachment-circuit"));
  await client.put("ethernet-segment", { name: "es1" });
  const names = {
    l3vpn: "cloud-access",
    "attachment-circuit": "cloud-on-ramp",
    bearer: "paris-fibre-9",
    "ethernet-segment": "es1",
  };
  for (const [kind, name] of Object.entries(names)) expect(Object.values(await client.get(kind, name))).toContain(name);
});

test("a refusal of either API is a WirebookError with its faults", async () => {
  const client = await connect();
  const errors = await Promise.all(
    [client.put("l2vpn", { "vpn-id": "a", colour: "red" }), client.createWebhook({ url: "", colour: "red" })].map(
      (call) => call.catch((error) => error),
    ),
  );
  for (const error of errors) {
    expect(error).toBeInstanceOf(WirebookError);
    expect(error).toMatchObject({
      status: 400,
      faults: [{ tag: "unknown-element" }],
      message: expect.stringContaining("colour"),
    });
  }
});
