import { describe, expect, test } from "vitest";
import { stored, warnedOf } from "../support/answers.js";
import { costOf } from "../support/client.js";
import {
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  nodeBody,
  PE1,
  PE2,
  staticIpv4,
} from "../support/intents.js";
import { evpn, homed, on, putPes, segmentOn, site, tenantIn } from "../support/network.js";
import { accessPath, BLUE, GOLD, l2Path, nodePath } from "../support/paths.js";
import { useServer } from "../support/server.js";

const server = useServer();
const times = (count, make) => Array.from({ length: count }, (_, at) => make(String(at).padStart(4, "0"), at));
const pathsIn = (warnings) => warnings.map(({ path }) => path);

describe("GET /v1/warnings", () => {
  test("gives each warning once at any page size, and filters by rule", async () => {
    const services = times(3, (id) => l2Service(id, { nodes: [l2Node("a"), l2Node("b"), l2Node("c", PE2)] }));
    const tenant = await tenantIn(server, { pes: { [PE1]: {} }, before: [l2Document(...services)] });
    const all = await tenant.list("/v1/warnings");
    const expected = (id) =>
      [
        ["no-ne-id", "a"],
        ["no-ne-id", "b"],
        ["unknown-pe", "c"],
      ].map(([rule, node]) => ({ rule, path: nodePath(l2Path(id), node), message: expect.any(String) }));
    expect(all).toEqual(times(3, expected).flat());
    for (const limit of [1, 2, 4, 9]) {
      expect((await tenant.ok("GET", `/v1/warnings?limit=${limit}`)).items).toHaveLength(limit);
      expect(await tenant.list(`/v1/warnings?limit=${limit}`)).toEqual(all);
    }
    const reader = await tenant.as("reader");
    expect(await reader.list("/v1/warnings?rule=unknown-pe&limit=2")).toEqual(
      all.filter(({ rule }) => rule === "unknown-pe"),
    );
    expect(await (await server.tenant()).list("/v1/warnings")).toEqual([]);
  });

  test("refuses an unknown rule and a false cursor", async () => {
    const tenant = await server.tenant();
    const misspelt = await tenant.get("/v1/warnings?rule=no-neid");
    expect([misspelt.status, misspelt.body.detail]).toEqual([400, expect.stringContaining("Did you mean no-ne-id?")]);
    expect((await tenant.get("/v1/warnings?cursor=x")).status).toBe(400);
  });

  test("follows the inventory and other intents, with no write of the intent", async () => {
    const tenant = await server.tenantWith(site("gold", on("ge1")));
    const rules = async () =>
      (await tenant.list("/v1/warnings")).filter(({ path }) => path.startsWith(GOLD)).map(({ rule }) => rule);
    await putPes(tenant, { [PE1]: { ports: [{ name: "ge2" }] } });
    expect(await rules()).toEqual(["unknown-port"]);
    await putPes(tenant, { [PE1]: { ports: [{ name: "ge1" }] } });
    await tenant.load(site("silver", on("ge1", 10)));
    expect(await rules()).toEqual(["whole-port-shared"]);
    await stored(tenant.delete(l2Path("silver")));
    expect(await rules()).toEqual([]);
  });

  test("ends a page that has found nothing, with a cursor that leads on", async () => {
    const tenant = await server.tenant();
    // One request reviews 12,000 records.
    for (const batch of ["a", "b", "c", "d"])
      await tenant.load(l2Document(...times(3001, (id) => l2Service(batch + id))));
    await tenant.load(l2Document(l2Service("z", { nodes: [l2Node("a")] })));
    expect(await tenant.ok("GET", "/v1/warnings")).toEqual({ items: [], next: expect.any(String) });
    expect(pathsIn(await tenant.list("/v1/warnings"))).toEqual([nodePath(l2Path("z"), "a")]);
  });

  test("lists a service's warnings once, although its nodes fill several pages", async () => {
    const tenant = await server.tenantWith(
      l2Document(l2Service("gold", { nodes: times(450, (id) => l2Node(id)) })),
      site("tin", on("ge1", 1), { node: { "ne-id": undefined } }),
    );
    expect(pathsIn(await tenant.list("/v1/warnings?limit=200"))).toEqual([
      ...times(450, (id) => nodePath(GOLD, id)),
      nodePath(l2Path("tin"), "pe1"),
    ]);
  });
});

describe("an edit of one node is compared with the others:", () => {
  test("a VLAN on an all-active segment", async () => {
    const tenant = await server.tenantWith(segmentOn(["ae1", "ae1"]), evpn([homed("ae1", 10), homed("ae1", 10)]));
    const setVlan = (vlan) =>
      tenant.put(`${accessPath(GOLD, "pe2", "a")}/connection/encapsulation/dot1q/cvlan-id`, {
        "ietf-l2vpn-ntw:cvlan-id": vlan,
      });
    expect(warnedOf(await stored(setVlan(11)))).toEqual(["segment-vlan-missing", "segment-vlan-missing"]);
    expect(warnedOf(await stored(setVlan(10)))).toEqual([]);
    expect(warnedOf(await stored(tenant.delete(nodePath(GOLD, "pe2"))))).toEqual(["segment-vlan-missing"]);
  });

  test("the address of a new site", async () => {
    const node = (id, address) => l3Node(id, id, { accesses: [{ id: "a", ...staticIpv4(address, 30) }] });
    const tenant = await server.tenantWith(l3Document(l3Service("blue", { nodes: [node("a", "10.0.0.1")] })));
    const add = (address) =>
      stored(tenant.put(nodePath(BLUE, "b"), { "ietf-l3vpn-ntw:vpn-node": [node("b", address)] }));
    expect(warnedOf(await add("10.0.0.1"))).toContain("duplicate-address");
    expect(warnedOf(await add("10.0.0.5"))).not.toContain("duplicate-address");
  });
});

test("a description costs the same among 5 nodes and 150, whatever the tenant refuses", async () => {
  async function costs(count, refuse) {
    const nodes = times(count, (id, at) => l2Node(id, `10.0.0.${at}`, { accesses: [{ id: "a", ...on("ge1", 10) }] }));
    const tenant = await tenantIn(server, {
      pes: { "10.0.0.1": {} },
      before: [l2Document(l2Service("gold", { nodes }))],
    });
    await tenant.ok("PATCH", "/v1/tenant", { refuse });
    const path = nodePath(GOLD, "0001");
    const described = await stored(tenant.patch(path, nodeBody({ "vpn-node-id": "0001", description: "new" })));
    const moved = await stored(tenant.patch(path, nodeBody({ "vpn-node-id": "0001", "router-id": PE1 })));
    return [described, moved].map(costOf);
  }
  const [[small], [large, moved], [refusing]] = [
    await costs(5, []),
    await costs(150, []),
    await costs(150, ["unknown-port"]),
  ];
  expect([large, refusing, small.trips]).toEqual([small, small, 3]);
  expect(moved["rows-read"]).toBeGreaterThan(150);
});
