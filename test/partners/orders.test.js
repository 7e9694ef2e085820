// What a partner may order, and what it learns by trying.
import { expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { AUTO, l2Body, l2Service, segmentDocument } from "../support/intents.js";
import { on, site } from "../support/network.js";
import { l2Path } from "../support/paths.js";
import { subscribe } from "../support/receiver.js";
import { times, until } from "../support/repeat.js";
import { useServer } from "../support/server.js";
import { ACME, carrier, LISBON, line, MADRID, RIVAL } from "./support.js";

const server = useServer();
const at = (id) => `/v1/services/${id}`;
const vpn = (first, members) => ({
  type: "ip-vpn",
  sites: [{ element: LISBON, port: "shared", ...first }],
  ...members,
});
const segment = (name, ...ports) =>
  segmentDocument({
    name,
    "esi-auto": AUTO,
    "esi-redundancy-mode": "ietf-ethernet-segment:all-active",
    member: [LISBON, MADRID].map((element, index) => ({ "ne-id": element, "interface-id": ports[index] })),
  });

test("an order is its customer's, and can be for no other", async () => {
  const { owner, acme } = await carrier(server);
  const created = await acme.ok("PUT", at("mine"), line());
  expect(created).toMatchObject({ customer: ACME, sites: [{ vlan: 100 }, { vlan: 100 }], warnings: [] });
  expect(await acme.ok("PUT", at("mine"), created)).toEqual(created);
  expect((await acme.ok("PUT", at("mine"), line({}, { customer: "ACME" }))).sequence).toBe(created.sequence);
  for (const id of ["mine", "new"]) {
    const { status, errors } = await acme.put(at(id), line({}, { customer: RIVAL }));
    expect([status, errors[0].path]).toEqual([403, "/customer"]);
  }
  expect(await owner.list("/v1/services")).toMatchObject([{ id: "mine", customer: ACME }]);
  expect((await acme.delete(at("mine"))).status).toBe(204);
});

test("another's service does not exist, but its id is taken", async () => {
  const { owner, acme, rival } = await carrier(server);
  await rival.ok("PUT", at("theirs"), line());
  await owner.ok("PUT", at("nobodys"), line());
  const before = await owner.list("/v1/services");
  const absent = (await acme.get(at("ID"))).text;
  const conditions = [{}, { "if-match": '"1"' }, { "if-match": '"77"' }, { "if-none-match": "*" }];
  for (const id of ["theirs", "nobodys"]) {
    expect((await acme.get(at(id))).text).toBe(absent.replaceAll("ID", id));
    const puts = new Set();
    for (const headers of conditions) {
      expect((await acme.delete(at(id), headers)).status).toBe((await acme.delete(at("ID"), headers)).status);
      for (const query of ["", "?dry-run=true", "?kind=l3vpn"]) {
        const answer = await acme.put(at(id) + query, query.includes("kind") ? vpn() : line(), headers);
        puts.add(`${answer.status} ${answer.text}`);
      }
    }
    expect([...puts]).toEqual([expect.stringMatching(/^409 /)]);
  }
  expect(await owner.list("/v1/services")).toEqual(before);
});

test("a port that does not list it gets one answer, whether or not it exists", async () => {
  const { owner, acme, rival } = await carrier(server);
  await rival.ok("PUT", at("theirs"), line({ port: "theirs", vlan: 7, bandwidth: "1G" }));
  await owner.load(segment("half", "own", "core"));
  const answers = new Set();
  for (const place of [
    { element: LISBON, port: "theirs", vlan: 7, bandwidth: "1G" },
    { element: LISBON, port: "core" },
    { element: LISBON, port: "absent" },
    { element: LISBON, port: "shared.150" },
    { element: "192.0.2.99", port: "shared" },
    { segment: "half" },
    { segment: "absent" },
  ])
    for (const query of ["", "?dry-run=true"]) {
      const { status, text } = await acme.put(at("mine") + query, { type: "e-lan", sites: [place] });
      answers.add(`${status} ${text}`);
    }
  expect([...answers]).toEqual([expect.stringMatching(/^403 .*"\/sites\/0"/)]);
  expect(await acme.list("/v1/services")).toEqual([]);

  await owner.load(segment("whole", "shared", "shared"));
  expect((await acme.put(at("mine"), { type: "e-lan", sites: [{ segment: "whole" }] })).status).toBe(201);
});

test("it cannot order where another service takes the whole port, or on a link of a LAG", async () => {
  const { owner, acme } = await carrier(server);
  const ports = ["whole", "link"].map((name) => ({ name, customers: [ACME] }));
  await owner.ok("PUT", "/v1/inventory/pe", { ports: [...ports, { name: "ae1", members: ["link"] }] });
  await owner.load(site("all-of-it", on("whole"), { neId: "pe" }));
  for (const { name } of ports) {
    const { status, errors } = await acme.put(at("mine"), { type: "e-lan", sites: [{ element: "pe", port: name }] });
    expect([name, status, errors.map(({ path }) => path)]).toEqual([name, 409, ["/sites/0/port"]]);
  }
});

test("it stays within a port's VLANs and speed, and off the carrier's addresses", async () => {
  const { acme } = await carrier(server);
  for (const [members, status, member] of [
    [{ vlan: 200 }, 403, "vlan"],
    [{ vlan: [99, 100] }, 403, "vlan"],
    [{ vlan: "untagged" }, 403, "vlan"],
    [{ address: "10.0.0.1/8" }, 403, "address"],
    [{ address: "100.64.0.1/24" }, 403, "address"],
    [{ address: "224.0.0.1/30" }, 400, "address"],
    [{ address: "127.0.0.1/30" }, 400, "address"],
    [{ address: "ff02::1/64" }, 400, "address"],
    [{ bgp: { "peer-as": 64500 } }, 403, "bgp/peer-as"],
    [{ bandwidth: "11G" }, 409, "bandwidth"],
  ]) {
    const answer = await acme.put(at("mine"), vpn(members));
    expect([members, answer.status, answer.errors?.map(({ path }) => path)]).toEqual([
      members,
      status,
      [`/sites/0/${member}`],
    ]);
  }
  expect((await acme.put(at("mine"), vpn({ bandwidth: "10G" }))).status).toBe(201);
});

test("it cannot name tags that would meet another's traffic, but can keep and swap its own", async () => {
  const { owner, acme, rival } = await carrier(server);
  await (await subscribe(owner)).steer("pause");
  for (const [id, vlan] of Object.entries({ single: 100, pair: [101, 5], gone: 102, left: [103, 5] }))
    await rival.ok("PUT", at(id), line({ vlan }));
  await rival.ok("PUT", at("bare"), line({ port: "theirs", vlan: "untagged" }));
  for (const id of ["gone", "left", "bare"]) await rival.ok("DELETE", at(id));
  const bare = await rival.put(at("bare"), line({ port: "theirs", vlan: "untagged" }));
  expect([bare.status, bare.errors?.[0].rule]).toEqual([409, "held-back"]);
  for (const vlan of [100, 101, 102, [100, 5], [101, 5], [102, 5], [103, 5]]) {
    const { status, errors } = await acme.put(at("mine"), line({ vlan }));
    expect([vlan, status, errors?.[0].path]).toEqual([vlan, 409, "/sites/0/vlan"]);
  }
  const lan = (...vlans) => ({
    type: "e-lan",
    sites: vlans.map((vlan, index) => ({ id: `s${index}`, element: LISBON, port: "shared", vlan })),
  });
  for (const vlans of [
    [110, 111],
    [111, 110],
    [111, [101, 6]],
    [111, [103, 6]],
    [111, [101, 6]],
  ])
    expect((await acme.ok("PUT", at("mine"), lan(...vlans))).sites.map(({ vlan }) => vlan)).toEqual(vlans);
});

test("two partners that order at once get distinct VLANs, and fill a port exactly", async () => {
  const { owner, acme, rival } = await carrier(server);
  const answers = await Promise.all(
    times(14, (index) => [acme, rival][index % 2].post("/v1/services", line({ bandwidth: "1G" }))),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([...times(10, () => 201), ...times(4, () => 409)]);
  const services = await owner.list("/v1/services");
  for (const end of [0, 1]) expect(new Set(services.map(({ sites }) => sites[end].vlan)).size).toBe(10);
  const shared = (await acme.list("/v1/ports")).filter(({ name }) => name === "shared");
  expect(shared.map((port) => port["free-bandwidth"])).toEqual([0, 0]);
});

test("its order takes at most one round trip more than a create with rd-auto", async () => {
  const { owner, acme } = await carrier(server);
  async function tripsOf({ status, headers }) {
    expect(status).toBe(201);
    const logged = () => server.logs.find((text) => text.includes(headers.get("x-request-id")));
    await until(logged);
    return JSON.parse(logged()).trips;
  }
  const plain = await tripsOf(await owner.post(L2, l2Body(l2Service("plain", { profile: { "rd-auto": AUTO } }))));
  for (const order of [
    line(),
    line({ vlan: 150, bandwidth: "1G" }),
    line({ vlan: [160, 1] }),
    vpn({ vlan: 170 }),
    vpn({ vlan: [161, 1] }),
    vpn({ port: "own", vlan: "untagged" }),
  ])
    expect(await tripsOf(await acme.post("/v1/services", order)), JSON.stringify(order)).toBeLessThanOrEqual(plain + 1);
});

test("of two partners that order one id at once, one gets it", async () => {
  const { owner, acme, rival } = await carrier(server);
  const answers = await Promise.all([acme, rival].map((caller) => caller.put(at("same"), line())));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 409]);
  expect(await owner.list("/v1/services")).toMatchObject([{ customer: answers[0].status === 201 ? ACME : RIVAL }]);
});

