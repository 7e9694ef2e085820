// Concurrent clients against a server whose D1 fails before and after commits, and which is killed at random.
// Each write carries a mark of its own. The events then show which writes landed, and in what order.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { SEGMENTS } from "../support/client.js";
import { AUTO, l2Body, l2Node, l2Service } from "../support/intents.js";
import { l2Path } from "../support/paths.js";
import { spawnServer } from "../support/process.js";
import { seeded } from "../support/random.js";
import { yangPatch } from "../support/requests.js";

const CLIENTS = 6;
const STEPS = 50;
const NAMES = ["a", "b", "c", "d", "e"];
const serviceIn = (body) => body["ietf-l2vpn-ntw:vpn-service"][0];

function service(name, mark, segment) {
  const accesses = segment && [{ id: "x", group: [{ "group-id": "g", "ethernet-segment-identifier": segment }] }];
  return l2Service(name, {
    "vpn-description": mark,
    profile: { "rd-auto": { "rd-pool-name": "small" } },
    nodes: [l2Node("pe", "192.0.2.1", { accesses })],
  });
}

/** Each returns the response, and says in `write` what must hold if it lands. */
const OPERATIONS = [
  function replace(tenant, random, write) {
    const name = random.pick(NAMES);
    write.events = 1;
    return tenant.put(l2Path(name), l2Body(service(name, write.mark, random.pick(["es1", "es2", undefined]))));
  },
  async function conditional(tenant, random, write) {
    const name = random.pick(NAMES);
    const read = await tenant.get(l2Path(name));
    if (read.status !== 200) return { status: 404 };
    Object.assign(write, { events: 1, follows: serviceIn(read.body)["vpn-description"] });
    return tenant.patch(l2Path(name), l2Body({ "vpn-id": name, "vpn-description": write.mark }), {
      "if-match": read.headers.get("etag"),
    });
  },
  function twoAtOnce(tenant, random, write) {
    const [first, segment] = [random.below(NAMES.length - 1), random.pick(["es1", "es2"])];
    write.events = 2;
    return yangPatch(tenant, [
      ...[NAMES[first], NAMES[first + 1]].map((name) => ({
        operation: "replace",
        target: l2Path(name),
        value: l2Body(service(name, write.mark, segment)),
      })),
      {
        operation: "merge",
        target: `${SEGMENTS}/ethernet-segment=${segment}`,
        value: { "ietf-ethernet-segment:ethernet-segment": [{ name: segment, "esi-auto": AUTO }] },
      },
    ]);
  },
  function remove(tenant, random, write) {
    write.deletes = random.pick([
      ...NAMES.map(l2Path),
      `${SEGMENTS}/ethernet-segment=es1`,
      `${SEGMENTS}/ethernet-segment=es2`,
    ]);
    return tenant.delete(write.deletes);
  },
  function reserve(tenant, _, write) {
    write.reserves = true;
    return tenant.post("/v1/pools/small/allocations", { holder: write.mark });
  },
  function release(tenant, random, write, writes) {
    const reservation = random.pick(
      writes.filter(({ reserves, outcome, released }) => reserves && outcome === "acknowledged" && !released),
    );
    if (!reservation) return { status: 404 };
    reservation.released = write;
    return tenant.delete(`/v1/allocations/${reservation.body.id}`);
  },
];

async function runClient(tenant, seed, writes) {
  const random = seeded(seed);
  for (let step = 0; step < STEPS; step++) {
    const write = { mark: `${seed}-${step}` };
    // With no answer, or a 503, the write may or may not have landed.
    const { status, body } = await Promise.resolve(random.pick(OPERATIONS)(tenant, random, write, writes)).catch(
      () => ({ status: 503 }),
    );
    expect(status).not.toBe(500);
    writes.push(
      Object.assign(write, { body, outcome: status < 300 ? "acknowledged" : status < 500 ? "refused" : "unknown" }),
    );
    while (
      status === 503 &&
      !(await tenant.get("/healthz").then(
        (health) => health.status === 200,
        () => false,
      ))
    )
      await sleep(50);
  }
}

