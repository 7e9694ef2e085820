import { describe, expect, test } from "vitest";
import { L2, L3 } from "../support/client.js";
import { AUTO, l2Body, l2Node, l2Service } from "../support/intents.js";
import { GOLD, nodePath } from "../support/paths.js";
import { createServices, eventsOf, historyOf, lastSequence, rollBack } from "../support/requests.js";
import { example, useServer } from "../support/server.js";
import { gold, WEST } from "./support.js";

const server = useServer();
const NODE = "/ietf-network:networks/network=core/node=192.0.2.14";
const automatic = { profile: { "rd-auto": AUTO } };
const rdOf = async (tenant) => /"auto-assigned-rd":"([^"]+)"/.exec((await tenant.get(GOLD)).text)[1];

test("history says who changed what and when, newest first, and outlives the intent", async () => {
  const tenant = await server.tenant();
  const writer = await tenant.as("writer");
  const started = Date.now();
  await tenant.ok("POST", L2, gold());
  await createServices(tenant, "gold-2");
  await tenant.ok("POST", "/v1/reports", { path: GOLD, sequence: 1, status: "op-up" });
  await writer.ok("DELETE", nodePath(GOLD, "east"));
  await tenant.ok("DELETE", GOLD);

  const history = await historyOf(tenant, GOLD, "&limit=2");
  expect(history).toMatchObject([
    { sequence: 5, type: "l2vpn.deleted", changes: [{ operation: "delete", target: GOLD }] },
    {
      sequence: 4,
      type: "l2vpn.updated",
      actor: { name: "writer" },
      changes: [{ operation: "delete", target: nodePath(GOLD, "east") }],
    },
    { sequence: 1, type: "l2vpn.created", changes: [{ operation: "create", target: GOLD, value: gold() }] },
  ]);
  expect(history[0].actor.id).not.toBe(history[1].actor.id);
  for (const { timestamp } of history)
    expect(Date.parse(timestamp)).toSatisfy((at) => at >= started - 1000 && at <= Date.now() + 1000);

  const revision = (sequence) => tenant.get(`/v1/intents/revision?path=${GOLD}&sequence=${sequence}`);
  expect((await revision(3)).body.intent).toEqual(gold());
  expect([(await revision(5)).status, (await revision(6)).status]).toEqual([404, 400]);
  expect((await tenant.get(`/v1/intents/history?path=${L2}/vpn-service=none`)).status).toBe(404);
});

