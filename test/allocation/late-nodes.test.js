// A service is often built in steps, so its suffix is drawn before it has a PE.
import { expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { AUTO, l2Body, l2Node, l2Service } from "../support/intents.js";
import { useServer } from "../support/server.js";

const server = useServer();

async function withSuffixAndRival(rd) {
  const tenant = await server.tenant();
  await tenant.ok("POST", L2, l2Body(l2Service("late", { profile: { "rd-auto-suffix": AUTO } })));
  await tenant.ok("POST", L2, l2Body(l2Service("rival", { profile: { rd } })));
  const add = (neId) =>
    tenant.post(`${L2}/vpn-service=late/vpn-nodes`, { "ietf-l2vpn-ntw:vpn-node": [l2Node(neId, neId)] });
  return { add, rdOn: async (neId) => (await tenant.ok("GET", `/v1/elements/${neId}`)).services[0].rd };
}

test.each([
  ["192.0.2.1", "1:192.0.2.1:1", "1:192.0.2.1:2"],
  ["pe1", "0:64500:1", "0:64500:2"],
])("the first PE, %s, gets an RD of its own if the suffix would give it a taken one", async (neId, taken, rd) => {
  const { add, rdOn } = await withSuffixAndRival(taken);
  expect((await add(neId)).status).toBe(201);
  expect(await rdOn(neId)).toBe(rd);
});

test("a suffix that a PE has used stays, and the PE that would clash gets an RD of its own", async () => {
  const { add, rdOn } = await withSuffixAndRival("1:192.0.2.2:1");
  expect([(await add("192.0.2.1")).status, (await add("192.0.2.2")).status]).toEqual([201, 201]);
  expect(await rdOn("192.0.2.1")).toBe("1:192.0.2.1:1");
  expect(await rdOn("192.0.2.2")).toBe("1:192.0.2.2:2");
});
