import { describe, expect, test } from "vitest";
import { serviceIn } from "../support/answers.js";
import { L2 } from "../support/client.js";
import { AUTO, l2Body, l2Document, l2Node, l2Service, nodeBody, segmentDocument } from "../support/intents.js";
import { GOLD, nodePath } from "../support/paths.js";
import { seeded } from "../support/random.js";
import { subscribe } from "../support/receiver.js";
import { createServices, eventsOf } from "../support/requests.js";
import { example, useServer } from "../support/server.js";
import { EAST, gold, nodesIn, WEST } from "./support.js";

const server = useServer();
const outline = (event) => [
  event.type,
  nodesIn(event),
  event.data.changes.map(({ operation, target }) => `${operation} ${target.replace(GOLD, "")}`),
];

/** A tenant with an endpoint for each of two domains. */
async function twoDomains(settings) {
  const tenant = await server.tenant();
  const west = await subscribe(tenant, undefined, { elements: ["192.0.2.*"], ...settings });
  const east = await subscribe(tenant, undefined, { elements: [EAST], ...settings });
  return { tenant, west, east };
}

describe("a domain", () => {
  test("sees its own nodes only, in the intent and the changes alike", async () => {
    const { tenant, west, east } = await twoDomains();
    const describing = (id) => ({ "vpn-node-id": id, description: `of ${id}` });
    await tenant.ok("POST", L2, gold());
    await tenant.ok("PATCH", nodePath(GOLD, "east"), nodeBody(describing("east")));
    await tenant.ok(
      "PATCH",
      GOLD,
      l2Body({ "vpn-id": "gold", "vpn-name": "Gold", "vpn-nodes": { "vpn-node": [describing("west")] } }),
    );
    await tenant.ok("DELETE", GOLD);

    expect((await west.drained()).map(outline)).toEqual([
      ["l2vpn.created", ["west"], []],
      ["l2vpn.updated", ["west"], ["create /vpn-name", "create /vpn-nodes/vpn-node=west/description"]],
      ["l2vpn.deleted", ["west"], []],
    ]);
    expect((await east.drained()).map(outline)).toEqual([
      ["l2vpn.created", ["east"], []],
      ["l2vpn.updated", ["east"], ["create /vpn-nodes/vpn-node=east/description"]],
      ["l2vpn.updated", ["east"], ["create /vpn-name"]],
      ["l2vpn.deleted", ["east"], []],
    ]);
    expect(await eventsOf(tenant, `elements=${EAST}`)).toEqual(await east.drained());
  });

  test("hears of a service from when its first node arrives until its last one leaves", async () => {
    const { tenant, west, east } = await twoDomains();
    const rename = (name) => tenant.ok("PATCH", GOLD, l2Body({ "vpn-id": "gold", "vpn-name": name }));
    await createServices(tenant, "gold");
    await tenant.ok("PUT", nodePath(GOLD, "nowhere"), nodeBody(l2Node("nowhere")));
    await rename("before");
    await tenant.ok("PUT", nodePath(GOLD, "west"), nodeBody(l2Node("west", WEST)));
    await tenant.ok("DELETE", nodePath(GOLD, "west"));
    await rename("after");
    await tenant.ok("DELETE", GOLD);

    const events = await west.drained();
    expect(events.map(outline)).toEqual([
      ["l2vpn.updated", ["west"], ["create /vpn-nodes/vpn-node=west"]],
      ["l2vpn.updated", [], ["delete /vpn-nodes/vpn-node=west"]],
    ]);
    expect(serviceIn(events[0])["vpn-name"]).toBe("before");
    expect(await east.drained()).toEqual([]);
  });

  test("sees a node that moves to another domain as deleted, and that one sees it created", async () => {
    const { tenant, west, east } = await twoDomains();
    await tenant.ok("POST", L2, gold());
    await tenant.ok("PATCH", nodePath(GOLD, "west"), nodeBody({ "vpn-node-id": "west", "ne-id": EAST }));
    const [[, left], [, arrived]] = [await west.drained(), await east.drained()];
    expect(outline(left)).toEqual(["l2vpn.updated", [], ["delete /vpn-nodes/vpn-node=west"]]);
    expect(outline(arrived)).toEqual(["l2vpn.updated", ["west", "east"], ["create /vpn-nodes/vpn-node=west"]]);
    expect(JSON.stringify(left)).not.toContain(EAST);
    expect(JSON.stringify(arrived)).not.toContain(WEST);
  });

  test("hears of reports on its own nodes and on the whole service", async () => {
    const { tenant, west, east } = await twoDomains({ events: ["*.status"] });
    await tenant.ok("POST", L2, gold({ nodes: [l2Node("west", WEST), l2Node("east", EAST), l2Node("nowhere")] }));
    for (const path of [nodePath(GOLD, "west"), nodePath(GOLD, "nowhere"), GOLD])
      await tenant.ok("POST", "/v1/reports", { path, sequence: 1, status: path === GOLD ? "op-up" : "op-down" });
    expect((await west.drained()).map(({ data }) => data.report.path)).toEqual([nodePath(GOLD, "west"), GOLD]);
    expect((await east.drained()).map(outline)).toEqual([
      [
        "l2vpn.status",
        ["east"],
        ["replace /vpn-nodes/vpn-node=east/status/oper-status", "replace /status/oper-status"],
      ],
    ]);
  });

  test("hears of the segments, circuits and network nodes on its PEs, and of what is on none", async () => {
    const { tenant, west, east } = await twoDomains();
    const segment = (neId) => segmentDocument({ name: "es", member: [{ "ne-id": neId, "interface-id": "ae1" }] });
    await tenant.ok("PUT", "", { "ietf-restconf:data": segment(WEST) });
    await tenant.ok("PUT", "", { "ietf-restconf:data": segment(EAST) });
    await tenant.ok("PUT", "", { "ietf-restconf:data": example("attachment-circuit") });
    const names = async (endpoint) => (await endpoint.drained()).map(({ data }) => data.path.split("=").at(-1));
    const everywhere = ["paris-fibre-9", "cloud-on-ramp", "core"];
    expect(await names(west)).toEqual([
      "es",
      "es",
      ...everywhere,
      "192.0.2.14",
      "on-ramp",
      "on-ramp-east",
      "cloud-access",
    ]);
    expect(await names(east)).toEqual(["es", ...everywhere, "es"]);
  });
});

