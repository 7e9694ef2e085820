// Expected ESIs are laid out by hand from RFC 7432, 5.
import { describe, expect, test } from "vitest";
import { leaves, refused, stored } from "../support/answers.js";
import { AUTO, bgpService, l2Document, l2Node, nodeBody, onSegment, pe, segmentDocument } from "../support/intents.js";
import { l2Path, segmentPath } from "../support/paths.js";
import { addPool, range, usedIn } from "../support/pools.js";
import { lastSequence, putL2, putSegment, read, warningsOn } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const LEAF = "auto-ethernet-segment-identifier";
const MAC = "00:00:5e:00:53:01";
const TYPES = ["0-operator", "1-lacp", "2-bridge", "3-mac", "4-router-id", "5-asn"];

const segment = (type, members) => ({ name: "es", "esi-type": `esi-type-${TYPES[type]}`, ...members });
const esiOf = async (tenant, name = "es") => (await read(tenant, segmentPath(name), LEAF))[0];
const member = (...neIds) => ({ member: neIds.map((neId) => ({ "ne-id": neId, "interface-id": "ae0" })) });
const plain = [{ id: "a", ...onSegment("es") }];
const bundled = (key, name = "es") => [
  { id: "a", connection: { "lag-interface": { lacp: { "system-id": MAC, "admin-key": key } } }, ...onSegment(name) },
];
const evpn = (nodes, members, id = "s") => bgpService(id, "mpls-evpn", nodes, members);

const tenantWith = (...segments) => server.tenantWith(segmentDocument(...segments));

describe("type 0", () => {
  test("comes from the default pool or a named one, and only if asked for", async () => {
    const tenant = await tenantWith({ name: "es", "esi-auto": AUTO }, { name: "silent" });
    const first = await esiOf(tenant);
    expect(first).toMatch(/^00(:[0-9a-f]{2}){9}$/);
    expect(await esiOf(tenant, "silent")).toBeUndefined();
    await stored(putSegment(tenant, segment(0, { "esi-auto": AUTO, ...member("192.0.2.1") })));
    expect(await esiOf(tenant)).toBe(first);

    await addPool(tenant, "p", "esi", range("00:11:11:11:11:11:11:11:11:01", "00:11:11:11:11:11:11:11:11:02"));
    await stored(
      putSegment(tenant, { name: "silent", "ethernet-segment-identifier": "00:11:11:11:11:11:11:11:11:01" }),
    );
    await stored(putSegment(tenant, segment(0, { "esi-auto": { "esi-pool-name": "p" } })));
    expect([await esiOf(tenant), await usedIn(tenant, "default-esi")]).toEqual(["00:11:11:11:11:11:11:11:11:02", "0"]);
  });
});

describe("type 1", () => {
  const ESI = `01:${MAC}:01:02:00`;
  const service = evpn([pe(1, bundled(258)), pe(2, bundled(258))]);

  test.for([
    ["segment first", { ...segmentDocument(segment(1)), ...l2Document(service) }],
    ["service first", { ...l2Document(service), ...segmentDocument(segment(1, { "esi-auto": AUTO })) }],
  ])("is complete in one document, %s", async ([, document]) => {
    const tenant = await server.tenant();
    await tenant.load(document);
    const events = await tenant.list("/v1/events");
    expect(events.map(({ type }) => type)).toEqual(["ethernet-segment.created", "l2vpn.created"]);
    expect([await esiOf(tenant), ...leaves(events[0].data.intent, LEAF)]).toEqual([ESI, ESI]);
    expect((await tenant.get("/v1/elements/192.0.2.2")).text).toContain(ESI);
  });

  test("is completed by a later service, in that commit, and follows it", async () => {
    const tenant = await tenantWith(segment(1));
    expect(await warningsOn(tenant, segmentPath("es"))).toEqual(["esi-pending"]);
    const { body } = await putL2(tenant, service, "?dry-run=true");
    expect([body.allocations.map(({ value }) => value), await esiOf(tenant)]).toEqual([[ESI], undefined]);

    await stored(putL2(tenant, service));
    const [, completed, created] = await tenant.list("/v1/events");
    expect([completed.type, created.type]).toEqual(["ethernet-segment.updated", "l2vpn.created"]);
    expect(leaves(completed.data.intent, LEAF)).toEqual([ESI]);
    await stored(tenant.put(segmentPath("es"), await tenant.ok("GET", segmentPath("es"))));
    expect(await lastSequence(tenant)).toBe(created.data.sequence);

    await tenant.ok("DELETE", `${l2Path("s")}/vpn-nodes/vpn-node=pe1`);
    expect(await esiOf(tenant)).toBe(ESI);
    await stored(putL2(tenant, evpn([pe(2, bundled(3))])));
    expect(await esiOf(tenant)).toBe(`01:${MAC}:00:03:00`);
    await tenant.ok("DELETE", l2Path("s"));
    expect(await esiOf(tenant)).toBeUndefined();
  });

  test("is derived when a segment in use takes the type", async () => {
    const tenant = await tenantWith({ name: "es" });
    await stored(putL2(tenant, service));
    await stored(putSegment(tenant, segment(1)));
    expect(await esiOf(tenant)).toBe(ESI);
  });

  test("is refused where another segment has it, or the accesses disagree", async () => {
    const tenant = await tenantWith(segment(1), segment(1, { name: "twin" }));
    await stored(putL2(tenant, service));
    await refused(putL2(tenant, evpn([pe(3, bundled(258, "twin"))], {}, "t")), 409, "in-use", segmentPath("es"));
    await refused(putL2(tenant, evpn([pe(3, bundled(9))], {}, "t")), 400, "invalid-value", l2Path("s"));
    await refused(tenant.delete(segmentPath("es")), 409, "in-use", l2Path("s"));
  });
});

