import { describe, expect, test } from "vitest";
import { serviceIn } from "../support/answers.js";
import { L2, L3, SEGMENTS } from "../support/client.js";
import { common, l2Body, l2Node, l3Body, l3Node, l3Service, nodeBody, segmentDocument } from "../support/intents.js";
import { accessPath, GOLD, nodePath } from "../support/paths.js";
import { eventsOf, lastSequence, summaryOf } from "../support/requests.js";
import { example, useServer } from "../support/server.js";
import { EAST, gold, WEST } from "./support.js";

const server = useServer();
const [west, east] = [nodePath(GOLD, "west"), nodePath(GOLD, "east")];
const [a, b, c] = ["a", "b", "c"].map((id) => accessPath(GOLD, "west", id));
const withAccesses = (...ids) => gold({ nodes: [l2Node("west", WEST, { accesses: ids.map((id) => ({ id })) })] });

/** A tenant that holds the service as the event 1, with helpers that speak as its controller. */
async function holding(body) {
  const tenant = await server.tenant();
  const controller = await tenant.as("controller");
  if (body) await tenant.ok("POST", L2, body);
  const operStatus = async (path) => Object.values((await tenant.get(`${path}/status/oper-status`)).body)[0];
  return {
    tenant,
    controller,
    operStatus,
    report: (path, status, sequence = 1, more = {}) =>
      controller.ok("POST", "/v1/reports", { path, status, sequence, ...more }),
    statuses: (...paths) =>
      Promise.all(paths.map(async (path) => (await operStatus(path)).status?.replace(common(""), ""))),
    async state() {
      const [{ status, sync }] = await tenant.list("/v1/intents");
      return `${status} ${sync}`;
    },
  };
}

describe("a service", () => {
  test.each([
    ["op-up", "op-up", "op-up applied"],
    ["op-up", "op-down", "op-down failed"],
    ["op-testing", "op-down", "op-down failed"],
    ["op-up", "op-testing", "op-unknown applied"],
    ["op-up", undefined, "op-unknown pending"],
    ["op-down", undefined, "op-down pending"],
  ])("with nodes %s and %s is %s", async (first, second, expected) => {
    const { report, state, statuses } = await holding(gold());
    expect(await state()).toBe("op-unknown pending");
    await report(west, first);
    if (second) await report(east, second);
    expect(await state()).toBe(expected);
    expect(await statuses(west, east, GOLD)).toEqual([first, second, expected.split(" ")[0]]);
  });

  test("is pending again until each node that a change touches has reported on it", async () => {
    const { tenant, report, state } = await holding(gold());
    await report(GOLD, "op-up");
    expect(await state()).toBe("op-up applied");

    await tenant.ok("PATCH", west, nodeBody({ "vpn-node-id": "west", description: "moved" }));
    await report(west, "op-up", 1, { message: "late" });
    expect(await state()).toBe("op-up pending");
    await report(west, "op-up", 3);
    expect(await state()).toBe("op-up applied");

    await tenant.ok("PATCH", GOLD, l2Body({ "vpn-id": "gold", "vpn-name": "Gold" }));
    const [{ sequence }] = await tenant.list("/v1/intents?status=pending");
    await report(west, "op-up", sequence);
    expect((await summaryOf(tenant)).nodes.map(({ sync }) => sync)).toEqual(["applied", "pending"]);
    await report(east, "op-down", sequence, { message: "No label space" });
    expect(await state()).toBe("op-down failed");
    expect((await summaryOf(tenant)).nodes[1]).toMatchObject({
      path: east,
      "ne-id": EAST,
      sequence,
      message: "No label space",
    });
  });

  test("follows nodes that come and go after reports, and forgets them when it is deleted", async () => {
    const { tenant, report, state, statuses } = await holding(gold());
    await report(west, "op-up");
    await report(east, "op-down");
    await tenant.ok("DELETE", east);
    expect(await state()).toBe("op-up applied");
    await tenant.ok("PUT", GOLD, gold());
    expect([await state(), ...(await statuses(west, east))]).toEqual(["op-unknown pending", "op-up", undefined]);
    await tenant.ok("DELETE", GOLD);
    await tenant.ok("POST", L2, gold());
    expect([await state(), ...(await statuses(GOLD, west))]).toEqual(["op-unknown pending", undefined, undefined]);
  });

  test("with no nodes takes a report as it is, until it has one", async () => {
    const { tenant, report, state } = await holding(gold({ nodes: undefined }));
    await report(GOLD, "op-testing");
    expect(await state()).toBe("op-testing applied");
    await tenant.ok("PUT", GOLD, gold());
    expect(await state()).toBe("op-unknown pending");
  });

  test("of 1,200 nodes takes one report for all of them", async () => {
    const nodes = Array.from({ length: 1200 }, (_, index) => l2Node(`n${index}`, `pe-${index}`));
    const { tenant, report, state } = await holding(gold({ nodes }));
    await report(GOLD, "op-up");
    expect(await state()).toBe("op-up applied");
    const events = await eventsOf(tenant, "elements=pe-7");
    expect(events.map(({ type, data }) => [type, data.sync])).toEqual([
      ["l2vpn.created", undefined],
      ["l2vpn.status", "applied"],
    ]);
  });

  test("takes parallel reports on its nodes and accesses, and loses none", async () => {
    const ids = [..."abcdef"];
    const nodes = ids.map((id, index) =>
      l2Node(id, `192.0.2.${index}`, { accesses: ids.map((access) => ({ id: access })) }),
    );
    const { tenant, report, state } = await holding(gold({ nodes }));
    await Promise.all(ids.flatMap((node) => ids.map((access) => report(accessPath(GOLD, node, access), "op-up"))));
    expect(await state()).toBe("op-up applied");
    const events = await eventsOf(tenant, "events=*.status");
    expect(events.map(({ data }) => data.sync)).toEqual([...Array(35).fill("pending"), "applied"]);
  });
});

