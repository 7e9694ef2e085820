import { expect, test } from "vitest";
import { leaves, refused, stored } from "../support/answers.js";
import { AUTO, bgpService, nodeBody, onSegment, pe, segmentDocument } from "../support/intents.js";
import { l2Path } from "../support/paths.js";
import { addPool, range, usedIn } from "../support/pools.js";
import { putL2, warningsOn } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const [LOCAL, REMOTE] = [{ "local-vsi-auto": AUTO }, { "remote-vsi-auto": AUTO }];
const given = (vsi) => ({ "local-vpws-service-instance": vsi });
const end = (number, local = LOCAL, segment = undefined) =>
  pe(number, [{ id: "a", "vpws-service-instance": { ...local, ...REMOTE }, ...(segment && onSegment(segment)) }]);
const vpws = (nodes, id = "s") => bgpService(id, "vpws-evpn", nodes);
const nodePath = (number) => `${l2Path("s")}/vpn-nodes/vpn-node=pe${number}`;

/** For each node: its automatic local and remote VSI. */
async function vsisOf(tenant) {
  const [nodes] = leaves(await tenant.ok("GET", l2Path("s")), "vpn-node");
  const pairOf = (node) => ["auto-local-vsi", "auto-remote-vsi"].map((leaf) => leaves(node, leaf)[0] ?? "-").join(" ");
  return Object.fromEntries(nodes.map((node) => [node["vpn-node-id"], pairOf(node)]));
}

async function multihomed() {
  const tenant = await server.tenant();
  await tenant.load(segmentDocument({ name: "west" }, { name: "east" }));
  await stored(putL2(tenant, vpws([end(1, LOCAL, "west"), end(2, LOCAL, "west"), end(3, LOCAL, "east")])));
  return tenant;
}

test("the remote VSI comes with the other end, and waits for the next when that goes", async () => {
  const tenant = await server.tenant();
  await stored(putL2(tenant, vpws([end(1)])));
  expect(await vsisOf(tenant)).toEqual({ pe1: "1 -" });
  expect(await warningsOn(tenant, l2Path("s"))).toContain("remote-vsi-pending");

  await stored(tenant.put(nodePath(2), nodeBody(end(2))));
  expect(await vsisOf(tenant)).toEqual({ pe1: "1 2", pe2: "2 1" });
  expect(await warningsOn(tenant, l2Path("s"))).not.toContain("remote-vsi-pending");
  expect(leaves((await tenant.list("/v1/events")).at(-1).data.intent, "auto-remote-vsi")).toEqual([2, 1]);
  expect(leaves(await tenant.ok("GET", "/v1/elements/192.0.2.1"), "auto-remote-vsi")).toEqual([2]);

  await tenant.ok("DELETE", nodePath(1));
  expect(await vsisOf(tenant)).toEqual({ pe2: "2 1" });
  expect(await usedIn(tenant, "default-vsi")).toBe("2");
  expect(await warningsOn(tenant, l2Path("s"))).toContain("remote-vsi-pending");
  await stored(tenant.put(nodePath(3), nodeBody(end(3))));
  expect(await vsisOf(tenant)).toEqual({ pe2: "2 1", pe3: "1 2" });
});

test("accesses on one segment share a VSI, which outlives the first of them", async () => {
  const tenant = await multihomed();
  expect(await vsisOf(tenant)).toEqual({ pe1: "1 2", pe2: "1 2", pe3: "2 1" });
  await stored(tenant.put(nodePath(4), nodeBody(end(4, LOCAL, "east"))));
  await tenant.ok("DELETE", nodePath(1));
  expect(await vsisOf(tenant)).toEqual({ pe2: "1 2", pe3: "2 1", pe4: "2 1" });
  expect(await usedIn(tenant, "default-vsi")).toBe("2");
});

test("an access that leaves a segment leaves its VSI behind", async () => {
  const tenant = await multihomed();
  await tenant.ok("DELETE", nodePath(3));
  await stored(tenant.put(nodePath(1), nodeBody(end(1))));
  expect(await vsisOf(tenant)).toEqual({ pe1: "2 1", pe2: "1 2" });
});

test("an access that moves to the other segment takes that one's VSI", async () => {
  const tenant = await multihomed();
  await stored(tenant.put(nodePath(1), nodeBody(end(1, LOCAL, "east"))));
  expect(await vsisOf(tenant)).toEqual({ pe1: "2 1", pe2: "1 2", pe3: "2 1" });
});

test.for([
  ["is skipped by the pool", [end(1, given(1)), end(2)], { pe1: "- 2", pe2: "2 1" }],
  ["is shared on its segment", [end(1, given(9), "west"), end(2, LOCAL, "west")], { pe1: "- -", pe2: "9 -" }],
  ["may be the same at both ends", [end(1, given(9)), end(2, given(9))], { pe1: "- 9", pe2: "- 9" }],
  ["makes two PEs one end", [end(1, given(9)), end(2, given(9)), end(3)], { pe1: "- 1", pe2: "- 1", pe3: "1 9" }],
  ["leaves three ends with no remote", [end(1, given(9)), end(2), end(3)], { pe1: "- -", pe2: "1 -", pe3: "2 -" }],
])("a given VSI %s", async ([, nodes, expected]) => {
  const tenant = await server.tenant();
  await tenant.load(segmentDocument({ name: "west" }));
  await stored(putL2(tenant, vpws(nodes)));
  expect(await vsisOf(tenant)).toEqual(expected);
});

test("a named pool supplies VSIs until it is empty", async () => {
  const tenant = await server.tenant();
  await addPool(tenant, "p", "vsi", range(500, 502));
  const nodes = [1, 2].map((number) => end(number, { "local-vsi-auto": { "vsi-pool-name": "p" } }));
  await stored(putL2(tenant, vpws(nodes)));
  expect(await vsisOf(tenant)).toEqual({ pe1: "500 501", pe2: "501 500" });
  await refused(putL2(tenant, vpws(nodes, "next")), 409, "resource-denied", '"p"');
  expect(await usedIn(tenant, "p")).toBe("2");
});