/** Replays the events. Returns the store that they give, and for each mark the events that carry it with the mark that each replaced. */
function replay(events) {
  const store = new Map();
  const landed = new Map();
  for (const { type, data } of events) {
    const before = store.get(data.path);
    expect([data.sequence, before === undefined]).toEqual([data.sequence, type.endsWith(".created")]);
    if (type.endsWith(".deleted")) store.delete(data.path);
    else store.set(data.path, data.intent);
    if (!/^l2vpn\.(created|updated)/.test(type)) continue;
    const mark = serviceIn(data.intent)["vpn-description"];
    landed.set(mark, [...(landed.get(mark) ?? []), before && serviceIn(before)["vpn-description"]]);
    const rds = [...store.values()].flatMap(
      (intent) => JSON.stringify(intent).match(/(?<="auto-assigned-rd":")[^"]+/) ?? [],
    );
    expect(new Set(rds).size).toBe(rds.length);
  }
  return { store, landed };
}

test.each([1, 2])(
  "history %i: what was acknowledged is there, what was refused is not, and all agrees",
  async (seed) => {
    const server = await spawnServer();
    const tenant = await server.tenant();
    await tenant.ok("POST", "/v1/pools", {
      name: "small",
      kind: "rd",
      ranges: [{ from: "0:64501:1", to: "0:64501:9" }],
    });
    const random = seeded(seed);
    const writes = [];

    const rates = { before: 0.03, after: 0.1, seed };
    await server.faults(rates);

    const clients = Promise.all(
      Array.from({ length: CLIENTS }, (_, client) => runClient(tenant, seed * 100 + client, writes)),
    );
    for (const share of [0.2, 0.55]) {
      const killAt = (share + random() * 0.2) * CLIENTS * STEPS;
      while (writes.length < killAt) await Promise.race([sleep(5), clients]);
      await server.kill();
      await server.start();
      await server.faults(rates);
    }
    await clients;
    const injected = await server.faults({});

    const events = await tenant.list("/v1/events");
    const { store, landed } = replay(events);
    const reserved = (await tenant.list("/v1/allocations?pool=small")).filter(({ type }) => type === "reservation");
    for (const { mark, outcome, events: count, follows, reserves, released, body } of writes) {
      const possible = (yes) => ({ acknowledged: [yes], refused: [0], unknown: [0, yes] })[outcome];
      const own = landed.get(mark) ?? [];
      if (count) expect(possible(count), mark).toContain(own.length);
      if (follows && own.length > 0) expect(own, mark).toEqual([follows]);
      const held = reserved.filter(({ holder }) => holder === mark).map(({ value }) => value);
      if (reserves && !released) expect(possible(1), mark).toContain(held.length);
      if (reserves && !released && outcome === "acknowledged") expect(held).toEqual([body.value]);
      if (released && released.outcome !== "unknown")
        expect(held.length, mark).toBe(released.outcome === "acknowledged" ? 0 : 1);
    }
    for (const [path, deletions] of Map.groupBy(
      writes.filter(({ deletes }) => deletes),
      ({ deletes }) => deletes,
    )) {
      const happened = events.filter(({ type, data }) => type.endsWith(".deleted") && data.path === path).length;
      expect(happened).toBeGreaterThanOrEqual(deletions.filter(({ outcome }) => outcome === "acknowledged").length);
      expect(happened).toBeLessThanOrEqual(deletions.filter(({ outcome }) => outcome !== "refused").length);
    }

    expect((await tenant.list("/v1/intents")).map(({ path }) => path).sort()).toEqual([...store.keys()].sort());
    for (const [path, intent] of store) {
      expect(await tenant.ok("GET", path)).toEqual(intent);
      for (const segment of JSON.stringify(intent).match(/(?<="ethernet-segment-identifier":")[^"]+/g) ?? [])
        expect(store.has(`${SEGMENTS}/ethernet-segment=${segment}`)).toBe(true);
    }
    const values = [
      ...reserved.map(({ value }) => value),
      ...(JSON.stringify([...store.values()]).match(/0:64501:\d+/g) ?? []),
    ];
    expect(new Set(values).size).toBe(values.length);
    expect((await tenant.ok("GET", "/v1/pools/small")).used).toBe(String(values.length));
    expect(await server.admin.ok("GET", `/v1/tenants/${tenant.id}/consistency`)).toEqual({
      consistent: true,
      breaches: [],
    });

    // The history proves little unless all of these happened in it.
    expect(new Set(writes.map(({ outcome }) => outcome)).size).toBe(3);
    expect(Math.min(injected.before, injected.after)).toBeGreaterThan(0);
  },
);
