import { describe, expect, test } from "vitest";
import { refused, stored } from "../support/answers.js";
import {
  AUTO,
  bgpService,
  common,
  DISCOVERY,
  dot1q,
  l2Service,
  l3Node,
  l3Service,
  pe,
  RT_AUTO,
  targets,
} from "../support/intents.js";
import { l2Path, l3Path } from "../support/paths.js";
import { addPool, range, reserve, usedIn } from "../support/pools.js";
import { putL2, putL3, read, warningsOn } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();

async function targetsOn(tenant, number) {
  const [service] = (await tenant.ok("GET", `/v1/elements/192.0.2.${number}`)).services;
  return { imports: service["import-targets"], exports: service["export-targets"] };
}

describe("auto-rt-enable", () => {
  const deriving = (id, vlans, profile) => {
    const accesses = vlans.map((vlan, index) => ({ id: `a${index}`, connection: dot1q(vlan) }));
    const nodes = [1, 2].map((number) => pe(number, accesses, { "bgp-auto-discovery": { "auto-rt-enable": true } }));
    return bgpService(id, "mpls-evpn", nodes, { profile, ...DISCOVERY });
  };

  test("gives ASN:VLAN on every node, and follows both", async () => {
    const tenant = await server.tenant();
    await stored(putL2(tenant, deriving("s", [100, 100])));
    expect(await read(tenant, l2Path("s"), "auto-route-target")).toEqual(["0:64500:100", "0:64500:100"]);
    await stored(putL2(tenant, deriving("s", [200], { "local-autonomous-system": 65001 })));
    expect(await targetsOn(tenant, 2)).toEqual({ imports: ["0:65001:200"], exports: ["0:65001:200"] });
    expect(await usedIn(tenant, "default-route-target")).toBe("0");
  });

  test.for([
    ["no VLAN", [], {}],
    ["two VLANs", [1, 2], {}],
    ["a 4-octet ASN", [1], { "local-autonomous-system": 65550 }],
  ])("waits with a warning on a node with %s", async ([, vlans, profile]) => {
    const tenant = await server.tenant();
    await stored(putL2(tenant, deriving("s", vlans, profile)));
    expect(await read(tenant, l2Path("s"), "auto-route-target")).toEqual([]);
    expect(await warningsOn(tenant, l2Path("s"))).toContain("auto-route-target-pending");
  });

  test("is refused if another service derives or lists that route target", async () => {
    const tenant = await server.tenant();
    await stored(putL2(tenant, deriving("derived", [100])));
    await stored(putL2(tenant, l2Service("listed", { profile: { "vpn-target": targets("0:64500:200") } })));
    await refused(putL2(tenant, deriving("s", [100])), 409, "in-use", l2Path("derived"));
    await refused(putL2(tenant, deriving("s", [200])), 409, "in-use", l2Path("listed"));
  });
});

describe("rt-auto", () => {
  const [HUB, SPOKE] = [
    { imports: ["0:64500:1", "0:64500:2"], exports: ["0:64500:1"] },
    { imports: ["0:64500:1"], exports: ["0:64500:2"] },
  ];
  const l3WithRoles = (roles) =>
    l3Service("s", {
      "vpn-service-topology": common("hub-spoke"),
      "vpn-instance-profiles": {
        "vpn-instance-profile": roles.map((role) => ({ "profile-id": role, role: common(`${role}-role`), ...RT_AUTO })),
      },
      nodes: roles.map((role, index) => l3Node(role, `192.0.2.${index + 1}`, { active: { "profile-id": role } })),
    });

  test("gives an any-to-any service one route target that nobody lists", async () => {
    const tenant = await server.tenant();
    await addPool(tenant, "p", "route-target", range("0:1:1", "0:1:9"));
    await stored(putL2(tenant, l2Service("listed", { profile: { "vpn-target": targets("0:1:1") } })));
    const profile = { "wirebook-allocation:rt-auto": { "rt-pool-name": "p" } };
    await stored(putL3(tenant, l3Service("s", { profile, nodes: [l3Node("pe1", "192.0.2.1")] })));
    expect(await read(tenant, l3Path("s"), "auto-assigned-rt")).toEqual(["0:1:2"]);
    expect(await targetsOn(tenant, 1)).toEqual({ imports: ["0:1:2"], exports: ["0:1:2"] });
  });

  test("gives the hubs and spokes of an L3VPN a crossed pair", async () => {
    const tenant = await server.tenant();
    await stored(putL3(tenant, l3WithRoles(["hub", "spoke"])));
    expect([await targetsOn(tenant, 1), await targetsOn(tenant, 2)]).toEqual([HUB, SPOKE]);
    expect(await usedIn(tenant, "default-route-target")).toBe("2");
  });

  test("follows the topology of an L2VPN", async () => {
    const tenant = await server.tenant();
    const nodes = ["hub", "spoke"].map((role, index) => pe(index + 1, undefined, { role: common(`${role}-role`) }));
    const shaped = (topology) =>
      bgpService("s", "vpls", nodes, { profile: RT_AUTO, "vpn-service-topology": common(topology) });
    await stored(putL2(tenant, shaped("hub-spoke")));
    expect([await targetsOn(tenant, 1), await targetsOn(tenant, 2)]).toEqual([HUB, SPOKE]);
    await stored(putL2(tenant, shaped("any-to-any")));
    expect(await targetsOn(tenant, 2)).toEqual({ imports: ["0:64500:1"], exports: ["0:64500:1"] });
    expect(await usedIn(tenant, "default-route-target")).toBe("1");
  });

  test("can be imported by an extranet, and then still moves to another profile", async () => {
    const tenant = await server.tenant();
    await stored(putL3(tenant, l3WithRoles(["hub", "spoke"])));
    const extranet = l2Service("extranet", { profile: { "vpn-target": targets("0:64500:1", "import") } });
    const { headers } = await stored(putL2(tenant, extranet));
    expect(headers.get("wirebook-warning")).toContain(l3Path("s"));
    await stored(putL3(tenant, l3WithRoles(["spoke"])));
    expect(await targetsOn(tenant, 1)).toEqual(SPOKE);
  });
});

describe("the EVI and the VNI", () => {
  const evpn = (id, members) =>
    bgpService(
      id,
      "vxlan-evpn",
      undefined,
      Object.fromEntries(Object.entries(members).map(([name, value]) => [`wirebook-allocation:${name}`, value])),
    );
  const drawn = async (tenant, id) => [
    ...(await read(tenant, l2Path(id), "auto-assigned-evi")),
    ...(await read(tenant, l2Path(id), "auto-assigned-vni")),
  ];

  test("are drawn round given and reserved ones, and stay when a default pool appears", async () => {
    const tenant = await server.tenant();
    await stored(putL2(tenant, evpn("given", { evi: 1, vni: 1 })));
    await addPool(tenant, "p", "vni", range(2, 3));
    await stored(reserve(tenant, "p", "kept"));
    const automatic = { "evi-auto": AUTO, "vni-auto": AUTO };
    await stored(putL2(tenant, evpn("a", automatic)));
    await refused(putL2(tenant, evpn("b", { "vni-auto": { "vni-pool-name": "p" } })), 409, "resource-denied", '"p"');

    await addPool(tenant, "default-vni", "vni", range(5000, 5009));
    await stored(putL2(tenant, { ...evpn("a", automatic), "vpn-name": "A" }));
    await stored(putL2(tenant, evpn("b", automatic)));
    expect([await drawn(tenant, "a"), await drawn(tenant, "b")]).toEqual([
      [2, 3],
      [3, 5000],
    ]);
  });
});
