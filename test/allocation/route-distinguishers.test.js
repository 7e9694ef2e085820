import { describe, expect, test } from "vitest";
import { leaves, refused, stored } from "../support/answers.js";
import {
  AUTO,
  DISCOVERY,
  fromPool,
  l2Body,
  l2Document,
  l2Node,
  l2Service,
  l3Node,
  l3Service,
  nodeBody,
  pe,
} from "../support/intents.js";
import { l2Path, l3Path } from "../support/paths.js";
import { addPool, drawing, range, reserve, tenantWithRds, usedIn } from "../support/pools.js";
import { startReceiver } from "../support/receiver.js";
import { until } from "../support/repeat.js";
import { edit, lastSequence, putL2, putL3, read, rollBack, yangPatch } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const PE = "192.0.2.1";
const rdsOn = async (tenant, neId) => (await tenant.ok("GET", `/v1/elements/${neId}`)).services.map(({ rd }) => rd);
const rdOf = async (tenant, id) => (await read(tenant, l2Path(id), "auto-assigned-rd"))[0];

/** Every place in the two models that has an RD choice. */
const LEVELS = {
  "an L2NM profile": [putL2, l2Path, (choice) => l2Service("s", { profile: choice, nodes: [pe(1)] })],
  "an L2NM node": [
    putL2,
    l2Path,
    (choice) => l2Service("s", { ...DISCOVERY, nodes: [pe(1, undefined, discovery(choice))] }),
  ],
  "an L3NM profile": [putL3, l3Path, (choice) => l3Service("s", { profile: choice, nodes: [l3Node("pe1", PE)] })],
  "an L3NM node": [putL3, l3Path, (choice) => l3Service("s", { nodes: [l3Node("pe1", PE, { active: choice })] })],
};
const discovery = (choice) => ({ "bgp-auto-discovery": choice });

test.for(Object.keys(LEVELS))("each mode on %s shows in its leaf, the webhook and the element", async (level) => {
  const [put, pathOf, build] = LEVELS[level];
  const tenant = await tenantWithRds(server, 9);
  await addPool(tenant, "suffixes", "rd-suffix", range(700, 709));
  const receiver = await startReceiver();
  await tenant.ok("POST", "/v1/webhooks", { url: receiver.url });
  const modes = [
    [{ "rd-auto": AUTO }, "auto-assigned-rd", ["0:64500:1"], "0:64500:1"],
    [fromPool("p"), "auto-assigned-rd", ["0:1:1"], "0:1:1"],
    [{ "rd-auto-suffix": AUTO }, "auto-assigned-rd-suffix", [1], `1:${PE}:1`],
    [{ "rd-auto-suffix": { "rd-pool-name": "suffixes" } }, "auto-assigned-rd-suffix", [700], `1:${PE}:700`],
    [{ "rd-suffix": 55 }, "auto-assigned-rd-suffix", [], `1:${PE}:55`],
  ];
  for (const [index, [choice, leaf, values, rd]] of modes.entries()) {
    await stored(put(tenant, build(choice)));
    expect(await read(tenant, pathOf("s"), leaf)).toEqual(values);
    expect(await read(tenant, `${pathOf("s")}?content=config`, leaf)).toEqual([]);
    expect(leaves((await receiver.events(index + 1))[index].data.intent, leaf)).toEqual(values);
    expect(await rdsOn(tenant, PE)).toEqual([rd]);
  }
  await stored(put(tenant, build({ "no-rd": [null] })));
  await until(async () => (await tenant.list("/v1/webhooks"))[0].backlog === 0);
  expect(await tenant.list("/v1/allocations")).toEqual([]);
});

describe("a suffix", () => {
  test.for([
    ["the router ID", 64500, l2Node("n", PE, { "router-id": "203.0.113.9" }), {}, "1:203.0.113.9:7"],
    ["an IPv4 ne-id", 64500, l2Node("n", PE), {}, `1:${PE}:7`],
    ["the local ASN", 64500, l2Node("n", "paris"), { "local-autonomous-system": 65001 }, "0:65001:7"],
    ["the tenant's ASN", 64500, l2Node("n", "2001:db8::1"), {}, "0:64500:7"],
    ["a 4-octet ASN", 65550, l2Node("n", "paris"), {}, "2:65550:7"],
  ])("is built on %s", async ([, asn, node, profile, rd]) => {
    const tenant = await server.tenant({ asn });
    await stored(putL2(tenant, l2Service("s", { profile: { "rd-suffix": 7, ...profile }, nodes: [node] })));
    expect(await rdsOn(tenant, node["ne-id"])).toEqual([rd]);
    await refused(putL3(tenant, l3Service("other", { profile: { rd } })), 409, "in-use", l2Path("s"));
  });

  test("is never drawn so that it yields a taken RD, on any of the service's PEs", async () => {
    const tenant = await server.tenant();
    await stored(putL3(tenant, l3Service("a", { profile: { rd: "1:192.0.2.1:1" } })));
    await stored(putL3(tenant, l3Service("b", { profile: { rd: "1:192.0.2.2:2" } })));
    await stored(putL3(tenant, l3Service("c", { profile: { "rd-suffix": 3 } })));
    await stored(putL2(tenant, l2Service("s", { profile: { "rd-auto-suffix": AUTO }, nodes: [pe(1), pe(2)] })));
    expect(await read(tenant, l2Path("s"), "auto-assigned-rd-suffix")).toEqual([4]);
  });

  test("and a whole RD, drawn in one commit on one ASN, differ", async () => {
    const tenant = await server.tenant();
    const asking = (id, mode) => l2Service(id, { profile: { [mode]: AUTO }, nodes: [l2Node("n", "paris")] });
    await tenant.load(l2Document(asking("a", "rd-auto-suffix"), asking("b", "rd-auto"), asking("c", "rd-auto-suffix")));
    expect(await rdsOn(tenant, "paris")).toEqual(["0:64500:1", "0:64500:2", "0:64500:3"]);
  });

  test("stays when a PE joins, which gets an RD of its own if that one is taken", async () => {
    const tenant = await server.tenant();
    await stored(putL2(tenant, l2Service("s", { profile: { "rd-auto-suffix": AUTO }, nodes: [pe(1)] })));
    await stored(putL3(tenant, l3Service("other", { profile: { rd: "1:192.0.2.3:1" } })));
    await stored(tenant.post(`${l2Path("s")}/vpn-nodes`, nodeBody(pe(2))));
    expect(await rdsOn(tenant, "192.0.2.2")).toEqual(["1:192.0.2.2:1"]);
    await stored(tenant.post(`${l2Path("s")}/vpn-nodes`, nodeBody(pe(3))));
    expect(await rdsOn(tenant, "192.0.2.3")).toEqual(["1:192.0.2.3:2"]);
    expect(await rdsOn(tenant, "192.0.2.1")).toEqual(["1:192.0.2.1:1"]);
  });
});

