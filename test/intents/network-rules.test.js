import { expect, test } from "vitest";
import { stored, warnedOf, warningsOf } from "../support/answers.js";
import { l2Node, nodeBody } from "../support/intents.js";
import { tenantIn } from "../support/network.js";
import { GOLD, nodePath } from "../support/paths.js";
import { write } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { IN_A_NETWORK, SKIPPING } from "./network-examples.js";

const server = useServer();

/** The warnings of a scene's dry run, of its write, and of the tenant afterwards. */
async function warningsIn(scene) {
  const tenant = await tenantIn(server, scene);
  const send = (query) =>
    stored(scene.remove ? tenant.delete(scene.remove + query) : write(tenant, scene.write, query));
  const tried = (await send("?dry-run=true")).body.warnings;
  return { tried, written: warningsOf(await send("")), standing: await tenant.list("/v1/warnings") };
}

test.for(IN_A_NETWORK)("%s: %s", async ([rule, , path, make, failing, sound]) => {
  const { names = "", stands = [rule, path] } = make(failing);
  const { tried, written, standing } = await warningsIn(make(failing));
  expect(tried).toContainEqual({ rule, path, message: expect.stringContaining(names) });
  expect(tried.filter((warning) => warning.rule !== rule)).toEqual([]);
  expect(written).toEqual(tried);
  if (stands) expect(standing.map((warning) => [warning.rule, warning.path])).toContainEqual(stands);

  expect(await warningsIn(make(sound))).toEqual({ tried: [], written: [], standing: [] });
});

test.for([
  [200, "mtu-mismatch"],
  [201, SKIPPING.rule],
])("an edit of one of %i nodes draws %s, and its dry run and the list leave nothing out", async ([count, rule]) => {
  const tenant = await server.tenantWith(SKIPPING.serviceOf(count));
  const profiles = { "global-parameters-profile": [{ "profile-id": "main", "svc-mtu": 9000 }] };
  const body = nodeBody(l2Node("n7", "10.0.0.7", { "active-global-parameters-profiles": profiles }));
  const rulesIn = (warnings) => [...new Set(warnings.map((warning) => warning.rule))];
  const tried = await tenant.ok("PUT", `${nodePath(GOLD, "n7")}?dry-run=true`, body);
  expect(rulesIn(tried.warnings)).toEqual(["mtu-mismatch"]);
  expect([...new Set(warnedOf(await stored(tenant.put(nodePath(GOLD, "n7"), body))))]).toEqual([rule]);
  expect(rulesIn(await tenant.list("/v1/warnings"))).toEqual(["mtu-mismatch"]);
});