test("it can end its own suspension, and never the carrier's", async () => {
  const { owner, acme } = await carrier(server);
  const set = (status) =>
    owner.ok(
      "PATCH",
      l2Path("mine"),
      l2Body({ "vpn-id": "mine", status: { "admin-status": { status: `ietf-vpn-common:${status}` } } }),
    );
  async function expectHeld() {
    const { body, headers } = await acme.get(at("mine"));
    const answer = await acme.put(at("mine"), { ...body, enabled: true }, { "if-match": headers.get("etag") });
    expect([answer.status, answer.errors?.[0].path]).toEqual([409, "/enabled"]);
  }
  await acme.ok("PUT", at("mine"), line({}, { enabled: false }));
  expect(await acme.ok("PUT", at("mine"), line({ bandwidth: "2G" }))).toMatchObject({ enabled: false });
  expect(await acme.ok("PUT", at("mine"), line({}, { enabled: true }))).toMatchObject({ enabled: true });

  await acme.ok("PUT", at("mine"), line({}, { enabled: false }));
  await set("admin-up");
  await set("admin-down");
  await expectHeld();
  // Asking for what already holds does not make it the partner's.
  await acme.ok("PUT", at("mine"), line({ bandwidth: "1G" }, { enabled: false }));
  await expectHeld();
  expect(await owner.ok("PUT", at("mine"), line({}, { customer: ACME }))).toMatchObject({ enabled: true });
});

