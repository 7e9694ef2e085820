import { describe, expect, test } from "vitest";
import {
  AUTO,
  common,
  family,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  PE2,
  PE3,
  targets,
} from "../support/intents.js";
import { about, accessPath, BLUE, GOLD, nodePath } from "../support/paths.js";
import { useServer } from "../support/server.js";

const server = useServer();

async function servicesOf(document, path) {
  const tenant = await server.tenant();
  await tenant.load(document);
  return (await tenant.ok("GET", about("effective", path))).services;
}

describe("L2NM", () => {
  const PROFILE = `${GOLD}/global-parameters-profiles/global-parameters-profile=main`;
  const ACTIVE = `${nodePath(GOLD, "pe1")}/active-global-parameters-profiles/global-parameters-profile=main`;
  const gold = (members) => servicesOf(l2Document(l2Service("gold", members)), GOLD);
  const activating = (...profiles) => ({
    "active-global-parameters-profiles": { "global-parameters-profile": profiles },
  });
  const limit = (members) => ({ "mac-policies": { "mac-addr-limit": members } });

  test("service profile < active profile < access, and a default hides none of them", async () => {
    const accesses = [{ id: "a", service: { mtu: 9000, ...limit({ action: "ietf-l2vpn-ntw:drop" }) } }, { id: "b" }];
    const [node] = await gold({
      profile: { "svc-mtu": 1500, "ce-vlan-preservation": true, ...limit({ "limit-number": 100 }) },
      nodes: [l2Node("pe1", PE1, { ...activating({ "profile-id": "main", "svc-mtu": 1600 }), accesses })],
    });
    expect(node.parameters).toEqual({
      "svc-mtu": 1600,
      "ce-vlan-preservation": true,
      ...limit({ "limit-number": 100 }),
    });
    expect(node.origins).toEqual({
      "svc-mtu": ACTIVE,
      "ce-vlan-preservation": PROFILE,
      "mac-policies/mac-addr-limit/limit-number": PROFILE,
    });

    const [a, b] = node.accesses;
    expect(a.service).toEqual({
      mtu: 9000,
      ...limit({ "limit-number": 100, "time-interval": 300, action: "ietf-l2vpn-ntw:drop" }),
    });
    expect(a.origins).toMatchObject({
      "service/mtu": accessPath(GOLD, "pe1", "a"),
      "service/mac-policies/mac-addr-limit/limit-number": PROFILE,
      "service/mac-policies/mac-addr-limit/time-interval": "default",
    });
    expect(a.parameters).toMatchObject({ "svc-mtu": 9000, "ce-vlan-preservation": true });
    expect([b.service.mtu, b.origins["service/mtu"]]).toEqual([1600, ACTIVE]);
  });

  test("bgp-auto-discovery wins over the profile, for the RD and the RTs separately", async () => {
    const nodes = await gold({
      "bgp-ad-enabled": true,
      profile: { "rd-suffix": 7, "vpn-target": targets("0:64500:1") },
      nodes: [
        l2Node("pe1", PE1, { "bgp-auto-discovery": { rd: "0:64500:99" } }),
        l2Node("pe2", PE2, { "bgp-auto-discovery": { "vpn-target": targets("0:64500:2", "import") } }),
        l2Node("pe3", "lisbon", { "router-id": PE3 }),
        l2Node("pe4", "porto"),
      ],
    });
    expect(nodes.map((node) => [node.rd, node["import-targets"], node["export-targets"]])).toEqual([
      ["0:64500:99", ["0:64500:1"], ["0:64500:1"]],
      [`1:${PE2}:7`, ["0:64500:2"], []],
      [`1:${PE3}:7`, ["0:64500:1"], ["0:64500:1"]],
      ["0:64500:7", ["0:64500:1"], ["0:64500:1"]],
    ]);
    expect(nodes[0].parameters).not.toHaveProperty("rd-suffix");
    expect(nodes[0].origins.rd).toBe(`${nodePath(GOLD, "pe1")}/bgp-auto-discovery`);
    expect(nodes[1].parameters["vpn-target"]).toEqual(targets("0:64500:2", "import"));
  });

  test("an access is under the profile that it names, else under the first", async () => {
    const profiles = [1500, 9000].map((mtu) => ({ "profile-id": `mtu-${mtu}`, "svc-mtu": mtu }));
    const accesses = [{ id: "a", "active-vpn-node-profile": "mtu-9000" }, { id: "b" }];
    const [node, bare] = await gold({
      "global-parameters-profiles": { "global-parameters-profile": profiles },
      nodes: [
        l2Node("pe1", PE1, { ...activating({ "profile-id": "mtu-1500" }, { "profile-id": "mtu-9000" }), accesses }),
        { "vpn-node-id": "pe2" },
      ],
    });
    expect(node.instances.map(({ parameters }) => parameters["svc-mtu"])).toEqual([1500, 9000]);
    expect(node.accesses.map(({ service }) => service.mtu)).toEqual([9000, 1500]);
    expect(bare).toMatchObject({ "profile-id": null, role: "any-to-any-role", rd: null, accesses: [] });
    expect(bare.parameters).toEqual({});
  });
});

