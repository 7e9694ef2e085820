import { crc32 } from "node:zlib";
import { describe, expect, test } from "vitest";
import { Element } from "../../schema/contracts/intents.ts";
import { networkDocument } from "../support/circuits.js";
import { SEGMENTS } from "../support/client.js";
import {
  common,
  l2Access,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  PE2,
  PE3,
  segmentDocument,
  targets,
} from "../support/intents.js";
import { about, GOLD } from "../support/paths.js";
import { useServer } from "../support/server.js";

const server = useServer();

test("an element has the contract's shape, and only its own nodes", async () => {
  const tenant = await server.tenant();
  const profile = { "svc-mtu": 1518, "rd-suffix": 1, "vpn-target": targets("0:65535:1") };
  const nodes = [l2Node("pe1", PE1, { accesses: [{ id: "1/1/1.1" }] }), l2Node("pe2", PE2)];
  await tenant.load(l2Document(l2Service("gold", { profile, nodes })));
  const element = await tenant.ok("GET", `/v1/elements/${PE1}`);
  expect(element).toMatchObject({
    "ne-id": PE1,
    services: [
      {
        kind: "l2vpn",
        "vpn-id": "gold",
        "vpn-node-id": "pe1",
        rd: `1:${PE1}:1`,
        "import-targets": ["0:65535:1"],
        "export-targets": ["0:65535:1"],
        parameters: { "svc-mtu": 1518 },
        accesses: [{ id: "1/1/1.1" }],
      },
    ],
    "ethernet-segments": [],
    "attachment-circuits": [],
    next: null,
  });
  expect(Element.parse(element)).toEqual(element);
});

test("a PE that has lost its last service carries nothing, and one that was never named is not found", async () => {
  const [tenant, stranger] = [await server.tenant(), await server.tenant()];
  await tenant.load(l2Document(l2Service("gold", { nodes: [l2Node("pe1", PE1)] })));
  await tenant.ok("DELETE", GOLD);
  expect(await tenant.ok("GET", `/v1/elements/${PE1}`)).toEqual({
    "ne-id": PE1,
    services: [],
    "ethernet-segments": [],
    "attachment-circuits": [],
    next: null,
  });
  expect(await tenant.ok("GET", `/v1/elements/${PE1}/snooping`)).toEqual({});
  expect(await tenant.list("/v1/elements")).toEqual([]);
  for (const tail of ["", "/snooping"]) {
    expect((await tenant.get(`/v1/elements/${PE2}${tail}`)).status).toBe(404);
    expect((await stranger.get(`/v1/elements/${PE1}${tail}`)).status).toBe(404);
  }
});

test("the list has each PE once, whatever names it and however it is spelt", async () => {
  const tenant = await server.tenant();
  const odd = ["2001:db8::1", "pe 100%/a'b?", "ｐｅ", "𝐩𝐞"];
  await tenant.load({
    ...l2Document(l2Service("gold", { nodes: [PE1, ...odd].map((pe, at) => l2Node(`n${at}`, pe)) })),
    ...networkDocument({}),
    ...segmentDocument({ name: "es", member: [PE2, odd[3]].map((pe) => ({ "ne-id": pe, "interface-id": "e0" })) }),
  });
  expect((await tenant.list("/v1/elements?limit=1")).map((item) => item["ne-id"])).toEqual([PE1, PE2, ...odd]);
  for (const pe of odd) {
    const { services } = await tenant.ok("GET", `/v1/elements/${encodeURIComponent(pe)}`);
    expect(services.map((node) => node["ne-id"])).toEqual([pe]);
  }
  expect((await tenant.ok("GET", `/v1/elements/${PE2}`))["ethernet-segments"]).toMatchObject([{ name: "es" }]);
});

test("an element's pages hold everything once", async () => {
  const tenant = await server.tenant();
  await tenant.load({
    ...l2Document(...["a", "b", "c"].map((id) => l2Service(id, { nodes: [l2Node("pe1", PE1)] }))),
    ...l3Document(l3Service("d", { nodes: [l3Node("pe1", PE1)] })),
    ...segmentDocument({ name: "e", member: [{ "ne-id": PE1, "interface-id": "e0" }] }),
    ...networkDocument({ circuits: [{ name: "f" }, { name: "g" }] }),
  });
  const pages = [await tenant.ok("GET", `/v1/elements/${PE1}?limit=2`)];
  while (pages.at(-1).next)
    pages.push(await tenant.ok("GET", `/v1/elements/${PE1}?limit=2&cursor=${pages.at(-1).next}`));
  const names = pages.flatMap((page) => [
    ...page.services,
    ...page["ethernet-segments"],
    ...page["attachment-circuits"],
  ]);
  expect(pages[0].services).toHaveLength(2);
  expect(names.map((item) => item["vpn-id"] ?? item.name).sort()).toEqual([..."abcdefg"]);
  expect((await tenant.get(`/v1/elements/${PE1}?cursor=nonsense`)).status).toBe(400);
});