describe("a node", () => {
  test("is down if any access is, and up when all are", async () => {
    const { report, state, statuses } = await holding(withAccesses("a", "b"));
    await report(a, "op-up");
    expect([await state(), ...(await statuses(a, b, west))]).toEqual([
      "op-unknown pending",
      "op-up",
      undefined,
      "op-unknown",
    ]);
    await report(b, "op-down");
    expect([await state(), ...(await statuses(b, west))]).toEqual(["op-down failed", "op-down", "op-down"]);
    await report(west, "op-up");
    expect(await state()).toBe("op-down failed");
    await report(b, "op-testing");
    expect(await statuses(west)).toEqual(["op-unknown"]);
    await report(b, "op-up");
    expect(await state()).toBe("op-up applied");
  });

  test("follows accesses that come and go after reports", async () => {
    const { tenant, report, state, statuses } = await holding(withAccesses("a", "b"));
    await report(a, "op-up");
    await report(b, "op-down");
    await tenant.ok("DELETE", b);
    expect(await state()).toBe("op-up pending");
    await tenant.ok("PUT", GOLD, withAccesses("a", "b", "c"));
    expect(await statuses(a, b, west, GOLD)).toEqual(["op-up", undefined, "op-unknown", "op-unknown"]);
    const sequence = await lastSequence(tenant);
    for (const path of [a, b, c]) await report(path, "op-up", sequence);
    expect(await state()).toBe("op-up applied");
  });

  test("loses no report that races with a change to its accesses", async () => {
    const ids = [..."abcdefgh"];
    const { tenant, report, statuses } = await holding(withAccesses(...ids, "down"));
    await report(accessPath(GOLD, "west", "down"), "op-down");
    await Promise.all([
      ...ids.slice(0, 4).map((id) => report(accessPath(GOLD, "west", id), "op-up")),
      tenant.ok("DELETE", accessPath(GOLD, "west", "down")),
      ...ids.slice(4).map((id) => report(accessPath(GOLD, "west", id), "op-up")),
    ]);
    expect(await statuses(GOLD, west, ...ids.map((id) => accessPath(GOLD, "west", id)))).toEqual(
      Array(10).fill("op-up"),
    );
  });

  test("speaks for its accesses with a report on a later event", async () => {
    const { tenant, controller, report, state, statuses } = await holding(withAccesses("a", "b"));
    await report(a, "op-down");
    await tenant.ok("PUT", `${a}/description`, { "ietf-l2vpn-ntw:description": "repaired" });
    await report(west, "op-up", 3);
    expect([await state(), ...(await statuses(a))]).toEqual(["op-up applied", "op-up"]);
    expect((await controller.post("/v1/reports", { path: a, sequence: 1, status: "op-down" })).status).toBe(409);
  });
});

