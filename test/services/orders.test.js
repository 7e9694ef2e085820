import { expect, test } from "vitest";
import { leaves } from "../support/answers.js";
import { costOf } from "../support/client.js";
import { AUTO, l2Body, l2Service, l3Service, PE1, PE2, PE3 } from "../support/intents.js";
import { segmentOn } from "../support/network.js";
import { l2Path } from "../support/paths.js";
import { until } from "../support/repeat.js";
import { elementOf, lastSequence, putL2, putL3, rollBack, valueAt } from "../support/requests.js";
import { EXAMPLES, example, useServer } from "../support/server.js";
import { exportPages, importInto } from "../support/transfer.js";
import {
  asRead,
  at,
  byId,
  EVERY_KIND,
  expectUnchangedBySendingBack,
  line,
  network,
  place,
  url,
  vpn,
} from "./support.js";

const server = useServer({ sweepMilliseconds: 0 });

test("every type and transport is stored with no warning, and each PE has an RD of its own", async () => {
  const tenant = await network(server);
  for (const order of EVERY_KIND) {
    const id = `${order.type}-${order.transport}`;
    const sites = order.sites.map((site) => (site.vlan ? { ...site, vlan: [5, id.length] } : site));
    const answer = await place(tenant, id, { ...order, sites });
    const { sites: _, ...own } = order;
    expect(answer).toMatchObject({ ...own, id, complete: true, warnings: [], sync: "pending" });
    expect(answer.vni !== undefined).toBe(order.transport === "vxlan");
    const members = answer.sites.flatMap((site) => site.members ?? site);
    const pes = members.map(({ element }) => element.replace("192.0.2.", "pe"));
    for (const [rd, same] of Map.groupBy(members.keys(), (index) => members[index].rd))
      expect([rd, new Set(same.map((index) => pes[index])).size]).toEqual([expect.any(String), 1]);
    expect(asRead(await tenant.ok("GET", url(id)))).toEqual(asRead(answer));
    await expectUnchangedBySendingBack(tenant, id);
    expect((await place(tenant, id, { ...order, sites })).sequence).toBe(answer.sequence);
  }
  expect(await tenant.list("/v1/warnings")).toEqual([]);

  const services = await tenant.list("/v1/services?limit=3");
  expect(new Set(services.flatMap(({ vni }) => vni ?? [])).size).toBe(4);
  const carried = (await elementOf(tenant, "plain")).services.find((one) => one["vpn-id"] === "ip-vpn-vxlan");
  expect(leaves(carried, "auto-assigned-vni")).toEqual([services.find(({ id }) => id === "ip-vpn-vxlan").vni]);
  const ids = async (query) => (await tenant.list(`/v1/services?${query}`)).map(({ id }) => id);
  for (const type of ["e-line", "e-lan", "e-tree", "ip-vpn"])
    expect(await ids(`type=${type}&limit=1`)).toEqual([`${type}-mpls`, `${type}-vxlan`]);
  expect(await ids(`element=${PE3}`)).toEqual(["e-line-mpls", "e-line-vxlan"]);
  expect(await ids("kind=l3vpn&customer=Acme&health=unknown")).toEqual(["ip-vpn-mpls", "ip-vpn-vxlan"]);
  expect([await ids("customer=Other"), await ids("health=ok")]).toEqual([[], []]);
});

test("the ends of a line face each other, also on one PE and after one has moved or been replaced", async () => {
  const tenant = await network(server);
  for (const second of [{ element: PE1 }, { element: PE3 }, { id: "c", element: PE2 }]) {
    const { path, warnings } = await place(tenant, "s", line({}, second));
    const stored = await valueAt(tenant, path);
    const locals = leaves(stored, "auto-local-vsi");
    expect([new Set(locals).size, leaves(stored, "auto-remote-vsi")]).toEqual([2, locals.toReversed()]);
    expect(warnings.filter(({ rule }) => rule !== "renumbered")).toEqual([]);
  }
});

test.for(["e-tree", "ip-vpn"])("spokes of an %s reach only hubs, also on the hub's PE", async (type) => {
  const tenant = await network(server);
  const sites = [at(PE1, "ge1", { role: "hub" }), at(PE1, "ge3", { role: "spoke" }), at(PE2, "ge1")];
  const [hub, near, far] = (await place(tenant, "s", { type, sites })).sites;
  const hears = (one, other) => one["import-targets"].some((target) => other["export-targets"].includes(target));
  expect([hears(hub, near), hears(near, hub), hears(far, hub), hears(far, near)]).toEqual([true, true, true, false]);
  expect(hub.rd).not.toBe(near.rd);
});

