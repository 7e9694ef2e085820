// A partner's token, ports, endpoints and events, with services that the carrier writes.
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { l2Body } from "../support/intents.js";
import { on, site } from "../support/network.js";
import { l2Path } from "../support/paths.js";
import { subscribe } from "../support/receiver.js";
import { until } from "../support/repeat.js";
import { useServer } from "../support/server.js";
import { ACME, carrier, LISBON, line, MADRID, RIVAL } from "./support.js";

const server = useServer();
const url = "https://hooks.example/orders";

const store = (owner, id, customer, vlan) =>
  owner.load(site(id, on("shared", vlan), { neId: LISBON, "customer-name": customer }));
const change = (owner, id, members) => owner.ok("PATCH", l2Path(id), l2Body({ "vpn-id": id, ...members }));
const typesOf = (events) => events.map(({ type }) => type);

test("a partner's token has a customer, no other has, and it reads only its name", async () => {
  const { owner, acme } = await carrier(server);
  for (const body of [{ role: "partner" }, { role: "partner", customer: " " }, { role: "reader", customer: ACME }]) {
    const answer = await owner.post("/v1/tokens", { name: "one", ...body });
    expect([answer.status, answer.body.detail]).toEqual([400, expect.stringContaining("customer")]);
  }
  expect(await owner.list("/v1/tokens")).toContainEqual(expect.objectContaining({ role: "partner", customer: ACME }));
  expect(await acme.ok("GET", "/v1/tenant")).toEqual({ name: "test", role: "partner", customer: ACME });
});

test("it lists the ports and services of its customer, in any spelling, and no others", async () => {
  const { owner, acme } = await carrier(server);
  await store(owner, "mine", " aCME", 100);
  await store(owner, "zenith-1", RIVAL, 101);
  await store(owner, "nordic", "ÅLESUND Øst", 102);
  const ports = await acme.list("/v1/ports?limit=1");
  expect(ports.map(({ element, name }) => `${element} ${name}`)).toEqual(
    [LISBON, MADRID].flatMap((element) => [`${element} own`, `${element} shared`]),
  );
  expect(ports[1]).toMatchObject({ customers: [ACME], services: [{ "vpn-id": "mine" }], "free-vlans": "103-199" });
  expect(await acme.list("/v1/services")).toMatchObject([{ id: "mine" }]);
  expect(await acme.list(`/v1/services?customer=${RIVAL}`)).toEqual([]);
  const nordic = await owner.as("partner", { customer: "ålesund øst" });
  expect(await nordic.list("/v1/services")).toMatchObject([{ id: "nordic" }]);
});

test("each event has the short form as of then, signed, by webhook and by poll alike", async () => {
  const { owner, acme } = await carrier(server);
  const endpoint = await subscribe(acme);
  await endpoint.steer("pause");
  await store(owner, "mine", ACME, 100);
  const created = await acme.ok("GET", "/v1/services/mine");
  await store(owner, "zenith-1", RIVAL, 101);
  await store(owner, "mine", ACME, 110);
  await owner.ok("POST", "/v1/reports", {
    path: `${l2Path("mine")}/vpn-nodes/vpn-node=pe1/vpn-network-accesses/vpn-network-access=a`,
    sequence: 3,
    status: "op-up",
    message: RIVAL,
  });
  const { sequence: _, ...reported } = await acme.ok("GET", "/v1/services/mine");
  await owner.ok("DELETE", l2Path("mine"));
  await endpoint.steer("resume");

  const events = await endpoint.drained();
  expect(typesOf(events)).toEqual(["service.created", "service.updated", "service.status", "service.deleted"]);
  expect(events.map(({ data }) => data.service.sites[0].vlan)).toEqual([100, 110, 110, 110]);
  expect(events[0].data.service).toEqual(created);
  expect(events[2].data.service).toEqual(reported);
  expect(JSON.stringify(events)).not.toMatch(/zenith/i);
  for (const { text, headers, event } of endpoint.deliveries)
    expect(new Webhook(endpoint.secret).verify(text, headers)).toEqual(event);
  expect(await acme.list("/v1/events?limit=1")).toEqual(events);
  expect(await owner.list("/v1/events?form=short&events=service.created")).toHaveLength(2);
});

