// What the RFCs' own examples come to, and libyang's verdict on what Wirebook adds to them.
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { common, l2Document, l2Node, l2Service, PE1, PE3, pseudowires } from "../support/intents.js";
import { about, accessPath, GOLD, nodePath } from "../support/paths.js";
import { elementOf } from "../support/requests.js";
import { example, useServer } from "../support/server.js";
import { BOTH, IGMP, iptv, learned, MLD, report, SNOOPING, signaled } from "../support/snooping.js";
import { libyang, libyangEach, sharedExample, VALID_EXAMPLES } from "./libyang.js";

const server = useServer();

test("RFC 9182 A.3 gives PE1 to PE4 the route limits 10, 100, 1000 and 1000", async () => {
  const tenant = await server.tenantWith(sharedExample("valid/l3-override"));
  const limits = [];
  for (const pe of ["pe1", "pe2", "pe3", "pe4"]) {
    const [{ parameters }] = (await elementOf(tenant, pe)).services;
    limits.push(parameters["address-family"][0]["maximum-routes"][0]["maximum-routes"]);
  }
  expect(limits).toEqual([10, 100, 1000, 1000]);
});

test("RFC 9291 A.1 gives PE3 the RD 1:198.51.100.3:1", async () => {
  const tenant = await server.tenantWith(sharedExample("valid/l2-bgp-vpls"));
  expect((await elementOf(tenant, "198.51.100.3")).services).toMatchObject([
    {
      rd: "1:198.51.100.3:1",
      "import-targets": ["0:65535:1"],
      "export-targets": ["0:65535:1"],
      parameters: { "svc-mtu": 1518 },
    },
  ]);
});

test("the children in ac-ntw-parent show VLAN 550", async () => {
  const tenant = await server.tenantWith(sharedExample("valid/ac-ntw-parent"));
  const circuits = (await elementOf(tenant, "example:pe2"))["attachment-circuits"];
  expect(circuits.map((circuit) => [circuit.name, circuit["l2-connection"].encapsulation.dot1q["cvlan-id"]])).toEqual([
    ["ac-1", 550],
    ["ac-1-to-ce2", 550],
    ["ac-1-to-ce5", 550],
  ]);
});

test.for(VALID_EXAMPLES)("every intent of %s has effective values, warnings and riders", async (name) => {
  const tenant = await server.tenantWith(sharedExample(`valid/${name}`));
  const intents = await tenant.list("/v1/intents");
  expect(intents).not.toEqual([]);
  for (const { path } of intents) {
    for (const route of ["effective", "warnings", "riders"])
      expect([route, path, (await tenant.get(about(route, path))).status]).toEqual([route, path, 200]);
  }
});

test("libyang accepts our examples, as written and as they read back with their state", async () => {
  const files = readdirSync(new URL("../../examples/", import.meta.url)).filter((file) => file.endsWith(".json"));
  const documents = files.map((file) => example(file.slice(0, -5)));
  expect(libyangEach(documents).map(({ errors }) => errors)).toEqual(files.map(() => []));

  const tenant = await server.tenantWith(l2Document(iptv));
  await tenant.ok("PUT", SNOOPING, BOTH);
  for (const document of documents) await tenant.load(document);
  const read = {};
  for (const member of new Set(documents.flatMap(Object.keys)))
    Object.assign(read, await tenant.ok("GET", `/${member}`));
  expect(JSON.stringify(read)).toMatch(/"learned".*"child-ref"|"child-ref".*"learned"/);
  expect(libyang(read, { own: true, state: true }).errors).toEqual([]);
});