test("two spokes of an IP VPN on one PE have a VRF each, and the first spoke leaves the hub its RD", async () => {
  const tenant = await network(server);
  const { sites } = await place(tenant, "s", vpn());
  const spokes = ["ge2", "ge3"].map((port) => at(PE2, port, { role: "spoke" }));
  const after = await place(tenant, "s", { type: "ip-vpn", sites: [...sites, ...spokes] });
  expect(after.sites.map(({ role }) => role)).toEqual(["hub", "hub", "spoke", "spoke"]);
  expect(after.sites.slice(0, 2).map(({ rd }) => rd)).toEqual(sites.map(({ rd }) => rd));
  expect(new Set(after.sites.map(({ rd }) => rd)).size).toBe(4);
  expect(await tenant.list("/v1/warnings")).toEqual([]);
});

test("a VLAN is the lowest that is free, stays, and is drawn again when its site moves", async () => {
  const tenant = await network(server);
  const vlans = async (id, order) => (await place(tenant, id, order)).sites.map(({ vlan }) => vlan);
  await tenant.ok("POST", "/v1/pools", { name: "v", kind: "vlan", ranges: [{ from: "1", to: "200" }] });
  await tenant.ok("POST", "/v1/pools/v/allocations", { holder: "h", value: "100", scope: "pe2/ge2" });
  expect(await vlans("one", line({ port: "ge2" }, { port: "ge2" }))).toEqual([100, 101]);
  expect(await vlans("two", line({}, { element: "pe1", vlan: 1 }))).toEqual([2, 1]);
  expect(await vlans("two", line({ vlan: "auto" }, { element: PE1 }))).toEqual([2, 1]);
  expect(await vlans("two", line({ port: "ge2" }, { element: PE1 }))).toEqual([101, 1]);
  await place(tenant, "three", line({ port: "ae1", vlan: 1 }, { port: "ae1", vlan: 2 }));
  expect(await vlans("four", { type: "e-lan", sites: [{ segment: "es" }, at(PE2, "ae1")] })).toEqual([3, 1]);
});

test("a draw passes over what routers still carry", async () => {
  const tenant = await network(server);
  await tenant.ok("PATCH", "/v1/tenant", { teardown: "reported" });
  await place(tenant, "old", vpn());
  await tenant.ok("DELETE", url("old"));
  expect((await place(tenant, "new", vpn())).sites).toMatchObject([
    { vlan: 2, address: "100.64.0.9/30" },
    { vlan: 2, address: "100.64.0.13/30" },
  ]);
});

test("a link is drawn once, clear of the order's own subnets and of /v1's allocations", async () => {
  const tenant = await network(server);
  const links = async (id, order) =>
    (await place(tenant, id, order)).sites.map((site) => `${site.address} ${site["customer-address"]}`);
  expect(await links("one", vpn({}, { address: "100.64.0.1/24" }))).toEqual([
    "100.64.1.1/30 100.64.1.2",
    "100.64.0.1/24 100.64.0.2",
  ]);
  await tenant.ok("POST", "/v1/pools", {
    name: "default-link",
    kind: "ipv4-prefix",
    prefix: "10.9.0.0/28",
    "prefix-length": 30,
  });
  const reserve = async (holder) => (await tenant.ok("POST", "/v1/pools/default-link/allocations", { holder })).value;
  expect(await reserve("first")).toBe("10.9.0.0/30");
  expect(await links("two", vpn())).toEqual(["10.9.0.5/30 10.9.0.6", "10.9.0.9/30 10.9.0.10"]);
  expect(await reserve("second")).toBe("10.9.0.12/30");
  expect((await tenant.put(url("three"), vpn())).errors).toMatchObject([{ path: "/sites/0/address", rule: "pool" }]);
});