test("type 2 is learned from a report, and kept through a PUT", async () => {
  const ESI = `02:${MAC}:80:00:00`;
  const tenant = await tenantWith(segment(2), segment(2, { name: "twin" }), segment(5, { name: "other" }));
  const report = (name, esi) =>
    tenant.post("/v1/reports", { path: segmentPath(name), sequence: 3, status: "op-up", esi });
  expect(await esiOf(tenant)).toBeUndefined();
  await refused(report("es", `01:${MAC}:80:00:00`), 400, "invalid-value", "root bridge");
  await refused(report("other", ESI), 400, "invalid-value", "type 2");
  expect((await report("es", ESI.toUpperCase())).status).toBe(204);
  await stored(putSegment(tenant, segment(2, member("192.0.2.1"))));
  expect(await esiOf(tenant)).toBe(ESI);
  await refused(report("twin", ESI), 409, "in-use", segmentPath("es"));
});

describe("type 3", () => {
  test("has the backbone MAC, else the LACP system id, and a discriminator of its own", async () => {
    const pbb = { pbb: { "backbone-src-mac": MAC } };
    const tenant = await tenantWith(segment(3), segment(3, { name: "b", ...pbb }), segment(3, { name: "c", ...pbb }));
    expect(await esiOf(tenant)).toBeUndefined();
    await stored(putL2(tenant, evpn([pe(1, bundled(1))])));
    expect(await Promise.all(["b", "c", "es"].map((name) => esiOf(tenant, name)))).toEqual(
      [1, 2, 3].map((number) => `03:${MAC}:00:00:0${number}`),
    );
    await stored(putSegment(tenant, segment(3, { pbb: { "backbone-src-mac": "00:00:5e:00:53:ff" } })));
    expect(await esiOf(tenant)).toBe("03:00:00:5e:00:53:ff:00:00:01");
  });

  test("comes from a pool if one is named, which must be of that type", async () => {
    const tenant = await server.tenant();
    await addPool(tenant, "p", "esi", range(`03:${MAC}:00:10:00`, `03:${MAC}:00:10:ff`));
    const named = (name) => segment(3, { "esi-auto": { "esi-pool-name": name } });
    await refused(putSegment(tenant, named("default-esi")), 400, "invalid-value", "starts with 03");
    await stored(putSegment(tenant, named("p")));
    expect(await esiOf(tenant)).toBe(`03:${MAC}:00:10:00`);
  });
});

describe("type 4", () => {
  const named = (number, routerId) => pe(number, plain, { "router-id": routerId });

  test("has the lowest router ID when first assigned, and keeps it", async () => {
    const tenant = await tenantWith(segment(4));
    await stored(putL2(tenant, evpn([l2Node("n", "paris", { accesses: plain })])));
    expect(await esiOf(tenant)).toBeUndefined();
    await stored(putL2(tenant, evpn([named(1, "10.0.0.10"), named(2, "10.0.0.9")])));
    await stored(tenant.post(`${l2Path("s")}/vpn-nodes`, nodeBody(named(3, "10.0.0.1"))));
    expect(await esiOf(tenant)).toBe("04:0a:00:00:09:00:00:00:01:00");
  });

  test.for([
    ["a member that has no access yet", [pe(2, plain)], "c0:00:02:01"],
    ["a member by its router ID, not its ne-id", [named(1, "203.0.113.1")], "c0:00:02:02"],
  ])("counts %s", async ([, nodes, address]) => {
    const tenant = await server.tenant();
    await tenant.load({ ...segmentDocument(segment(4, member("192.0.2.2", "192.0.2.1"))), ...l2Document(evpn(nodes)) });
    expect(await esiOf(tenant)).toBe(`04:${address}:00:00:00:01:00`);
  });
});

describe("type 5", () => {
  const inAs = (asn) => evpn([pe(1, plain)], { profile: { "local-autonomous-system": asn } });

  test("has the tenant's ASN, with a discriminator for each segment", async () => {
    const tenant = await tenantWith(segment(5), segment(5, { name: "next" }));
    expect([await esiOf(tenant), await esiOf(tenant, "next")]).toEqual([
      "05:00:00:fb:f4:00:00:00:01:00",
      "05:00:00:fb:f4:00:00:00:02:00",
    ]);
  });

  test.for([
    ["together", "00:01:00:0e"],
    ["in turn", "00:00:fb:f4"],
    ["with the ASN last", "00:00:fb:f4"],
  ])("keeps the first ASN that it gets, when it and its service are written %s", async ([order, asn]) => {
    const tenant = await server.tenant();
    if (order !== "together") await stored(putSegment(tenant, segment(5)));
    if (order === "with the ASN last") await stored(putL2(tenant, inAs(undefined)));
    await tenant.load({ ...segmentDocument(segment(5)), ...l2Document(inAs(65550)) });
    expect(await esiOf(tenant)).toBe(`05:${asn}:00:00:00:01:00`);
    await tenant.ok("DELETE", l2Path("s"));
    expect(await esiOf(tenant)).toBe(`05:${asn}:00:00:00:01:00`);
  });
});

test("a given ESI is neither reserved nor of another type", async () => {
  const tenant = await server.tenant();
  const given = (esi, members) => putSegment(tenant, { name: "es", "ethernet-segment-identifier": esi, ...members });
  await refused(given("00:00:00:00:00:00:00:00:00:00"), 400, "invalid-value", "reserved");
  await refused(given("FF:FF:FF:FF:FF:FF:FF:FF:FF:FF"), 400, "invalid-value", "reserved");
  await refused(given(`01:${MAC}:00:01:00`, segment(3)), 400, "invalid-value", "starts with 03");
  await stored(given(`01:${MAC}:00:01:00`));
});
