import { setTimeout as sleep } from "node:timers/promises";
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { serviceIn } from "../support/answers.js";
import { L2 } from "../support/client.js";
import { l2Body, l2Node, l2Service } from "../support/intents.js";
import { spawnServer } from "../support/process.js";
import { seeded } from "../support/random.js";
import { subscribe } from "../support/receiver.js";
import { EAST, WEST } from "./support.js";

const SEED = Number(process.env.SEED ?? 6);
const [WRITERS, COMMITS, KILLS] = [4, 1000, 3];
const TAKEN = { rd: "0:64500:4242" };
const PATIENCE = 900_000;

const nameIn = (event) => serviceIn(event)["vpn-name"];

/** Answers `bad` at this rate. */
function sometimes(rate, bad) {
  const random = seeded(SEED + rate * 1000);
  return () => (random() < rate ? bad(random) : 204);
}

test("through 1,000 commits, bad receivers, lost messages and kills, each endpoint gets every event in order", {
  timeout: PATIENCE,
}, async () => {
  const server = await spawnServer({ WIREBOOK_RETRY_BASE_MS: "2", WIREBOOK_DELIVERY_TIMEOUT_MS: "500" });
  const tenant = await server.tenant();
  await tenant.ok("POST", L2, l2Body(l2Service("holder", { profile: TAKEN })));
  const faults = { queue: 0.5, seed: SEED };
  const busy = (random) => ({ status: 429, headers: random() < 0.1 ? { "retry-after": "1" } : {} });
  const endpoints = {
    failing: await subscribe(
      tenant,
      sometimes(0.1, (random) => random.pick([400, 500, 503])),
    ),
    hanging: await subscribe(
      tenant,
      sometimes(0.008, () => "hang"),
    ),
    busy: await subscribe(tenant, sometimes(0.04, busy)),
    creations: await subscribe(
      tenant,
      sometimes(0.3, () => 500),
      { events: ["*.created"] },
    ),
    domain: await subscribe(
      tenant,
      sometimes(0.05, () => 502),
      { elements: [EAST] },
    ),
  };
  await server.faults(faults);

  /** A PUT whose answer is lost can be sent again: if it had landed, the second changes nothing. */
  async function put(id, members) {
    for (;;) {
      const answer = await tenant.put(`${L2}/vpn-service=${id}`, l2Body(l2Service(id, members))).catch(() => undefined);
      if (answer && answer.status < 500) return answer.status;
      await sleep(50);
    }
  }

  /** Each commit gives a service a name of its own, by which its event is known. */
  const commits = [];
  let lost = 0;
  const killer = seeded(SEED);
  const killsAt = new Set(Array.from({ length: KILLS }, (_, index) => index * 300 + 50 + killer.below(200)));
  let restarts = Promise.resolve();
  async function restart() {
    lost += (await server.admin.ok("GET", "/__faults")).queue;
    await server.kill();
    await server.start();
    await server.faults(faults);
  }
  async function write(writer) {
    const random = seeded(SEED + writer);
    for (let index = 0; index < COMMITS / WRITERS; index++) {
      const slot = random.below(10);
      const [id, name, element] = [`${writer}-${slot}`, `${writer}:${index}`, slot < 2 ? EAST : WEST];
      const nodes = [l2Node("pe", element)];
      if (random() < 0.05) expect(await put(id, { "vpn-name": "refused", nodes, profile: TAKEN })).toBe(409);
      expect(await put(id, { "vpn-name": name, nodes })).toBeLessThan(300);
      const isFirst = !commits.some((commit) => commit.id === id);
      if (killsAt.has(commits.push({ writer, id, name, element, isFirst }))) restarts = restarts.then(restart);
    }
  }
  await Promise.all(Array.from({ length: WRITERS }, (_, writer) => write(writer)));
  await restarts;

  const wanted = { creations: ({ isFirst }) => isFirst, domain: ({ element }) => element === EAST };
  for (const [kind, endpoint] of Object.entries(endpoints)) {
    await endpoint.drained(PATIENCE);
    const { deliveries, secret } = endpoint;
    const byId = Map.groupBy(deliveries, ({ headers }) => headers["webhook-id"]);
    const firsts = [...byId.values()].map(([{ event }]) => event);
    const sequences = firsts.map(({ data }) => data.sequence);
    expect(sequences, kind).toEqual([...new Set(sequences)].sort((a, b) => a - b));

    // Every acknowledged commit and nothing else, each writer's in the order in which it made them.
    const expected = commits.filter(wanted[kind] ?? (() => true));
    const byWriter = (names) => Object.groupBy(names, (name) => name.split(":")[0]);
    expect(byWriter(firsts.map(nameIn)), kind).toEqual(byWriter(expected.map(({ name }) => name)));
    for (const tries of byId.values()) {
      expect(tries.map(({ status }) => status)).toContain(204);
      expect(new Set(tries.map(({ text }) => text)).size).toBe(1);
    }
    const { text, headers } = deliveries.at(-1);
    expect(headers["webhook-signature"]).toBe(
      new Webhook(secret).sign(headers["webhook-id"], new Date(headers["webhook-timestamp"] * 1000), text),
    );
    expect(deliveries.filter(({ status }) => status !== 204).length, kind).toBeGreaterThan(0);
  }
  expect(commits).toHaveLength(COMMITS);
  expect(lost).toBeGreaterThan(0);
});
