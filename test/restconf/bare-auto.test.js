// `rd-auto` with no mode means full-auto, but in a merge it must not renumber a live service.
import { expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { l2Body, l2Node, l2Service } from "../support/intents.js";
import { useServer } from "../support/server.js";

const server = useServer();
const SERVICE = `${L2}/vpn-service=s`;
const PROFILE = `${SERVICE}/global-parameters-profiles/global-parameters-profile=main`;
const FROM_POOL = { "rd-auto": { "rd-pool-name": "own" } };
const READ_BACK = { "rd-auto": { "auto-assigned-rd": "0:1:1" } };

async function withProfile(profile) {
  const tenant = await server.tenant();
  await tenant.ok("POST", "/v1/pools", { name: "own", kind: "rd", ranges: [{ from: "0:1:1", to: "0:1:9" }] });
  await tenant.ok("POST", L2, l2Body(l2Service("s", { profile, nodes: [l2Node("n", "192.0.2.1")] })));
  return tenant;
}

test.each([
  ["its read-only leaf alone, over a pool", FROM_POOL, READ_BACK, "0:1:1"],
  ["no mode, over a pool", FROM_POOL, { "rd-auto": {} }, "0:1:1"],
  ["its read-only leaf alone, over a given RD", { rd: "0:2:2" }, READ_BACK, "0:2:2"],
  ["no mode, over a given RD", { rd: "0:2:2" }, { "rd-auto": {} }, "0:64500:1"],
])("a merge of rd-auto with %s", async (_, stored, merged, rd) => {
  const tenant = await withProfile(stored);
  await tenant.ok("PATCH", SERVICE, l2Body(l2Service("s", { profile: merged })));
  expect((await tenant.ok("GET", "/v1/elements/192.0.2.1")).services[0].rd).toBe(rd);
});

test("deleting a profile that a node activates names the node, and does not ask for it to be created", async () => {
  const tenant = await withProfile(FROM_POOL);
  const { status, errors } = await tenant.delete(PROFILE);
  expect(status).toBe(409);
  expect(errors[0]["error-message"]).toMatch(/still referred to by .*vpn-node=n\//);
});
