import { describe, expect, test } from "vitest";
import { verdictOf, warnedOf } from "../support/answers.js";
import { bearerDocument, circuitRef, networkDocument, onCircuit, requestDocument, sap } from "../support/circuits.js";
import { L2, SEGMENTS } from "../support/client.js";
import {
  common,
  dot1q,
  l2Access,
  l2Body,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  PE2,
  segmentDocument,
  staticIpv4,
} from "../support/intents.js";
import { about, BLUE, circuitPath, GOLD, NETWORK, nodePath, REQUESTS } from "../support/paths.js";
import { write } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const SAP = `${NETWORK}/node=${PE1}/ietf-sap-ntw:service=ietf-vpn-common%3Avpls/sap=s`;
const BEARER = "/ietf-bearer-svc:bearers/bearer=fibre%209";
const tagged = (name, vlan, members) => ({ name, "l2-connection": dot1q(vlan), ...members });
const child = (name, parent, members) => ({ name, "parent-ref": circuitRef(parent), ...members });
const vpls = (id, ...accesses) => l2Service(id, { nodes: [l2Node("pe1", PE1, { accesses })] });

const effectiveOf = async (tenant, path) =>
  (await tenant.ok("GET", about("effective", path)))["attachment-circuits"][0];

/** Whether another service could have the VLAN on the port. */
async function isFree(tenant, port, vlan) {
  const verdict = verdictOf(await tenant.post(`${L2}?dry-run=true`, l2Body(vpls("other", l2Access("a", port, vlan)))));
  expect([[200], [409, "vlan-in-use"]]).toContainEqual(verdict);
  return verdict[0] === 200;
}