describe("a drawn RD", () => {
  test("stays through later writes although the pool is full, and returns when its holder goes", async () => {
    const tenant = await tenantWithRds(server, 2);
    for (const id of ["a", "b"]) await stored(putL2(tenant, drawing(id)));
    await refused(putL2(tenant, drawing("c")), 409, "resource-denied", '"p"');
    await stored(putL2(tenant, drawing("b", { "vpn-name": "B", nodes: [pe(1)] })));
    await tenant.ok("DELETE", l2Path("a"));
    await stored(tenant.put(l2Path("b"), await tenant.ok("GET", l2Path("b"))));
    await stored(tenant.put("", { "ietf-restconf:data": l2Document(drawing("c"), drawing("b")) }));
    expect([await rdOf(tenant, "b"), await rdOf(tenant, "c")]).toEqual(["0:1:2", "0:1:1"]);
  });

  test("is not consumed by a dry run or a refused write", async () => {
    const tenant = await tenantWithRds(server, 1);
    const { body } = await putL2(tenant, drawing("a"), "?dry-run=true");
    expect(body.allocations).toMatchObject([{ value: "0:1:1", pool: "p" }]);
    expect((await putL2(tenant, drawing("a", { "vpn-type": "none" }))).status).toBe(400);
    await refused(tenant.patch("", l2Document(drawing("a"), drawing("b"))), 409, "resource-denied", '"p"');
    expect(await usedIn(tenant, "p")).toBe("0");
  });

  test("avoids what the same commit sets by hand", async () => {
    const tenant = await tenantWithRds(server, 9);
    const given = [1, 2, 3, 5].map((number) => l2Service(`z${number}`, { profile: { rd: `0:1:${number}` } }));
    await tenant.load(l2Document(drawing("a"), drawing("b"), ...given));
    expect([await rdOf(tenant, "a"), await rdOf(tenant, "b")]).toEqual(["0:1:4", "0:1:6"]);
  });

  test("passes from one service to the next in one commit, in a full pool", async () => {
    const tenant = await tenantWithRds(server, 1);
    await stored(putL2(tenant, drawing("old")));
    const create = edit("create", l2Path("new"), l2Body(drawing("new")));
    await stored(yangPatch(tenant, [create, edit("delete", l2Path("old"))]));
    expect(await rdOf(tenant, "new")).toBe("0:1:1");
  });

  test("is not one that the commit gives back while it is still reserved", async () => {
    const tenant = await tenantWithRds(server, 1);
    await stored(reserve(tenant, "p", "order"));
    await stored(putL2(tenant, l2Service("a", { profile: { rd: "0:1:1" } })));
    await refused(putL2(tenant, drawing("a")), 409, "resource-denied", '"p"');
  });

  test("comes back with a rollback if it is still free, and is drawn anew if not", async () => {
    const tenant = await tenantWithRds(server, 9);
    for (const id of ["a", "b"]) await stored(putL2(tenant, drawing(id)));
    const sequence = await lastSequence(tenant);
    for (const id of ["a", "b"]) await tenant.ok("DELETE", l2Path(id));
    await stored(rollBack(tenant, l2Path("b"), sequence));
    await stored(putL2(tenant, drawing("c")));
    await stored(rollBack(tenant, l2Path("a"), sequence));
    expect(await Promise.all(["a", "b", "c"].map((id) => rdOf(tenant, id)))).toEqual([
      expect.stringMatching(/^0:1:[3-9]$/),
      "0:1:2",
      "0:1:1",
    ]);
  });

  test("needs a pool that exists and is of its kind", async () => {
    const tenant = await server.tenant();
    await refused(putL2(tenant, drawing("a")), 409, "data-missing", "POST /v1/pools");
    await addPool(tenant, "p", "vlan", range(1, 9));
    await refused(putL2(tenant, drawing("a")), 400, "invalid-value", "kind vlan");
  });
});