describe("a report", () => {
  test("appears as oper-status, whose last-change moves only with the status", async () => {
    const { tenant, report, operStatus } = await holding(gold());
    await report(west, "op-up");
    const first = await operStatus(west);
    expect(first).toEqual({ status: common("op-up"), "last-change": expect.stringMatching(/^\d{4}-.*Z$/) });
    await report(west, "op-up", 2, { message: null });
    expect(await operStatus(west)).toEqual(first);
    await report(west, common("op-down"), 2);
    expect(Date.parse((await operStatus(west))["last-change"])).toBeGreaterThan(Date.parse(first["last-change"]));
    expect(await tenant.ok("GET", `${GOLD}?content=config`)).toEqual(gold());
  });

  test("changes no ETag, no revision and nothing that a GET, edit and PUT would", async () => {
    const { tenant, report, statuses } = await holding(withAccesses("a"));
    const tags = () =>
      Promise.all(["", L2, GOLD, west, a].map(async (path) => (await tenant.get(path)).headers.get("etag")));
    const before = await tags();
    await report(a, "op-up");
    await report(GOLD, "op-up");
    await tenant.ok("PUT", GOLD, await tenant.ok("GET", GOLD), { "if-match": before[2] });
    expect(before).not.toContain(null);
    expect([await tags(), (await summaryOf(tenant)).sequence, await statuses(GOLD)]).toEqual([before, 1, ["op-up"]]);
  });

  test("emits one status event, and none when it is repeated", async () => {
    const { tenant, report, operStatus } = await holding(withAccesses("a"));
    for (const _ of [1, 2]) await report(a, "op-down", 1, { message: "No light" });
    const [event, ...others] = await eventsOf(tenant, "after=1");
    expect(others).toEqual([]);
    expect(event).toMatchObject({
      type: "l2vpn.status",
      data: {
        sequence: 2,
        path: GOLD,
        status: "op-down",
        sync: "failed",
        report: { path: a, sequence: 1, status: "op-down", message: "No light" },
      },
    });
    expect(event.data.changes.map(({ target }) => target)).toEqual(
      [west, a, GOLD].map((path) => `${path}/status/oper-status`),
    );
    expect(serviceIn(event).status).toEqual({ "oper-status": await operStatus(GOLD) });
  });

  test.each([GOLD, west, a])("on %s that is older than the stored one gets 409", async (path) => {
    const { tenant, controller, report, statuses } = await holding(withAccesses("a"));
    await tenant.ok("PATCH", GOLD, l2Body({ "vpn-id": "gold", "vpn-name": "Gold" }));
    await report(path, "op-up", 2);
    for (const sequence of [0, 1])
      expect((await controller.post("/v1/reports", { path, sequence, status: "op-down" })).status).toBe(409);
    expect(await statuses(path)).toEqual(["op-up"]);
  });

  test("that is wrong is refused with the cause, and leaves no event", async () => {
    const { tenant, controller } = await holding(withAccesses("a"));
    for (const [fields, status, message] of [
      [{ path: b }, 404, /does not exist/],
      [{ path: east }, 404, /does not exist/],
      [{ path: `${L2}/vpn-service=none` }, 404, /does not exist/],
      [{ path: `${GOLD}/vpn-name` }, 400, /a report is on a service/],
      [{ path: `${GOLD}/vpn-nodes/vpn-node` }, 400, /a report is on a service/],
      [{ path: L2 }, 400, /a report is on a service/],
      [{ status: "up" }, 400, /op-up/],
      [{ sequence: 2 }, 400, /no event 2 yet/],
      [{ esi: "02:00:00:5e:00:53:01:80:00:00" }, 400, /only a segment/],
    ]) {
      const answer = await controller.post("/v1/reports", { path: GOLD, sequence: 1, status: "op-up", ...fields });
      expect([answer.status, answer.body.detail], JSON.stringify(fields)).toEqual([
        status,
        expect.stringMatching(message),
      ]);
    }
    expect(await lastSequence(tenant)).toBe(1);
  });

  test("reaches L3VPN accesses and both kinds of circuit", async () => {
    const { tenant, report, statuses } = await holding();
    await tenant.load(example("attachment-circuit"));
    await tenant.ok(
      "POST",
      L3,
      l3Body(l3Service("a/b", { nodes: [l3Node("p e", WEST, { accesses: [{ id: "1/1,1" }] })] })),
    );
    const paths = [
      `${L3}/vpn-service=a%2Fb/vpn-nodes/vpn-node=p%20e/vpn-network-accesses/vpn-network-access=1%2F1%2C1`,
      "/ietf-ac-svc:attachment-circuits/ac=cloud-on-ramp",
      "/ietf-network:networks/network=core/node=192.0.2.14/ietf-ac-ntw:ac=on-ramp",
      "/ietf-bearer-svc:bearers/bearer=paris-fibre-9",
    ];
    for (const path of paths) await report(path, "op-down", 8);
    expect(await statuses(`${L3}/vpn-service=a%2Fb`, paths[0], paths[2], paths[3])).toEqual(Array(4).fill("op-down"));
    expect(await tenant.list("/v1/intents?status=failed")).toHaveLength(4);
    expect((await eventsOf(tenant, "after=8")).map(({ type }) => type.split(".")[0])).toEqual([
      "l3vpn",
      "attachment-circuit",
      "attachment-circuit",
      "bearer",
    ]);
  });
});