describe("libyang accepts rendered snooping", () => {
  const judge = async (tenant, url, options) => {
    const rendered = await tenant.ok("GET", url);
    expect(rendered).toHaveProperty(["ietf-routing:routing"]);
    return libyang(rendered, { device: true, ...options });
  };
  const ACCEPTED = { valid: true, errors: [] };

  test("with static mrouters and groups on accesses and pseudowires, and would notice a dangling one", async () => {
    const tenant = await server.tenantWith(l2Document(iptv));
    expect(await judge(tenant, SNOOPING)).toMatchObject(ACCEPTED);
    const { "ietf-pseudowires:pseudowires": _, ...rest } = await tenant.ok("GET", SNOOPING);
    expect(libyang(rest, { device: true }).valid).toBe(false);
  });

  test("with static and learned entries on pseudowires that BGP signals", async () => {
    const tenant = await server.tenantWith(l2Document(signaled));
    await tenant.ok("PUT", SNOOPING, report({ "gold-igmp": learned("233.252.0.9", "e1.10", "lsi.1048576") }));
    expect(await judge(tenant, SNOOPING, { state: true })).toMatchObject(ACCEPTED);
    expect(await judge(tenant, `${SNOOPING}?content=config`)).toMatchObject(ACCEPTED);
  });

  test("with learned state, and after what that named is removed", async () => {
    const tenant = await server.tenantWith(l2Document(iptv));
    expect(libyang(BOTH, { device: true, state: true })).toMatchObject(ACCEPTED);
    await tenant.ok("PUT", SNOOPING, BOTH);
    expect(await judge(tenant, SNOOPING, { state: true })).toMatchObject(ACCEPTED);
    expect(await judge(tenant, `${SNOOPING}?content=config`)).toMatchObject(ACCEPTED);

    await tenant.ok("DELETE", accessPath(GOLD, "pe1", "viewers"));
    await tenant.ok("DELETE", `${nodePath(GOLD, "pe1")}/signaling-option/ldp-or-l2tp/pw-peer-list=${PE3},7`);
    expect(await judge(tenant, SNOOPING, { state: true })).toMatchObject(ACCEPTED);
    expect((await tenant.get(SNOOPING)).text).not.toMatch(/"e2"|192\.0\.2\.3/);
  });

  test("of every multipoint type and signalling, with every setting", async () => {
    const settings = {
      enabled: true,
      "forwarding-table-type": "mac",
      "explicit-tracking": true,
      "lite-exclude-filter": [null],
      "send-query": true,
      "fast-leave": [null],
      "last-member-query-interval": 10230,
      "query-interval": 60,
      "query-max-response-time": 50,
      "require-router-alert": true,
      "robustness-variable": 7,
    };
    const qinq = { encapsulation: { "encap-type": common("qinq"), qinq: { "svlan-id": 5, "cvlan-id": 6 } } };
    const service = (id, type, signaling, node) =>
      l2Service(id, {
        "vpn-type": type && common(type),
        "signaling-type": signaling && common(signaling),
        [IGMP]: { ...settings, "igmp-version": 1, "querier-source": PE1 },
        [MLD]: { ...settings, "mld-version": 1, "querier-source": "fe80::1" },
        nodes: [l2Node("pe1", PE1, { accesses: [{ id: "a", "interface-id": id, connection: qinq }], ...node })],
      });
    const tenant = await server.tenantWith(
      l2Document(
        ...["pbb-evpn", "mpls-evpn", "vxlan-evpn"].map((type) => service(type, type)),
        ...["bgp-signaling", "l2tp-signaling"].map((signaling) => service(signaling, "vpls", signaling)),
        service('it\'s "odd"', "vpls", "ldp-signaling", pseudowires(["2001:db8::2", "blue"], [PE3, "4294967296"])),
        service("untyped", undefined, undefined, { accesses: undefined }),
      ),
    );
    expect(await judge(tenant, SNOOPING)).toMatchObject(ACCEPTED);
  });

  test("of our example", async () => {
    const tenant = await server.tenantWith(example("snooping"));
    for (const pe of ["192.0.2.11", "192.0.2.12"])
      expect(await judge(tenant, `/v1/elements/${pe}/snooping`)).toMatchObject(ACCEPTED);
  });
});