describe("L3NM", () => {
  const PROFILE = `${BLUE}/vpn-instance-profiles/vpn-instance-profile=main`;
  const ACTIVE = `${nodePath(BLUE, "pe1")}/active-vpn-instance-profiles/vpn-instance-profile=main`;
  const LIMIT = "maximum-routes=ietf-vpn-common%3Aany-routing/maximum-routes";
  const carried = async (profile, node) =>
    (await servicesOf(l3Document(l3Service("blue", { profile, nodes: [l3Node("pe1", PE1, node)] })), BLUE))[0];
  const families = (...entries) => ({ "address-family": entries });

  test("lists merge by key", async () => {
    const node = await carried(
      families(family("ipv4", { targets: targets("0:64500:1"), limit: 100 }), family("ipv6", { limit: 60 })),
      { active: families(family("ipv4", { targets: [{ ...targets("0:64500:2", "import")[0], id: 2 }], limit: 10 })) },
    );
    const limits = node.parameters["address-family"].map((entry) => entry["maximum-routes"][0]["maximum-routes"]);
    expect(limits).toEqual([10, 60]);
    expect([node["import-targets"], node["export-targets"]]).toEqual([["0:64500:1", "0:64500:2"], ["0:64500:1"]]);
    expect(node.origins).toMatchObject({
      [`address-family=ietf-vpn-common%3Aipv4/${LIMIT}`]: ACTIVE,
      [`address-family=ietf-vpn-common%3Aipv6/${LIMIT}`]: PROFILE,
      role: "default",
    });
  });

  test("a dual-stack value wins over an IPv4 one, even from a wider level", async () => {
    const node = await carried(families(family("dual-stack", { targets: targets("0:64500:1"), limit: 100 })), {
      active: families(family("ipv4", { targets: targets("0:64500:2"), limit: 10 })),
    });
    expect(node.parameters["address-family"][1]).toEqual(family("ipv4", { targets: targets("0:64500:1"), limit: 100 }));
    expect(node["import-targets"]).toEqual(["0:64500:1"]);
    expect(node.origins[`address-family=ietf-vpn-common%3Aipv4/${LIMIT}`]).toBe(PROFILE);
  });

  test("what dual-stack does not set stays", async () => {
    const dual = { ...family("dual-stack"), "vpn-targets": { "vpn-policies": { "import-policy": "in" } } };
    const node = await carried(families(dual, family("ipv4", { targets: targets("0:64500:2"), limit: 10 })));
    expect(node["export-targets"]).toEqual(["0:64500:2"]);
    expect(node.parameters["address-family"][1]).toMatchObject({
      "vpn-targets": { "vpn-policies": { "import-policy": "in" } },
      "maximum-routes": [{ "maximum-routes": 10 }],
    });
  });

  test("the active profile's router-id and RD choice win", async () => {
    const active = { "rd-suffix": 5, "router-id": [{ "address-family": common("ipv4"), "router-id": PE3 }] };
    const node = await carried({ "rd-auto": AUTO, "local-as": 64501 }, { "router-id": PE2, "local-as": 64502, active });
    expect(node).toMatchObject({ "router-id": PE3, rd: `1:${PE3}:5`, parameters: { "local-as": 64502 } });
    expect(node.parameters).not.toHaveProperty("rd-auto");
    expect(node.origins).toMatchObject({ "router-id": ACTIVE, "rd-suffix": ACTIVE, "local-as": nodePath(BLUE, "pe1") });
  });

  test("an access inherits the multicast settings that apply to it", async () => {
    const accesses = [
      { id: "router", service: { multicast: { "protocol-type": "router", pim: { "dr-priority": 9 } } } },
      { id: "host", service: { multicast: { "protocol-type": "host" } } },
    ];
    const node = await carried({ multicast: { pim: { "hello-interval": 10 } } }, { accesses });
    const [router, host] = node.accesses;
    expect(node.parameters.multicast.pim).toEqual({ "hello-interval": 10, "dr-priority": 1 });
    expect(router.service.multicast.pim).toEqual({ "hello-interval": 10, "dr-priority": 9 });
    expect(router.parameters.multicast.pim).toEqual(router.service.multicast.pim);
    expect(host.service.multicast).not.toHaveProperty("pim");
  });
});

test("effective values come in pages of nodes", async () => {
  const tenant = await server.tenant();
  const nodes = [PE1, PE2, PE3].map((pe, at) => l2Node(`pe${at}`, pe));
  await tenant.load(l2Document(l2Service("gold", { nodes }), l2Service("gold-2", { nodes })));
  const first = await tenant.ok("GET", `${about("effective", GOLD)}&limit=2`);
  const second = await tenant.ok("GET", `${about("effective", GOLD)}&limit=2&cursor=${first.next}`);
  expect([first, second].map(({ services }) => services.map((node) => node["ne-id"]))).toEqual([[PE1, PE2], [PE3]]);
  expect(second.next).toBeNull();
});

test("a page ends early where a large profile would be repeated on many accesses", async () => {
  const tenant = await server.tenant();
  const accesses = Array.from({ length: 30 }, (_, at) => ({ id: `a${at}` }));
  const nodes = [PE1, PE2].map((pe, at) => l2Node(`pe${at}`, pe, { accesses }));
  await tenant.load(
    l2Document(l2Service("gold", { profile: { "vpn-policies": { "import-policy": "p".repeat(100_000) } }, nodes })),
  );
  const first = await tenant.ok("GET", about("effective", GOLD));
  const second = await tenant.ok("GET", `${about("effective", GOLD)}&cursor=${first.next}`);
  expect([first, second].map(({ services }) => services.map((node) => node["ne-id"]))).toEqual([[PE1], [PE2]]);
  expect(second.next).toBeNull();
});