test("no link is drawn again after an import or a rollback", async () => {
  const [tenant, copy] = [await network(server), await server.tenant()];
  const { path, sequence, vni } = await place(tenant, "old", vpn({}, {}, { transport: "vxlan" }));
  await importInto(copy, await exportPages(tenant));
  await tenant.ok("DELETE", url("old"));
  expect((await rollBack(tenant, path, sequence)).status).toBe(200);
  for (const one of [tenant, copy]) {
    expect(await place(one, "new", vpn({}, {}, { transport: "vxlan" }))).toMatchObject({
      vni: vni + 1,
      sites: [{ address: "100.64.0.9/30" }, { address: "100.64.0.13/30" }],
    });
  }
});

test("no link or VLAN is drawn again after a recheck", async () => {
  const tenant = await network(server);
  await place(tenant, "old", vpn());
  await tenant.ok("PUT", "/v1/inventory/pe1", { ...(await tenant.ok("GET", "/v1/inventory/pe1")), aliases: ["first"] });
  await until(async () => !(await tenant.ok("GET", "/v1/tenant")).rechecking);
  expect((await place(tenant, "new", vpn({ element: "first" }))).sites).toMatchObject([
    { vlan: 2, address: "100.64.0.9/30" },
    { vlan: 2, address: "100.64.0.13/30" },
  ]);
});

test("neighbours and next hops follow the address", async () => {
  const tenant = await network(server);
  const routed = { bgp: { "peer-as": 64512 }, routes: ["10.1.0.0/16"] };
  const { path, sites } = await place(tenant, "s", vpn(routed));
  const peersAt = async (site) => {
    await place(tenant, "s", vpn({ ...sites[0], ...site }));
    const stored = await valueAt(tenant, path);
    return [leaves(stored, "neighbor"), leaves(stored, "next-hop")].flat(2);
  };
  expect(await peersAt({})).toEqual(["100.64.0.2", "100.64.0.2"]);
  expect(await peersAt({ address: "10.0.0.1/31" })).toEqual(["10.0.0.0", "10.0.0.0"]);
  const ipv6 = { address: "2001:DB8:0::/127", "customer-address": undefined, routes: ["2001:db8:1::/48"] };
  expect(await peersAt(ipv6)).toEqual(["2001:db8::1", "2001:db8::1"]);
  expect(await tenant.list("/v1/warnings")).toEqual([]);
});

test("parallel orders get distinct VLANs and links, and fill a port exactly", async () => {
  const tenant = await network(server);
  const order = vpn({ bandwidth: "2G" }, { bandwidth: "1G" });
  const answers = await Promise.all(Array.from({ length: 9 }, () => tenant.post("/v1/services", order)));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 201, 201, 201, 409, 409, 409, 409]);
  const services = await tenant.list("/v1/services");
  const sites = services.flatMap((service) => service.sites);
  expect(new Set(sites.map(({ element, vlan }) => `${element} ${vlan}`)).size).toBe(10);
  expect(new Set(sites.map(({ address }) => address)).size).toBe(10);

  // The port is now past its speed, and an order that asks for no more passes.
  await tenant.ok("PUT", "/v1/inventory/pe1", { "router-id": PE1, ports: [{ name: "ge1", speed: "1G" }] });
  const put = (bandwidth) => tenant.put(url(services[0].id), vpn({ bandwidth }, { bandwidth: "2G" }));
  expect([(await put("2G")).status, (await put("1G")).status, (await put("1001M")).status]).toEqual([200, 200, 409]);
});

test("an order takes at most one round trip more than a create with rd-auto", async () => {
  const tenant = await network(server);
  const { trips } = costOf(await putL2(tenant, l2Service("plain", { profile: { "rd-auto": AUTO } })));
  for (const [index, order] of EVERY_KIND.entries()) {
    const sites = order.sites.map((site) => ({ ...site, vlan: undefined }));
    const answer = await tenant.put(url(`s${index}`), { ...order, sites });
    expect(answer.status).toBe(201);
    expect(costOf(answer).trips, order.type).toBeLessThanOrEqual(trips + 1);
  }
  const member = ["pe1", "pe3"].map((name) => ({ "ne-id": name, "interface-id": "ge2" }));
  await tenant.load(segmentOn([], "all-active", { name: "named", member }));
  const onNames = await tenant.put(url("named"), { type: "e-lan", sites: [{ segment: "named" }] });
  expect([onNames.status, costOf(onNames).trips <= trips + 1]).toEqual([201, true]);
  const page = async (limit) => costOf(await tenant.get(`/v1/services?limit=${limit}`)).trips;
  expect(await page(100)).toBe(await page(1));
});