describe("a snapshot", () => {
  const byPath = (items) => Object.fromEntries(items.map(({ path, intent }) => [path, intent]));

  test.each([1, 2, 3, 100])("in pages of %i has each intent once and whole, as its event had it", async (limit) => {
    const tenant = await server.tenant();
    await tenant.load({ ...example("attachment-circuit"), ...example("mpls-evpn") });
    const items = await tenant.list(`/v1/snapshot?limit=${limit}`);
    expect(items.map(({ kind, path, intent }) => ({ type: `${kind}.created`, path, intent }))).toEqual(
      (await eventsOf(tenant)).map(({ type, data: { path, intent } }) => ({ type, path, intent })),
    );
  });

  test("stands still while others write, and with the events after it gives the present", async () => {
    const tenant = await server.tenant();
    const random = seeded(3);
    const names = Array.from({ length: 24 }, (_, index) => `s${index}`);
    const service = (name) =>
      l2Service(name, {
        "vpn-name": String(random.below(100)),
        profile: { "rd-auto": AUTO },
        nodes: ["a", "b", "c"].slice(random.below(3)).map((id) => l2Node(id, random.pick([WEST, EAST]))),
      });
    const slice = `/v1/snapshot?elements=${WEST}`;
    await tenant.load(l2Document(...names.slice(0, 18).map(service)));
    const before = await tenant.list(slice);

    const pages = [await tenant.ok("GET", `${slice}&limit=5`)];
    while (pages.at(-1).next) {
      for (const name of [random.pick(names), random.pick(names), random.pick(names)]) {
        const path = `${L2}/vpn-service=${name}`;
        await (random() < 0.4 ? tenant.delete(path) : tenant.ok("PUT", path, l2Body(service(name))));
      }
      pages.push(await tenant.ok("GET", `${slice}&limit=5&cursor=${pages.at(-1).next}`));
    }
    expect(pages.length).toBeGreaterThan(5);
    expect(pages.flatMap(({ items }) => items)).toEqual(before);
    expect(new Set(pages.map(({ sequence }) => sequence))).toEqual(new Set([18]));

    const replica = byPath(before);
    const endpoint = await subscribe(tenant, undefined, { elements: [WEST], after: 18 });
    for (const event of await endpoint.drained()) {
      if (event.type.endsWith(".deleted") || nodesIn(event).length === 0) delete replica[event.data.path];
      else replica[event.data.path] = event.data.intent;
    }
    expect(replica).not.toEqual(byPath(before));
    expect(replica).toEqual(byPath(await tenant.list(slice)));
  });

  test("keeps to its limit when some of a page has been deleted since", async () => {
    const tenant = await server.tenant();
    await createServices(tenant, ..."abcdefgh");
    const { next } = await tenant.ok("GET", "/v1/snapshot?limit=1");
    for (const name of "ce") await tenant.ok("DELETE", `${L2}/vpn-service=${name}`);
    const { items } = await tenant.ok("GET", `/v1/snapshot?limit=3&cursor=${next}`);
    expect(items.map(({ path }) => path.at(-1))).toEqual([..."bcd"]);
  });
});
