import { describe, expect, test } from "vitest";
import { verdictOf } from "../support/answers.js";
import { common, l2Body, l2Document, l2Node, l2Service, PE1, PE2, PE3 } from "../support/intents.js";
import { accessPath, GOLD, nodePath } from "../support/paths.js";
import { write } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { BOTH, DRAFT, IGMP, instancesIn, iptv, learned, MLD, report, SNOOPING } from "../support/snooping.js";

const server = useServer();
const NODE = nodePath(GOLD, "pe1");
const wirePath = (peer) => `${NODE}/signaling-option/ldp-or-l2tp/pw-peer-list=${peer},7`;
const learnedOn = async (tenant, member) =>
  (await tenant.ok("GET", NODE))["ietf-l2vpn-ntw:vpn-node"][0][member].learned;

async function snooping(...others) {
  const tenant = await server.tenant();
  await tenant.load(l2Document(iptv, ...others));
  return tenant;
}

describe("the module", () => {
  const onNode = (member, entries) =>
    l2Document({ "vpn-id": "gold", "vpn-nodes": { "vpn-node": [{ "vpn-node-id": "pe2", [member]: entries }] } });
  const group = (address, members) => ({ "static-group": [{ group: address, "source-addr": "*", ...members }] });

  test.for([
    ["a unicast group", IGMP, group("192.0.2.9"), 400],
    ["an IPv6 group in IGMP", IGMP, group("ff3e::1"), 400],
    ["an IPv4 group in MLD", MLD, group("233.252.0.1"), 400],
    ["a unicast IPv6 group", MLD, group("2001:db8::1"), 400],
    ["another node's access", IGMP, { "static-mrouter-access": ["head-end"] }, 409],
    ["another node's outgoing access", MLD, group("ff3e::1", { "outgoing-access": ["head-end"] }), 409],
    ["a wrong vc-id", IGMP, { "static-mrouter-pseudowire": [{ "peer-addr": PE1, "vc-id": "8" }] }, 409],
    ["a wrong peer", MLD, group("ff3e::1", { "outgoing-pseudowire": [{ "peer-addr": PE3, "vc-id": "7" }] }), 409],
  ])("refuses %s", async ([, member, entries, status]) => {
    const refused = await write(await snooping(), onNode(member, entries));
    expect([refused.status, refused.errors[0]["error-path"]]).toEqual([status, expect.stringContaining(member)]);
  });

  test("is for multipoint services only", async () => {
    const tenant = await server.tenant();
    const types = { vpls: 204, "pbb-evpn": 204, "mpls-evpn": 204, "vxlan-evpn": 204, vpws: 400, "vpws-evpn": 400 };
    for (const [type, status] of Object.entries(types)) {
      const service = l2Service(type, { "vpn-type": common(type), [MLD]: { enabled: true } });
      expect([type, (await write(tenant, l2Document(service))).status]).toEqual([type, status]);
    }
  });

  test("keeps an access or a pseudowire that a static entry names", async () => {
    const tenant = await snooping();
    for (const path of [accessPath(GOLD, "pe1", "head-end"), wirePath(PE2)])
      expect(verdictOf(await tenant.delete(path))).toEqual([409, "instance-required"]);
  });
});