describe("a rollback", () => {
  test("of updates restores the intent by one new event, and a dry run shows it first", async () => {
    const tenant = await server.tenant();
    await tenant.ok("POST", L2, gold(automatic));
    const original = await tenant.ok("GET", GOLD);
    await tenant.ok(
      "PUT",
      GOLD,
      gold({ profile: { rd: "0:64500:50" }, nodes: [l2Node("west", WEST), l2Node("north", "192.0.2.9")] }),
    );

    const dry = (await rollBack(tenant, GOLD, 1, "?dry-run=true")).body;
    expect([dry.sequence, await lastSequence(tenant)]).toEqual([null, 2]);
    expect((await rollBack(tenant, GOLD, 1)).body).toEqual({ ...dry, sequence: 3 });
    expect(await tenant.ok("GET", GOLD)).toEqual(original);
    expect(await eventsOf(tenant, "after=2")).toMatchObject([{ type: "l2vpn.updated", data: { intent: original } }]);
    expect((await rollBack(tenant, GOLD, 1)).body).toMatchObject({ sequence: null, changes: [] });
  });

  test("of a delete takes up the automatic values that it had, and not the lowest free ones", async () => {
    const tenant = await server.tenant();
    await tenant.ok("POST", L2, l2Body(l2Service("first", automatic)));
    await tenant.ok("POST", L2, gold(automatic));
    await tenant.ok("DELETE", L2);
    expect((await rollBack(tenant, GOLD, 2)).status).toBe(200);
    expect(await rdOf(tenant)).toBe("0:64500:2");
    expect((await historyOf(tenant, GOLD)).map(({ type }) => type)).toEqual([
      "l2vpn.created",
      "l2vpn.deleted",
      "l2vpn.created",
    ]);
  });

  test.each([
    ["another service", (tenant) => tenant.ok("POST", L2, l2Body(l2Service("next", automatic)))],
    ["a reservation", (tenant) => tenant.ok("POST", "/v1/pools/default-rd/allocations", { holder: "next" })],
  ])("of a delete draws another value if %s has taken the old one", async (_, take) => {
    const tenant = await server.tenant();
    await tenant.ok("POST", L2, gold(automatic));
    await tenant.ok("DELETE", GOLD);
    await take(tenant);
    const [{ value }] = (await rollBack(tenant, GOLD, 1)).body.allocations;
    expect(value).not.toBe("0:64500:1");
    expect(await rdOf(tenant)).toBe(value);
  });

  test.each(["vpls", "vpws-evpn", "pbb-evpn", "mpls-evpn", "vxlan-evpn", "l3vpn", "attachment-circuit", "snooping"])(
    "brings back all of the example %s, intent by intent",
    async (name) => {
      const tenant = await server.tenant();
      await tenant.load(example(name));
      const [before, events] = [await tenant.list("/v1/snapshot"), await eventsOf(tenant)];
      await tenant.ok("PUT", "", { "ietf-restconf:data": {} });
      for (const { data } of events)
        await tenant.ok("POST", "/v1/intents/rollback", { path: data.path, sequence: events.length });
      expect(await tenant.list("/v1/snapshot")).toEqual(before);
    },
  );

  test("is refused as any write would be", async () => {
    const tenant = await server.tenant();
    const explicit = { profile: { rd: "0:64500:9" } };
    await tenant.ok("POST", L2, gold(explicit));
    await tenant.ok("DELETE", GOLD);
    await tenant.ok("POST", L2, l2Body(l2Service("next", explicit)));
    const { status, text } = await rollBack(tenant, GOLD, 1);
    expect([status, text, await lastSequence(tenant)]).toEqual([409, expect.stringContaining("vpn-service=next"), 3]);
    expect((await rollBack(tenant, nodePath(GOLD, "west"), 1)).status).toBe(400);
  });

  test("to before an intent existed deletes it", async () => {
    const tenant = await server.tenant();
    await createServices(tenant, "gold");
    await rollBack(tenant, GOLD, 0);
    expect((await tenant.get(GOLD)).status).toBe(404);
  });

  test("of a network node restores its SAPs and leaves its circuits alone", async () => {
    const tenant = await server.tenant();
    await tenant.load(example("attachment-circuit"));
    const sequence = await lastSequence(tenant);
    await tenant.ok("PUT", `${NODE}/ietf-ac-ntw:ac=later`, { "ietf-ac-ntw:ac": [{ name: "later" }] });
    const expected = await tenant.ok("GET", NODE);
    await tenant.ok("DELETE", `${NODE}/ietf-sap-ntw:service=ietf-vpn-common:l3vpn`);

    expect((await rollBack(tenant, NODE, sequence)).body.sequence).toBe(await lastSequence(tenant));
    expect(await tenant.ok("GET", NODE)).toEqual(expected);
    expect((await rollBack(tenant, "/ietf-network:networks/network=core", sequence)).body.sequence).toBe(null);
    await tenant.ok("DELETE", L3);
    expect((await rollBack(tenant, NODE, 0)).status).toBe(409);
  });

  test("of a circuit does not make up the network node that held it", async () => {
    const tenant = await server.tenant();
    const circuit = `${NODE}/ietf-ac-ntw:ac=spare`;
    await tenant.load(example("attachment-circuit"));
    await tenant.ok("PUT", circuit, { "ietf-ac-ntw:ac": [{ name: "spare" }] });
    const sequence = await lastSequence(tenant);
    await tenant.ok("PUT", "", { "ietf-restconf:data": {} });
    const { status, text } = await rollBack(tenant, circuit, sequence);
    expect([status, text]).toEqual([409, expect.stringContaining("network=core")]);
    expect(await tenant.list("/v1/snapshot")).toEqual([]);
  });

  test("of the defined sets of routing policy leaves the policies alone", async () => {
    const tenant = await server.tenant();
    const path = "/ietf-routing-policy:routing-policy";
    const sets = (name) => ({ "defined-sets": { "tag-sets": { "tag-set": [{ name }] } } });
    const policies = { "policy-definitions": { "policy-definition": [{ name: "export" }] } };
    const put = (members) => tenant.ok("PUT", path, { [path.slice(1)]: members });
    const read = async () => (await tenant.ok("GET", `${path}?content=config`))[path.slice(1)];
    await put(sets("old"));
    await put({ ...sets("new"), ...policies });
    await rollBack(tenant, path, 1);
    expect(await read()).toEqual({ ...sets("old"), ...policies });
    await rollBack(tenant, path, 0);
    expect(await read()).toEqual(policies);
  });

  test("restores key material, which history never shows", async () => {
    const tenant = await server.tenant();
    const path = "/ietf-key-chain:key-chains/key-chain=bgp";
    const key = { "key-id": "1", "crypto-algorithm": "md5", "key-string": { keystring: "hush" } };
    await tenant.ok("PUT", path, { "ietf-key-chain:key-chain": [{ name: "bgp", key: [key] }] });
    await tenant.ok("DELETE", path);
    await rollBack(tenant, path, 1);
    expect((await tenant.get(path)).text).toContain("hush");
    expect(JSON.stringify(await historyOf(tenant, path))).not.toContain("hush");
  });
});