describe("inheritance", () => {
  test("network profile < parent < circuit", async () => {
    const bfd = (members) => ({ oam: { bfd: members } });
    const session = (members) => ({
      "routing-protocols": { "routing-protocol": [{ id: "1", type: common("rip-routing"), rip: { timers: members } }] },
    });
    const profile = [{ "ac-profile-ref": "p", "network-ref": "core" }];
    const tenant = await server.tenantWith(
      networkDocument({
        profiles: [
          {
            name: "p",
            ...session({ "update-interval": 1, "invalid-interval": 11, "flush-interval": 21 }),
            ...bfd({ holdtime: 5 }),
          },
        ],
        circuits: [
          tagged("parent", 550, {
            description: "Not inherited",
            ...session({ "update-interval": 2, "invalid-interval": 12 }),
          }),
          child("child", "parent", { profile, ...session({ "update-interval": 3 }) }),
        ],
      }),
    );
    const circuit = await effectiveOf(tenant, circuitPath("child"));
    const timers = "routing-protocols/routing-protocol=1/rip/timers";
    expect(circuit).toMatchObject({
      ...tagged("child", 550, session({ "update-interval": 3, "invalid-interval": 12, "flush-interval": 21 })),
      origins: {
        [`${timers}/update-interval`]: circuitPath("child"),
        [`${timers}/invalid-interval`]: circuitPath("parent"),
        [`${timers}/flush-interval`]: `${NETWORK}/ietf-ac-ntw:ac-profile=p`,
      },
    });
    expect(circuit).not.toHaveProperty("description");
    expect((await tenant.ok("GET", `/v1/elements/${PE1}`))["attachment-circuits"]).toContainEqual(circuit);
  });

  test("group profile < parent < circuit", async () => {
    const tenant = await server.tenantWith(
      requestDocument(
        [
          { name: "parent", service: { mtu: 1600 }, "l2-connection": dot1q(2, "type") },
          { name: "child", "parent-ref": ["parent"], "group-profile-ref": ["p"], "l2-connection": dot1q(3, "type") },
        ],
        [{ name: "p", service: { mtu: 1500 }, "l2-connection": dot1q(1, "type"), ...staticIpv4("10.0.0.1", 30) }],
      ),
    );
    expect(await effectiveOf(tenant, `${REQUESTS}/ac=child`)).toMatchObject({
      service: { mtu: 1600 },
      "l2-connection": dot1q(3, "type"),
      ...staticIpv4("10.0.0.1", 30),
    });
  });

  test("a child with another encapsulation does not keep its parent's tag", async () => {
    const encapsulation = { "encap-type": common("untagged-int") };
    const circuits = [
      tagged("parent", 550),
      child("child", "parent", { "l2-connection": { encapsulation, "l2-termination-point": "e1" } }),
    ];
    const tenant = await server.tenantWith(networkDocument({ circuits }));
    expect((await effectiveOf(tenant, circuitPath("child")))["l2-connection"].encapsulation).toEqual(encapsulation);
    expect(await isFree(tenant, "e1", 550)).toBe(true);
  });

  test("a change to a parent or a profile is refused if it breaks a grandchild", async () => {
    const customer = staticIpv4(undefined, 0, "10.0.0.2", "ietf-ac-common");
    const tenant = await server.tenantWith({
      ...networkDocument({ circuits: [{ name: "a" }, child("b", "a"), child("c", "b", customer)] }),
      ...requestDocument(
        [
          { name: "b", "group-profile-ref": ["p"] },
          { name: "c", "parent-ref": ["b"], ...customer },
        ],
        [{ name: "p" }],
      ),
    });
    const local = staticIpv4("10.0.0.2", 30);
    for (const document of [
      networkDocument({ circuits: [{ name: "a", ...local }] }),
      requestDocument(undefined, [{ name: "p", ...local }]),
    ]) {
      const refused = await write(tenant, document);
      expect(verdictOf(refused)).toEqual([400, "customer-address"]);
      expect(refused.errors[0]["error-path"]).toMatch(/ac(=c|\[name='c'\])\//);
    }
    expect(verdictOf(await write(tenant, networkDocument({ circuits: [child("a", "c")] })))).toEqual([
      400,
      "circuit-cycle",
    ]);
  });

  test("a rollback is refused if the parent has changed since", async () => {
    const customer = (address) => child("b", "a", staticIpv4(undefined, 0, address, "ietf-ac-common"));
    const tenant = await server.tenantWith(networkDocument({ circuits: [{ name: "a" }, customer("10.0.0.2")] }));
    const [{ sequence }] = await tenant.list("/v1/intents?kind=attachment-circuit&q=b");
    await tenant.load(
      networkDocument({ circuits: [{ name: "a", ...staticIpv4("10.0.0.2", 29) }, customer("10.0.0.3")] }),
    );
    const refused = await tenant.post("/v1/intents/rollback", { path: circuitPath("b"), sequence });
    expect(verdictOf(refused)).toEqual([400, "customer-address"]);
  });
});

test("a second primary is warned of when it comes later, and when the first is edited", async () => {
  const primary = (name, members) =>
    networkDocument({
      circuits: [{ name, group: [{ "group-id": "1", precedence: "ietf-ac-common:primary" }], ...members }],
    });
  const tenant = await server.tenantWith(primary("a"));
  const warnings = [];
  for (const document of [
    primary("a", { description: "Alone" }),
    primary("b"),
    primary("a", { description: "Not alone" }),
  ]) {
    const stored = await write(tenant, document);
    warnings.push([stored.status, ...warnedOf(stored)]);
  }
  expect(warnings).toEqual([[204], [204, "two-primaries"], [204, "two-primaries"]]);
});

describe("VLANs", () => {
  test("a SAP puts its circuit and that circuit's children on its port, and takes them along", async () => {
    const circuits = [
      tagged("parent", 550),
      child("same", "parent"),
      child("own", "parent", { "l2-connection": dot1q(551) }),
    ];
    const tenant = await server.tenantWith(networkDocument({ circuits }));
    const free = async (port) => [await isFree(tenant, port, 550), await isFree(tenant, port, 551)];
    expect(await free("e1")).toEqual([true, true]);
    await tenant.load(networkDocument({ saps: [sap("s", "e1", "parent")] }));
    expect(await free("e1")).toEqual([false, false]);

    await tenant.load(l2Document(vpls("gold", l2Access("a", "e3", 551))));
    const move = (port) => tenant.put(`${SAP}/attachment-interface`, { "ietf-sap-ntw:attachment-interface": port });
    const refused = await move("e3");
    expect(verdictOf(refused)).toEqual([409, "vlan-in-use"]);
    expect(refused.errors[0]["error-message"]).toContain(GOLD);
    expect((await move("e2")).status).toBe(204);
    expect([await free("e1"), await free("e2")]).toEqual([
      [true, true],
      [false, false],
    ]);
    await tenant.ok("DELETE", SAP);
    expect(await free("e2")).toEqual([true, true]);
  });

  test("a parent's new VLAN is its child's, even if the child came first", async () => {
    const tenant = await server.tenant();
    const orphan = await write(
      tenant,
      networkDocument({ circuits: [child("child", "parent")], saps: [sap("s", "e1", "child")] }),
    );
    expect(warnedOf(orphan)).toEqual(["unknown-target"]);
    const retag = (vlan) => write(tenant, networkDocument({ circuits: [tagged("parent", vlan)] }));
    await retag(550);
    expect(await isFree(tenant, "e1", 550)).toBe(false);
    await retag(551);
    expect([await isFree(tenant, "e1", 550), await isFree(tenant, "e1", 551)]).toEqual([true, false]);
    await tenant.load(l2Document(vpls("gold", l2Access("a", "e1", 552))));
    expect(verdictOf(await retag(552))).toEqual([409, "vlan-in-use"]);
  });

  test("an access is one holder with its circuit's family, for as long as that is one family", async () => {
    const tenant = await server.tenantWith({
      ...networkDocument({
        circuits: [tagged("parent", 550), child("child", "parent")],
        saps: [sap("s", "e1", "parent")],
      }),
      ...l2Document(vpls("gold", l2Access("a", "e1", 550, onCircuit("child")))),
    });
    expect(verdictOf(await tenant.delete(`${circuitPath("child")}/parent-ref`))).toEqual([409, "vlan-in-use"]);
    expect(verdictOf(await tenant.put(GOLD, l2Body(vpls("gold", l2Access("a", "e1", 550)))))).toEqual([
      409,
      "vlan-in-use",
    ]);

    await tenant.load({
      ...requestDocument([{ name: "order" }]),
      ...networkDocument({ circuits: [{ name: "parent", "svc-ref": "order" }] }),
    });
    await tenant.load(l2Document(vpls("silver", l2Access("a", "e1", 550, { "ietf-ac-glue:ac-svc-ref": "order" }))));
    expect(await isFree(tenant, "e1", 550)).toBe(false);
  });

  test("children that realise different requests still share their parent's VLAN", async () => {
    const circuits = [
      tagged("parent", 550),
      ...["east", "west"].map((name) => child(name, "parent", { "svc-ref": name })),
    ];
    const tenant = await server.tenantWith({
      ...requestDocument([{ name: "east" }, { name: "west" }]),
      ...networkDocument({ circuits, saps: [sap("s", "e1", "parent")] }),
    });
    expect(await isFree(tenant, "e1", 550)).toBe(false);
  });
});

describe("links", () => {
  const request = (name, members) => ({
    name,
    "l2-connection": { "bearer-reference": "bearer:fibre%209" },
    ...members,
  });
  const group = [{ "group-id": "g", "ethernet-segment-identifier": "es" }];
  const lag = {
    "lag-interface": { "lag-interface-id": "lag1", lacp: { "member-link-list": { "member-link": [{ name: "e7" }] } } },
  };
  const document = {
    ...bearerDocument({ name: "fibre 9" }, { name: "strand", "bearer-parent-ref": "fibre 9" }),
    ...requestDocument([request("order"), { name: "extra", "parent-ref": ["order"] }]),
    ...networkDocument({
      circuits: [tagged("parent", 550, { "svc-ref": "order" }), child("east", "parent"), child("west", "parent")],
      saps: [sap("s", "e1", "parent")],
    }),
    ...segmentDocument({ name: "es" }),
    ...l2Document(
      vpls("gold", { id: "a", ...onCircuit("east") }),
      vpls("silver", l2Access("a", "e1", 7), { id: "b", connection: lag, group }),
    ),
    ...l3Document(
      l3Service("blue", {
        nodes: [l3Node("pe2", PE2, { "vpn-network-accesses": { "ietf-ac-glue:ac-svc-ref": ["order"] } })],
      }),
    ),
  };

  test("each bearer has a reference of its own, and references show on what they name", async () => {
    const tenant = await server.tenantWith(document);
    const entryAt = async (path) => Object.values(await tenant.ok("GET", path))[0][0];
    expect(await entryAt(BEARER)).toEqual({
      name: "fibre 9",
      "bearer-reference": "bearer:fibre%209",
      "ac-svc-ref": ["order"],
      "bearer-lag-member": ["strand"],
    });
    expect((await entryAt("/ietf-bearer-svc:bearers/bearer=strand"))["bearer-reference"]).toBe("bearer:strand");
    expect((await entryAt(`${REQUESTS}/ac=order`))["child-ref"]).toEqual(["extra"]);
    await tenant.load(l2Document(vpls("bronze", { id: "a", "ietf-ac-glue:ac-svc-ref": "order" })));
    expect((await entryAt(`${REQUESTS}/ac=order`))["service-ref"]).toEqual([
      { "service-type": common("vpls"), "service-id": "bronze" },
      { "service-type": common("l3vpn"), "service-id": "blue" },
    ]);
    expect((await entryAt(circuitPath("parent")))["child-ref"]).toEqual(circuitRef(["east", "west"]));
    expect(await entryAt(`${BEARER}?content=config`)).toEqual({ name: "fibre 9" });

    await tenant.ok("DELETE", circuitPath("west"));
    expect((await entryAt(circuitPath("parent")))["child-ref"]["ac-ref"]).toEqual(["east"]);
  });

  test("what is referred to cannot be deleted, and the answer names the referrer", async () => {
    const tenant = await server.tenantWith(document);
    for (const [path, referrer] of [
      [BEARER, `${REQUESTS}/ac=order`],
      [`${REQUESTS}/ac=order`, nodePath(BLUE, "pe2")],
      [circuitPath("parent"), SAP],
      [circuitPath("east"), nodePath(GOLD, "pe1")],
    ]) {
      const { status, errors } = await tenant.delete(path);
      expect([status, errors[0]["error-message"]]).toEqual([409, expect.stringContaining(referrer)]);
    }
  });

  test("a PE carries its own circuits, and those that its VPN nodes name", async () => {
    const tenant = await server.tenantWith(document);
    const names = async (url) => (await tenant.ok("GET", url))["attachment-circuits"].map(({ name }) => name);
    expect(await names(`/v1/elements/${PE1}`)).toEqual(["east", "parent", "west"]);
    expect(await names(`/v1/elements/${PE2}`)).toEqual(["order"]);
    expect(await names(about("effective", GOLD))).toEqual(["east"]);
  });

  test("riders of a bearer, a circuit, a segment and a port", async () => {
    const tenant = await server.tenantWith(document);
    const riders = async (query) =>
      (await tenant.list(`/v1/intents/riders?${new URLSearchParams({ ...query, limit: 1 })}`)).map(
        (rider) => rider["vpn-id"],
      );
    expect(await riders({ path: BEARER })).toEqual(["gold", "blue"]);
    expect(await riders({ path: circuitPath("parent") })).toEqual(["gold", "blue"]);
    expect(await riders({ path: circuitPath("west") })).toEqual([]);
    expect(await riders({ path: `${SEGMENTS}/ethernet-segment=es` })).toEqual(["silver"]);
    expect(await riders({ element: PE1, interface: "e1" })).toEqual(["gold", "silver", "blue"]);
    expect(await riders({ element: PE1, interface: "e7" })).toEqual(["silver"]);
    expect(await riders({ element: PE2, interface: "e1" })).toEqual([]);
    expect(await tenant.list(about("riders", circuitPath("east")))).toEqual([
      { kind: "l2vpn", "vpn-id": "gold", path: GOLD, nodes: [nodePath(GOLD, "pe1")] },
    ]);
    expect((await tenant.get(`/v1/intents/riders?element=${PE1}`)).status).toBe(400);
  });

  test("a bearer that a group profile names carries the profile's circuits", async () => {
    const tenant = await server.tenantWith({
      ...bearerDocument({ name: "fibre 9" }),
      ...requestDocument([{ name: "order", "group-profile-ref": ["p"] }], [request("p")]),
      ...l2Document(vpls("gold", { id: "a", "ietf-ac-glue:ac-svc-ref": "order" })),
    });
    expect(await tenant.list(about("riders", BEARER))).toMatchObject([{ "vpn-id": "gold" }]);
  });
});

test.for(["ietf-ac-ntw:ac", "ac"])(
  "a circuit under its SAP as %s, as in the drafts, is told where each part went",
  async (member) => {
    const tenant = await server.tenant();
    const drafted = { "sap-id": "s", [member]: [tagged("ac-1", 550, { "ac-svc-ref": "order" })] };
    const { status, errors } = await write(tenant, networkDocument({ saps: [drafted] }));
    expect(status).toBe(400);
    expect(errors[0]["error-message"]).toMatch(/RFC 9835.*under the node.*"ac-ref"/);
  },
);