describe("the rendering", () => {
  test("has the PE's interfaces, pseudowires, network instance and snooping instances", async () => {
    const tenant = await snooping(l2Service("plain", { nodes: [l2Node("pe1", PE1, { accesses: [{ id: "e9" }] })] }));
    const [toPe2, toPe3] = [`${PE2}:7`, `${PE3}:7`];
    const statics = (group, source) => ({
      "l2-service-type": `${DRAFT}:l2vpn`,
      [`${DRAFT}:static-l2vpn-mrouter-interface-ac`]: ["e1.10"],
      [`${DRAFT}:static-l2vpn-mrouter-interface-pw`]: [toPe2],
      "static-l2-multicast-group": [
        {
          group,
          "source-addr": source,
          [`${DRAFT}:l2vpn-outgoing-ac`]: ["e1.10"],
          [`${DRAFT}:l2vpn-outgoing-pw`]: [toPe2],
        },
      ],
    });
    expect(await tenant.ok("GET", SNOOPING)).toEqual({
      "ietf-interfaces:interfaces": {
        interface: [
          { name: "e1.10", type: "iana-if-type:l2vlan" },
          { name: "e2", type: "iana-if-type:ethernetCsmacd" },
        ],
      },
      "ietf-pseudowires:pseudowires": {
        pseudowire: [
          { name: toPe2, "peer-ip": PE2, "pw-id": 7 },
          { name: toPe3, "peer-ip": PE3, "pw-id": 7 },
        ],
      },
      "ietf-network-instance:network-instances": {
        "network-instance": [
          {
            name: "gold",
            "ietf-l2vpn:type": "ietf-l2vpn:vpls-instance-type",
            "ietf-l2vpn:signaling-type": "ietf-l2vpn:ldp-signaling",
            "ietf-l2vpn:endpoint": [
              { name: "acs", ac: [{ name: "e1.10" }, { name: "e2" }] },
              { name: "pws", pw: [{ name: toPe2 }, { name: toPe3 }] },
            ],
            [`${DRAFT}:igmp-snooping-instance`]: "gold-igmp",
            [`${DRAFT}:mld-snooping-instance`]: "gold-mld",
          },
        ],
      },
      ...report({
        "gold-igmp": { ...iptv[IGMP], ...statics("233.252.0.1", "*") },
        "gold-mld": { ...iptv[MLD], ...statics("ff3e::db8:0:1", "2001:db8::1") },
      }),
    });
  });

  test("gives a service's two nodes on one PE an instance each", async () => {
    const tenant = await snooping();
    await tenant.ok("POST", `${GOLD}/vpn-nodes`, { "ietf-l2vpn-ntw:vpn-node": [l2Node("pe1b", PE1)] });
    const names = Object.keys(instancesIn(await tenant.ok("GET", SNOOPING)));
    expect(names).toEqual(["gold-igmp", "gold-mld", "gold/pe1b-igmp", "gold/pe1b-mld"]);
  });
});