test.each([
  ["a line", line({ bandwidth: "1G" })],
  [
    "a tree over VXLAN",
    {
      ...line(),
      type: "e-tree",
      transport: "vxlan",
      sites: line().sites.map((one, index) => ({ ...one, role: index ? "spoke" : "hub" })),
    },
  ],
  ["an IP VPN", line({ bgp: { "peer-as": 65001 }, routes: ["198.51.100.0/24"] }, { type: "ip-vpn" })],
])("the events of %s hold what its order and a later read answered", async (_, order) => {
  const { owner, acme } = await carrier(server);
  const { warnings, ...ordered } = await acme.ok("PUT", "/v1/services/mine", order);
  await owner.ok("POST", "/v1/reports", { path: ordered.path, sequence: ordered.sequence, status: "op-up" });
  const read = await acme.ok("GET", "/v1/services/mine");
  await acme.ok("DELETE", "/v1/services/mine");
  const [created, reported] = (await acme.list("/v1/events")).map(({ data }) => data.service);
  expect([warnings, created]).toEqual([[], ordered]);
  expect(reported).toEqual({ ...read, sequence: undefined });
});

test("a service that changes its customer goes from one partner and comes to the other", async () => {
  const { owner, acme, rival } = await carrier(server);
  await store(owner, "moved", ACME, 100);
  await change(owner, "moved", { "customer-name": RIVAL, "vpn-name": "Zenith's own" });
  const [lost, won] = [await acme.list("/v1/events"), await rival.list("/v1/events")];
  expect([typesOf(lost), typesOf(won)]).toEqual([["service.created", "service.deleted"], ["service.created"]]);
  expect(JSON.stringify(lost)).not.toMatch(/zenith/i);
  expect(JSON.stringify(won)).not.toMatch(/acme/i);
  expect(typesOf(await owner.list("/v1/events?form=short"))).toEqual(["service.created", "service.updated"]);
});

test("nobody can widen a partner's view, and a domain's token gets no short form", async () => {
  const { owner, acme } = await carrier(server);
  const path = `/v1/webhooks/${(await acme.ok("POST", "/v1/webhooks", { url })).id}`;
  for (const wider of [
    { "include-secrets": true },
    { "include-effective": true },
    { elements: ["*"] },
    { form: "long" },
  ]) {
    const answers = [
      await acme.post("/v1/webhooks", { url, ...wider }),
      await acme.patch(path, wider),
      await owner.patch(path, wider),
      await acme.get(`/v1/events?${new URLSearchParams(wider)}`),
    ];
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
  }
  expect((await acme.post("/v1/webhooks", { url, customer: RIVAL })).status).toBe(400);
  expect(await acme.ok("PATCH", path, { form: null, events: ["*.deleted", "*"] })).toMatchObject({
    form: "short",
    customer: ACME,
    events: ["service.deleted", "service.*"],
  });
  expect((await owner.post("/v1/webhooks", { url, events: ["service.*"] })).body.detail).toContain("Set form to short");
  const domain = await owner.as("controller", { elements: [LISBON] });
  expect((await domain.get("/v1/events?form=short")).status).toBe(403);
});

test("partners' endpoints are counted apart, and stay theirs through an export", async () => {
  const { owner, acme, rival } = await carrier(server, { quotas: { webhooks: 2 } });
  const register = async (caller) => (await caller.post("/v1/webhooks", { url })).status;
  for (const caller of [acme, rival, owner])
    expect((await Promise.all([caller, caller, caller].map(register))).sort()).toEqual([201, 201, 409]);
  expect(await owner.list("/v1/webhooks")).toHaveLength(6);

  const copy = await server.tenant({ quotas: { webhooks: 2 } });
  await copy.ok("POST", "/v1/import", {
    items: (await owner.list("/v1/export")).filter(({ type }) => type === "webhook"),
  });
  const idsOf = async (caller) => (await caller.list("/v1/webhooks")).map(({ id }) => id);
  expect(await idsOf(await copy.as("partner", { customer: "acme" }))).toEqual(await idsOf(acme));
});

test("a stalled partner holds up neither a teardown nor pruning, and is told what it missed", async () => {
  const { owner, acme } = await carrier(server, { quotas: { history: 20_000 } });
  const endpoint = await subscribe(acme);
  await endpoint.steer("pause");
  await store(owner, "gone", ACME, 100);
  await owner.ok("DELETE", l2Path("gone"));
  expect(await owner.list("/v1/teardowns")).toEqual([]);

  await store(owner, "mine", ACME, 100);
  await until(async () => {
    await change(owner, "mine", { "vpn-description": String(Math.random()).repeat(100) });
    return (await acme.get("/v1/events?after=0")).status === 410;
  });
  await endpoint.steer("resume");
  const [missed, ...rest] = await endpoint.drained();
  expect(missed.type).toBe("webhook.missed");
  expect(rest).toEqual(await acme.list(`/v1/events?after=${missed.data.sequence}`));
  expect(rest[0].data.sequence).toBe(missed.data.sequence + 1);
});
