// Nothing that a domain must carry, and no event that an endpoint awaits, is passed over in silence.
import { expect, test } from "vitest";
import { L2, SEGMENTS } from "../support/client.js";
import { l2Body, l2Node, l2Service, segmentDocument } from "../support/intents.js";
import { startReceiver } from "../support/receiver.js";
import { useServer } from "../support/server.js";

const server = useServer();

test("a domain hears of a circuit and a segment that its VPN node names, wherever they say they are", async () => {
  const tenant = await server.tenant();
  const circuit = "/ietf-network:networks/network=core/node=madrid/ietf-ac-ntw:ac=c";
  const segment = `${SEGMENTS}/ethernet-segment=es`;
  const network = {
    "network-id": "core",
    "network-types": { "ietf-sap-ntw:sap-network": {} },
    node: [{ "node-id": "madrid", "ietf-ac-ntw:ac": [{ name: "c" }] }],
  };
  const access = {
    id: "a",
    group: [{ "group-id": "g", "ethernet-segment-identifier": "es" }],
    "ietf-ac-glue:ac-ntw-ref": { "ac-ref": "c", "node-ref": "madrid", "network-ref": "core" },
  };
  await tenant.load({
    "ietf-network:networks": { network: [network] },
    ...segmentDocument({ name: "es", member: [{ "ne-id": "192.0.2.9", "interface-id": "e" }] }),
  });
  await tenant.ok("POST", L2, l2Body(l2Service("s", { nodes: [l2Node("n", "192.0.2.1", { accesses: [access] })] })));
  const { sequence } = await tenant.ok("GET", "/v1/tenant");

  await tenant.ok("PUT", `${circuit}/description`, { "ietf-ac-ntw:description": "moved" });
  await tenant.ok("PUT", `${segment}/split-horizon-filtering`, {
    "ietf-ethernet-segment:split-horizon-filtering": true,
  });

  const heard = async (element) =>
    (await tenant.list(`/v1/events?after=${sequence}&elements=${element}`)).map(({ data }) => data.path);
  const snapshot = async (element) =>
    (await tenant.list(`/v1/snapshot?elements=${element}`))
      .map(({ path }) => path)
      .filter((path) => path === circuit || path === segment);
  expect(await heard("192.0.2.1")).toEqual([circuit, segment, expect.stringMatching(/vpn-service=s$/)]);
  expect(await snapshot("192.0.2.1")).toEqual([segment, circuit]);
  expect([await heard("192.0.2.2"), await snapshot("192.0.2.2")]).toEqual([[], []]);
});

test("a replay cannot start past an event that the endpoint still awaits", async () => {
  const tenant = await server.tenant();
  const receiver = await startReceiver();
  const hook = `/v1/webhooks/${(await tenant.ok("POST", "/v1/webhooks", { url: receiver.url })).id}`;
  await tenant.ok("POST", `${hook}/pause`);
  await tenant.load(segmentDocument({ name: "a" }, { name: "b" }));

  expect((await tenant.post(`${hook}/replay`, { from: 2 })).status).toBe(409);

  await tenant.ok("POST", `${hook}/resume`);
  expect((await receiver.events(2)).map(({ data }) => data.sequence)).toEqual([1, 2]);
});

test("polling from beyond the end gives the latest sequence to go on from", async () => {
  const tenant = await server.tenant();
  await tenant.load(segmentDocument({ name: "a" }));
  expect(await tenant.ok("GET", "/v1/events?after=99999")).toEqual({ items: [], next: null, sequence: 1 });
});

test("a report on a deleted service does not count for its successor", async () => {
  const tenant = await server.tenant();
  const path = `${L2}/vpn-service=s`;
  await tenant.ok("PUT", path, l2Body(l2Service("s")));
  await tenant.ok("DELETE", path);
  await tenant.ok("PUT", path, l2Body(l2Service("s")));
  const report = async (sequence) => (await tenant.post("/v1/reports", { path, sequence, status: "op-up" })).status;
  expect([await report(1), await report(3)]).toEqual([409, 204]);
});