describe("learned state", () => {
  test("shows on the service and in later reads, and is no part of the configuration", async () => {
    const tenant = await snooping();
    const [config, before] = [await tenant.ok("GET", SNOOPING), await tenant.get(GOLD)];
    expect((await (await tenant.as("reader")).put(SNOOPING, BOTH)).status).toBe(403);
    expect((await (await tenant.as("controller")).put(SNOOPING, BOTH)).status).toBe(204);

    expect(instancesIn(await tenant.ok("GET", SNOOPING))).toMatchObject(instancesIn(BOTH));
    const source = { address: "*", "outgoing-access": ["viewers", "head-end"], "outgoing-pseudowire": [`${PE3}:7`] };
    const expected = {
      "mrouter-access": ["viewers"],
      "mrouter-pseudowire": [`${PE3}:7`],
      group: [{ address: "ff3e::db8:0:9", source: [source] }],
    };
    expect(await learnedOn(tenant, MLD)).toEqual(expected);
    expect(await tenant.ok("GET", `${SNOOPING}?content=config`)).toEqual(config);
    expect(await tenant.ok("GET", `${GOLD}?content=config`)).toEqual(l2Body(iptv));
    const after = await tenant.get(GOLD, { "if-none-match": before.headers.get("etag") });
    expect([after.status, after.headers.get("etag")]).toEqual([200, before.headers.get("etag")]);

    await tenant.ok("PUT", GOLD, l2Body({ ...iptv, "vpn-name": "Renamed" }));
    await tenant.ok("PUT", `${NODE}/description`, { "ietf-l2vpn-ntw:description": "Edited" });
    expect(await learnedOn(tenant, MLD)).toEqual(expected);
  });

  test("is replaced by each report, and one that says nothing new is no event", async () => {
    const tenant = await snooping();
    await tenant.ok("PUT", SNOOPING, BOTH);
    await tenant.ok("PUT", SNOOPING, await tenant.ok("GET", SNOOPING));
    expect((await tenant.list("/v1/events")).map(({ type }) => type)).toEqual(["l2vpn.created", "l2vpn.status"]);

    await tenant.ok("PUT", SNOOPING, report({ "gold-igmp": { enabled: false, ...learned("233.252.0.8") } }));
    expect((await learnedOn(tenant, IGMP)).group).toMatchObject([{ address: "233.252.0.8" }]);
    expect(await learnedOn(tenant, MLD)).toBeUndefined();
    expect(instancesIn(await tenant.ok("GET", SNOOPING))["gold-igmp"].enabled).toBe(true);
    await tenant.ok("PUT", SNOOPING, {});
    expect(await learnedOn(tenant, IGMP)).toBeUndefined();
  });

  test("is refused whole if any of it is wrong", async () => {
    const nodes = [l2Node("pe1", PE1, { accesses: [{ id: "e9" }] })];
    const tenant = await snooping(l2Service("silver", { [IGMP]: { enabled: true }, nodes }));
    await tenant.ok("PUT", SNOOPING, BOTH);
    const before = await tenant.ok("GET", SNOOPING);
    const hosts = Array.from({ length: 32_000 }, (_, at) => ({
      address: `10.0.${at >> 8}.${at & 255}`,
      "filter-mode": "ietf-igmp-mld-snooping:include",
    }));
    for (const [states, status, words] of [
      [{ "gold-igmp": learned("192.0.2.9") }, 400, "192.0.2.9"],
      [{ "gold-igmp": learned("ff3e::1") }, 400, "ff3e::1"],
      [{ "gold-igmp": { grop: [] } }, 400, "group"],
      [{ "gold-igmp": { "bridge-mrouter-interface": ["e2"] } }, 400, "bridge-mrouter-interface"],
      [{ "gold-igmp": learned("233.252.0.8", "e9") }, 409, 'network instance "gold"'],
      [{ "gold-igmp": learned("233.252.0.8", "e2", "pw9") }, 409, 'network instance "gold"'],
      [{ "silver-mld": { "entries-count": 1 } }, 409, 'no MLD snooping instance "silver-mld"'],
      [
        { "gold-igmp": { group: [{ address: "233.252.0.8", source: [{ address: "*", host: hosts }] }] } },
        413,
        "1.5 MB",
      ],
    ]) {
      const refused = await tenant.put(SNOOPING, report({ "silver-igmp": { "entries-count": 1 }, ...states }));
      expect([refused.status, refused.errors[0].message]).toEqual([status, expect.stringContaining(words)]);
    }
    expect(await tenant.ok("GET", SNOOPING)).toEqual(before);
    expect((await tenant.put("/v1/elements/nowhere/snooping", {})).status).toBe(404);
  });

  test("goes when the service stops snooping, or the node moves to another PE", async () => {
    const tenant = await snooping();
    const groups = async () => [
      (await learnedOn(tenant, IGMP))?.group.length,
      (await learnedOn(tenant, MLD))?.group.length,
    ];
    await tenant.ok("PUT", SNOOPING, BOTH);
    await tenant.ok("PUT", `${GOLD}/${IGMP}/query-interval`, { "wirebook-snooping:query-interval": 60 });
    await tenant.ok("DELETE", `${GOLD}/${MLD}`);
    expect(await groups()).toEqual([1, undefined]);
    await tenant.ok("PUT", "/v1/inventory/lisbon", { "router-id": PE1 });
    await tenant.ok("PUT", `${NODE}/ne-id`, { "ietf-l2vpn-ntw:ne-id": "lisbon" });
    expect(await groups()).toEqual([1, undefined]);
    await tenant.ok("PUT", `${NODE}/ne-id`, { "ietf-l2vpn-ntw:ne-id": "192.0.2.99" });
    expect(await groups()).toEqual([undefined, undefined]);
  });

  test("stops naming an access or a pseudowire that is removed", async () => {
    const tenant = await snooping();
    await tenant.ok("PUT", SNOOPING, BOTH);
    await tenant.ok("DELETE", accessPath(GOLD, "pe1", "viewers"));
    await tenant.ok("DELETE", wirePath(PE3));
    expect(await learnedOn(tenant, IGMP)).toEqual({
      group: [{ address: "233.252.0.9", source: [{ address: "*", "outgoing-access": ["head-end"] }] }],
    });
    const { text } = await tenant.get(SNOOPING);
    expect(text).toContain("233.252.0.9");
    expect(text).not.toMatch(/"e2"|192\.0\.2\.3/);
    expect((await tenant.put(SNOOPING, text)).status).toBe(204);
  });
});