test("a type-2 ESI arrives in a report, stays through a PUT, and belongs to one segment", async () => {
  const { tenant, controller, report } = await holding();
  const esi = "02:00:00:5e:00:53:01:80:00:00";
  const segment = (name) => ({ name, "esi-type": "ietf-ethernet-segment:esi-type-2-bridge" });
  const [one, two] = ["one", "two"].map((name) => `${SEGMENTS}/ethernet-segment=${name}`);
  await tenant.load(segmentDocument(segment("one"), segment("two")));
  const tag = (await tenant.get(one)).headers.get("etag");

  for (const _ of [1, 2]) await report(one, "op-up", 1, { esi: esi.toUpperCase() });
  const learned = await tenant.get(one);
  expect([learned.text, learned.headers.get("etag")]).toEqual([
    expect.stringContaining(`"auto-ethernet-segment-identifier":"${esi}"`),
    tag,
  ]);
  const events = await eventsOf(tenant, "after=2");
  expect(events.map(({ type }) => type)).toEqual(["ethernet-segment.updated", "ethernet-segment.status"]);
  expect(events[0].data.intent).toEqual(learned.body);

  await tenant.ok("PUT", one, {
    "ietf-ethernet-segment:ethernet-segment": [{ ...segment("one"), "esi-redundancy-mode": "all-active" }],
  });
  expect((await tenant.get(one)).text).toContain(esi);
  const answerTo = async (value) =>
    (await controller.post("/v1/reports", { path: two, sequence: 2, status: "op-up", esi: value })).status;
  expect([await answerTo(esi), await answerTo(esi.replace("02", "01"))]).toEqual([409, 400]);
});