test.each([{ intents: 8 }, { bytes: 20_000 }])("it leaves as much of the quota %o free as it holds", async (quotas) => {
  const { owner, acme, rival } = await carrier(server, { quotas });
  const [[name, quota]] = Object.entries(quotas);
  const used = async () => (await owner.ok("GET", "/v1/tenant")).usage[name];
  const before = await used();
  const answers = await Promise.all(times(9, (index) => acme.put(at(`s${index}`), line())));
  const refused = answers.filter(({ status }) => status !== 201);
  expect(new Set(refused.map(({ status, errors }) => [status, errors.map(({ rule }) => rule)].join()))).toEqual(
    new Set(["409,customer-share"]),
  );
  const held = (await used()) - before;
  const [free, each] = [quota - before - held, held / (answers.length - refused.length)];
  expect([held <= free, held + each > free - each]).toEqual([true, true]);
  await rival.ok("PUT", at("theirs"), line());
  await owner.ok("PUT", at("carriers"), line());
});

test("two partners cannot share a sub-interface", async () => {
  const { owner, acme, rival } = await carrier(server);
  await owner.ok("PUT", "/v1/inventory/pe", { ports: [{ name: "ge1.5", customers: [ACME, RIVAL] }] });
  const order = (vlan) => ({ type: "e-lan", sites: [{ element: "pe", port: "ge1.5", vlan }] });
  await rival.ok("PUT", at("theirs"), order(5));
  const { status, errors } = await acme.put(at("mine"), order(6));
  expect([status, errors?.map(({ rule }) => rule)]).toEqual([400, ["sub-interface-shared"]]);
});

test("a reserved VLAN is no outer tag for it", async () => {
  const { owner, acme } = await carrier(server);
  await acme.ok("PUT", at("early"), line({ vlan: [151, 1] }));
  await owner.ok("POST", "/v1/pools", { name: "tags", kind: "vlan", ranges: [{ from: 100, to: 199 }] });
  await owner.ok("POST", "/v1/pools/tags/allocations", { holder: "a", value: "150", scope: `${MADRID}/shared` });
  await owner.ok("POST", "/v1/pools/tags/allocations", { holder: "b", value: "151" });
  for (const [outer, paths] of [
    [150, ["/sites/1/vlan"]],
    [151, ["/sites/0/vlan", "/sites/1/vlan"]],
  ]) {
    const { status, errors } = await acme.put(at("mine"), line({ vlan: [outer, 5] }));
    expect([status, errors?.map(({ path }) => path)]).toEqual([409, paths]);
  }
  await acme.ok("PUT", at("mine"), line({ vlan: [149, 5] }));
  await acme.ok("PUT", at("early"), line({ vlan: [151, 2] }));
});

