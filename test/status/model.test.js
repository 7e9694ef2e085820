// Seeded histories of one service, against a model that knows only single accesses and what is true of each.
import { expect, test } from "vitest";
import { common, l2Document, l2Node, l2Service } from "../support/intents.js";
import { on } from "../support/network.js";
import { accessPath, GOLD, nodePath } from "../support/paths.js";
import { seeded } from "../support/random.js";
import { lastSequence, putL2, summaryOf } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { holding, SHUT } from "./support.js";

const server = useServer();

const serviceOf = (nodes) =>
  l2Service("gold", {
    "vpn-service-topology": common("hub-spoke"),
    nodes: nodes.map(({ id, pe, isHub, accesses }) =>
      l2Node(id, pe, {
        role: common(isHub ? "hub-role" : "spoke-role"),
        accesses: accesses.map(({ id, port, isShut }) => ({ id, ...on(port, 10, isShut ? SHUT : {}) })),
      }),
    ),
  });

const hasFailed = ({ status, isShut }) => status === (isShut ? "op-up" : "op-down");

function syncOf({ accesses, changed }) {
  if (accesses.some((access) => hasFailed(access) && access.reported >= changed)) return "failed";
  return accesses.every(({ reported }) => reported >= changed) ? "applied" : "pending";
}

function healthOf(nodes) {
  const legs = nodes.flatMap(({ isHub, accesses }) => accesses.map((access) => ({ ...access, isHub })));
  const live = legs.filter(({ isShut }) => !isShut);
  const working = live.filter(({ status }) => status !== "op-down");
  const hasSpoke = (some) => some.some(({ isHub }) => !isHub);
  if (!live.some(({ isHub }) => isHub)) return "suspended";
  if (!working.some(({ isHub }) => isHub) || hasSpoke(working) !== hasSpoke(live)) return "down";
  if (working.length < Math.min(2, live.length)) return "down";
  if (working.length < live.length || legs.some(({ drift }) => drift)) return "degraded";
  return live.every(({ status }) => status === "op-up") ? "ok" : "unknown";
}

test.each([1, 2, 3, 4])("history %i", async (seed) => {
  const random = seeded(seed);
  let count = 0;
  const UNBUILT = { status: "op-unknown", drift: undefined, since: undefined };
  const newAccess = () => ({ id: `a${++count}`, port: `ge${count}`, reported: 0, ...UNBUILT });
  const nodes = [1, 2, 3].map((n) => ({
    id: `n${n}`,
    pe: `pe${n}`,
    isHub: n === 1,
    changed: 1,
    accesses: [{ ...newAccess(), since: 1 }],
  }));
  const { tenant, report } = await holding(server, l2Document(serviceOf(nodes)));

  const EDITS = [
    (node) => node.accesses.push(newAccess()),
    (node, access) =>
      node.accesses.length > 1
        ? node.accesses.splice(node.accesses.indexOf(access), 1)
        : node.accesses.push(newAccess()),
    (_, access) => Object.assign(access, { port: `ge${++count}` }, UNBUILT),
    (_, access) => Object.assign(access, { isShut: !access.isShut }),
    (node) => {
      node.pe = `pe${10 + ++count}`;
      for (const access of node.accesses) Object.assign(access, UNBUILT);
    },
  ];
  const seen = new Set();
  for (let step = 0; step < 60; step++) {
    const node = random.pick(nodes);
    const access = random.pick(node.accesses);
    if (random() < 0.2) {
      random.pick(EDITS)(node, access);
      expect((await putL2(tenant, serviceOf(nodes))).status).toBe(204);
      node.changed = await lastSequence(tenant);
      for (const one of node.accesses) one.since ??= node.changed;
    } else if (random() < 0.15) {
      // From before it was where it is. It is refused or passed over, and nothing may come of it.
      await tenant.post("/v1/reports", {
        path: accessPath(GOLD, node.id, access.id),
        sequence: access.since - 1,
        status: "op-up",
      });
    } else {
      const sequence = await lastSequence(tenant);
      if (random() < 0.5 || node.accesses.some(({ isShut }) => isShut)) {
        const [status, drift] = [random.pick(["op-up", "op-up", "op-down"]), random() < 0.1 ? ["mtu"] : undefined];
        await report(accessPath(GOLD, node.id, access.id), status, { sequence, drift });
        Object.assign(access, { status, drift, reported: sequence });
      } else {
        const [path, more] = random() < 0.5 ? [nodePath(GOLD, node.id)] : [GOLD, { element: node.pe }];
        await report(path, "op-up", { sequence, ...more });
        for (const one of node.accesses) Object.assign(one, { status: "op-up", drift: undefined, reported: sequence });
      }
    }
    const found = await summaryOf(tenant);
    const health = healthOf(nodes);
    expect(
      [found.health, found.nodes.map(({ sync, accesses }) => [sync, accesses.map(({ status }) => status)])],
      `step ${step}`,
    ).toEqual([health, nodes.map((one) => [syncOf(one), one.accesses.map(({ status }) => status)])]);
    const failed = await tenant.list(`/v1/intents?status=failed&health=${health}`);
    expect(failed.length === 1, `step ${step}`).toBe(nodes.some((one) => syncOf(one) === "failed"));
    seen.add(health);
  }
  expect(seen.size).toBeGreaterThan(2);
});