test("POST, DELETE, If-Match, Idempotency-Key and a dry run", async () => {
  const tenant = await network(server);
  const before = await lastSequence(tenant);
  const preview = await tenant.put(url("s", "?dry-run=true"), line());
  expect([preview.status, preview.body.sequence, await lastSequence(tenant)]).toEqual([200, null, before]);

  const post = () => tenant.post("/v1/services", line(), { "idempotency-key": "k" });
  const [first, again] = [await post(), await post()];
  expect([first.status, again.body, first.body.sites]).toEqual([201, first.body, preview.body.sites]);
  const [path, match] = [first.headers.get("location"), { "if-match": first.headers.get("etag") }];
  expect((await tenant.get(path)).headers.get("etag")).toBe(match["if-match"]);
  const changed = await tenant.put(path, line({ bandwidth: 5 }, {}, { enabled: false }), match);
  expect([changed.status, changed.body.health]).toEqual([200, "suspended"]);
  const statuses = [
    await tenant.put(path, line(), match),
    await tenant.put(path, line(), { "if-none-match": "*" }),
    await tenant.delete(path, match),
    await tenant.delete(`${path}?dry-run=true`),
    await tenant.delete(path, { "if-match": changed.headers.get("etag") }),
    await tenant.delete(path),
  ].map(({ status }) => status);
  expect(statuses).toEqual([412, 412, 412, 204, 204, 404]);
});

test("?wait= answers once every PE has reported", async () => {
  const tenant = await network(server);
  const after = await lastSequence(tenant);
  const waiting = place(tenant, "s", line(), "?wait=25");
  const { sequence } = await tenant.ok("GET", `/v1/events?after=${after}&wait=25`);
  await tenant.ok("POST", "/v1/reports", { path: l2Path("s"), sequence, status: "op-up" });
  const up = { status: "op-up" };
  expect(await waiting).toMatchObject({ sync: "applied", health: "ok", warnings: [], sites: [up, up] });
  const moved = await place(tenant, "s", line({}, { element: PE3 }));
  expect(moved).toMatchObject({ sync: "pending", sites: [up, { status: "op-unknown" }] });
});

test("?kind= chooses between two services with one id", async () => {
  const tenant = await server.tenant();
  await tenant.ok("PUT", l2Path("s"), l2Body(l2Service("s")));
  expect((await tenant.put(url("s"), vpn())).errors).toMatchObject([{ path: "/type" }]);
  await putL3(tenant, l3Service("s"));
  expect([(await tenant.get(url("s"))).status, (await tenant.delete(url("s"))).status]).toEqual([409, 409]);
  await tenant.ok("DELETE", url("s", "?kind=l2vpn"));
  expect(await tenant.ok("GET", url("s"))).toMatchObject({ type: "ip-vpn", sites: [] });
});

test("the services of the examples are read, and sending one back changes nothing", async () => {
  const tenant = await server.tenant();
  for (const name of EXAMPLES) await tenant.load(example(name));
  const services = await tenant.list("/v1/services");
  expect(services.filter(({ complete }) => !complete).length).toBeGreaterThan(3);
  for (const { id, kind } of services) await expectUnchangedBySendingBack(tenant, id, `?kind=${kind}`);
  expect(byId(services.find(({ id }) => id === "campus-lan"))).not.toEqual({});
});

test("sites are read in the order that was given, and a new last one changes no other PE", async () => {
  const tenant = await network(server);
  const sites = {
    a: at("pe1", "ge1"),
    b: at("pe2", "ge1"),
    c: at("pe1", "ge3"),
    d: at("pe3", "ge1"),
    e: at("pe2", "ge3"),
  };
  const nodes = [];
  for (const ids of ["abc", "abcd", "abcde", "ecabd", "dc", "bcad"]) {
    await place(tenant, "s", { type: "e-lan", sites: [...ids].map((id) => ({ id, ...sites[id] })) });
    const read = await tenant.ok("GET", url("s"));
    expect([read.sites.map(({ id }) => id).join(""), read.complete]).toEqual([ids, true]);
    nodes.push(await tenant.ok("GET", `/restconf/data${read.path}/vpn-nodes/vpn-node=pe1?content=config`));
    await expectUnchangedBySendingBack(tenant, "s");
  }
  expect(nodes.slice(1, 3)).toEqual([nodes[0], nodes[0]]);
});