test("a port that its own service takes whole is not another's", async () => {
  const { owner, acme } = await carrier(server);
  const sites = [{ id: "a", element: LISBON, port: "own" }];
  await acme.ok("PUT", at("mine"), { type: "e-lan", sites });
  await owner.ok(
    "DELETE",
    `${l2Path("mine")}/vpn-nodes/vpn-node=${LISBON}/vpn-network-accesses/vpn-network-access=a/connection`,
  );
  const answer = await acme.put(at("mine"), { type: "e-lan", sites: [{ ...sites[0], id: "b" }] });
  expect([answer.status, answer.body.sites]).toMatchObject([200, [{ id: "b", vlan: expect.any(Number) }]]);
});

test("what the carrier has placed elsewhere for it can be sent back, but not changed", async () => {
  const { owner, acme } = await carrier(server);
  await owner.ok("PUT", at("mine"), line({ port: "core", vlan: 5 }, { customer: ACME }));
  const stored = await acme.ok("GET", at("mine"));
  expect((await acme.put(at("mine"), { ...stored, name: "Renamed" })).status).toBe(200);
  for (const change of [{ vlan: 6 }, { bandwidth: "1G" }, { port: "theirs" }])
    expect(
      (await acme.put(at("mine"), { ...stored, sites: [{ ...stored.sites[0], ...change }, stored.sites[1]] })).status,
    ).toBe(403);
});

test("nothing that one partner can obtain has a trace of the other", async () => {
  const { owner, acme, rival } = await carrier(server);
  const [endpoint, theirs] = [await subscribe(acme), await subscribe(rival)];
  const named = (order) => ({
    ...order,
    name: "zenith",
    sites: order.sites.map((one, index) => ({ ...one, id: `zenith${index}` })),
  });
  await rival.ok("PUT", at("zenith-line"), named(line({ vlan: 100, bandwidth: "9G" })));
  await rival.ok("PUT", at("zenith-pair"), named(line({ vlan: [101, 5] })));
  const { sites } = await rival.ok("PUT", at("zenith-vpn"), named(vpn({ vlan: 102 })));
  await rival.ok("PUT", at("taken"), named(line({ vlan: 103 })));
  await owner.load(site("zenith-whole", on("own"), { neId: LISBON, "customer-name": RIVAL }));
  await owner.load(site("zenith-sub", on("shared.150", 150), { neId: LISBON, "customer-name": RIVAL }));
  // A paused controller keeps the VLAN of a deleted service held back.
  await (await subscribe(owner)).steer("pause");
  await rival.ok("PUT", at("zenith-gone"), named(line({ vlan: 104 })));
  await rival.ok("DELETE", at("zenith-gone"));

  const obtained = [];
  async function ask(...request) {
    const { status, text, headers } = await acme.request(...request);
    obtained.push(text, ...headers.values());
    return status;
  }
  const orders = [
    ...[100, 101, [100, 5], [101, 5], [101, 6], 104, 150, "untagged", "auto"].map((vlan) => line({ vlan })),
    line({ bandwidth: "2G" }),
    line({ port: "own" }),
    line({ port: "own", vlan: "untagged" }),
    line({ port: "theirs" }),
    vpn({ address: sites[0].address }),
    vpn({ vlan: 102 }),
  ];
  const statuses = new Set();
  for (const [index, order] of orders.entries()) {
    statuses.add(await ask("PUT", `${at(`mine${index}`)}?dry-run=true`, order));
    for (const _ of ["first", "replay"]) await ask("POST", "/v1/services", order, { "idempotency-key": `key${index}` });
  }
  expect([...statuses].map((status) => (status < 300 ? 200 : status))).toEqual(expect.arrayContaining([200, 403, 409]));
  for (const method of ["GET", "PUT", "DELETE"]) await ask(method, at("taken"), method === "PUT" ? line() : undefined);
  const events = await endpoint.drained();
  expect(events.length).toBeGreaterThan(0);
  for (const path of ["/v1/services", "/v1/ports", "/v1/events", "/v1/webhooks", `${endpoint.path}/attempts`]) {
    for (let next = ""; next !== null; ) {
      const page = await acme.ok("GET", `${path}?limit=2${next && `&cursor=${next}`}`);
      next = page.next;
      obtained.push(JSON.stringify(page), Buffer.from(next ?? "", "base64url").toString());
    }
  }
  await ask("GET", "/v1/tenant");

  const traces = new RegExp(`zenith|holdings|${theirs.path.split("/").at(-1)}|${sites[0].rd}"`, "i");
  expect([...obtained, JSON.stringify(endpoint.deliveries)].filter((text) => traces.test(text))).toEqual([]);
  // The carrier, for whom the same orders are put into words, is told.
  expect((await owner.put(at("clash"), orders[0])).text).toMatch(traces);
});