test("a reader sees no routing key in an element", async () => {
  const tenant = await server.tenant();
  const bgp = { "peer-as": 64501, authentication: { enable: true, "keying-material": { key: "open-sesame" } } };
  const accesses = [
    { id: "a", "routing-protocols": { "routing-protocol": [{ id: "1", type: common("bgp-routing"), bgp }] } },
  ];
  await tenant.load(l3Document(l3Service("blue", { nodes: [l3Node("pe1", PE1, { accesses })] })));
  const read = async (role) => JSON.stringify(await (await tenant.as(role)).ok("GET", `/v1/elements/${PE1}`));
  expect(await read("controller")).toContain("open-sesame");
  expect(await read("reader")).not.toContain("open-sesame");
});

describe("a segment", () => {
  const ESI = "00:11:22:33:44:55:66:77:88:99";
  const VLANS = [1, 2, 3, 100, 101, 2000, 4094];
  // As text, the third would come first.
  const PES = ["192.0.2.2", "192.0.2.9", "192.0.2.10"];

  /** A service for each VLAN, on all of `pes`. */
  async function elect(method, pes, { preference, esi = ESI } = {}) {
    const tenant = await server.tenant();
    const group = [{ "group-id": "g", "ethernet-segment-identifier": "es" }];
    const nodesOn = (vlan) =>
      pes.map((pe, at) =>
        l2Node(`n${at}`, pe, {
          ...(typeof pe === "object" && pe),
          accesses: [l2Access("a", "lag1", vlan, { group, "df-preference": preference?.(vlan)[at] })],
        }),
      );
    await tenant.load({
      ...segmentDocument({
        name: "es",
        "ethernet-segment-identifier": esi ?? undefined,
        "df-election": method && { "df-election-method": `ietf-ethernet-segment:${method}` },
      }),
      ...l2Document(
        ...VLANS.map((vlan) => l2Service(`v${vlan}`, { "vpn-type": common("mpls-evpn"), nodes: nodesOn(vlan) })),
      ),
    });
    const [segment] = (await tenant.ok("GET", `/v1/elements/${pes[0]["ne-id"] ?? pes[0]}`))["ethernet-segments"];
    const alone = await tenant.ok("GET", about("effective", `${SEGMENTS}/ethernet-segment=es`));
    expect(alone["ethernet-segments"]).toEqual([segment]);
    expect(segment["designated-forwarders"].map(({ vlan }) => vlan)).toEqual(VLANS);
    return { segment, elected: segment["designated-forwarders"].map((forwarder) => forwarder["ne-id"]) };
  }

  test("by default elects the PE whose ordinal is the VLAN modulo their number (RFC 7432, 8.5)", async () => {
    const { segment, elected } = await elect(undefined, PES.toReversed());
    expect(elected).toEqual([1, 2, 0, 1, 2, 2, 2].map((ordinal) => PES[ordinal]));
    expect(segment).toMatchObject({
      esi: ESI,
      "es-import-rt": "11:22:33:44:55:66",
      elements: PES.toSorted(),
      "df-election": { "df-election-method": "ietf-ethernet-segment:default-7432" },
      origins: { "df-election/df-election-method": "default" },
    });
  });

  test("orders PEs by router ID, and elects nobody while one has no address", async () => {
    const pes = [{ "ne-id": "lisbon", "router-id": PE3 }, PE1];
    expect((await elect(undefined, pes)).elected).toEqual(VLANS.map((vlan) => (vlan % 2 ? "lisbon" : PE1)));
    expect((await elect(undefined, ["lisbon", PE1])).elected).toEqual(VLANS.map(() => null));
  });

  test("by preference elects the highest, then the lowest address", async () => {
    const preferences = { 1: [1, 2, 3], 2: [5, 9, 9], 3: [32766, undefined, 5], 100: [0, undefined, 32768] };
    const { elected } = await elect("preference", PES, { preference: (vlan) => preferences[vlan] ?? [] });
    expect(elected).toEqual([2, 1, 1, 2, 0, 0, 0].map((ordinal) => PES[ordinal]));
  });

  test("by highest random weight follows RFC 8584, 3.2", async () => {
    // In 32-bit arithmetic with zlib's CRC, which the product does not use.
    const step = (value) => Math.imul(1103515245, value) + 12345;
    const weight = (pe, vlan) => {
      const stream = Buffer.from(`00000000${ESI.replaceAll(":", "")}`, "hex");
      stream.writeUInt32BE(vlan);
      return (
        step(step(Buffer.from(pe.split(".").map(Number)).readUInt32BE()) ^ (crc32(stream) & 0x7fffffff)) & 0x7fffffff
      );
    };
    const expected = VLANS.map((vlan) => PES.toSorted((a, b) => weight(b, vlan) - weight(a, vlan))[0]);
    expect(new Set(expected).size).toBeGreaterThan(1);
    expect((await elect("highest-random-weight", PES)).elected).toEqual(expected);
  });

  test("by highest random weight breaks a tie by address, and waits for an ESI", async () => {
    // These differ in the top bit only, which the weight ignores.
    const twins = ["192.0.2.1", "64.0.2.1"];
    expect((await elect("highest-random-weight", twins)).elected).toEqual(VLANS.map(() => "64.0.2.1"));
    const { segment, elected } = await elect("highest-random-weight", PES, { esi: null });
    expect([segment["es-import-rt"], ...elected]).toEqual([null, ...VLANS.map(() => null)]);
  });
});
