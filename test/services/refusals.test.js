import { beforeAll, expect, test } from "vitest";
import {
  family,
  l2Access,
  l2Service,
  l3Node,
  l3Service,
  PE1,
  PE2,
  PE3,
  pe,
  pseudowires,
  targets,
} from "../support/intents.js";
import { circuitOn } from "../support/network.js";
import { lastSequence, putL2, putL3 } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { at, line, network, place, url, vpn } from "./support.js";

const server = useServer({ sweepMilliseconds: 0 });

const MODEL_WORDS = /ietf-|vpn-(node|id|network|service)|ne-id|access|profile|leaf|cvlan|interface-id/i;

let tenant;
beforeAll(async () => {
  tenant = await network(server);
  const sites = [100, 101, 102].map((vlan) => at(PE1, "ge2", { vlan, bandwidth: "300M" }));
  await place(tenant, "first", { type: "e-lan", sites: [...sites, { segment: "es", vlan: 7 }] });
  await tenant.load(circuitOn(PE2, 50));
  const circuit = { "ietf-ac-glue:ac-ntw-ref": { "ac-ref": "ac", "node-ref": PE2, "network-ref": "core" } };
  const nodes = [
    pe(1, [l2Access("a", "ge3", 9)], pseudowires([PE2, "1"])),
    pe(2, [{ id: "b", ...circuit }], pseudowires([PE1, "1"])),
  ];
  expect((await putL2(tenant, l2Service("vpls", { nodes }))).status).toBe(201);
});

async function expectRefused(id, order, status, path) {
  const before = await lastSequence(tenant);
  const answer = await tenant.put(url(id), order);
  expect([answer.status, answer.errors?.map((error) => error.path)]).toEqual([status, [path]]);
  expect(answer.text.replace("access-denied", "")).not.toMatch(MODEL_WORDS);
  expect(await lastSequence(tenant)).toBe(before);
  return answer.errors[0];
}

const SEGMENT = { element: undefined, port: undefined, segment: "es" };

test.for([
  ["a third site on a line", { type: "e-line", sites: [...line().sites, at(PE3, "ge1")] }, 400, "/sites/2"],
  ["no site", { type: "e-lan", sites: [] }, 400, "/sites"],
  ["an unknown type", line({}, {}, { type: "vpls" }), 400, "/type"],
  ["an unknown member", line({}, { speed: 1 }), 400, "/sites/1/speed"],
  ["a word for a bandwidth", line({}, { bandwidth: "fast" }), 400, "/sites/1/bandwidth"],
  ["VLAN 4095", line({}, { vlan: 4095 }), 400, "/sites/1/vlan"],
  ["one id twice", line({}, { id: "a" }), 400, "/sites/1/id"],
  ["no port", line({}, { port: undefined }), 400, "/sites/1/port"],
  ["an unknown port", line({}, { port: "ge9" }), 400, "/sites/1/port"],
  ["an unknown segment", line({}, { ...SEGMENT, segment: "x" }), 400, "/sites/1/segment"],
  ["a line within a segment", line(SEGMENT, SEGMENT), 400, "/sites/1/segment"],
  ["a role on a line", line({ role: "hub" }), 400, "/sites/0/role"],
  ["a tree with no roles", line({}, {}, { type: "e-tree" }), 400, "/sites/0/role"],
  ["only spokes", vpn({ role: "spoke" }, { role: "spoke" }), 400, "/sites/0/role"],
  ["snooping on a line", line({}, {}, { "igmp-snooping": true }), 400, "/igmp-snooping"],
  ["a tiny MTU", line({}, {}, { mtu: 9 }), 400, "/mtu"],
  ["an address on a line", line({ address: "10.0.0.1/30" }), 400, "/sites/0/address"],
  ["an address with no length", vpn({ address: "10.0.0.1" }), 400, "/sites/0/address"],
  ["a broadcast address", vpn({ address: "10.0.0.3/30" }), 400, "/sites/0/address"],
  ["a route with host bits", vpn({ routes: ["10.0.0.1/8"] }), 400, "/sites/0/routes/0"],
  ["a route of the other family", vpn({ routes: ["2001:db8::/32"] }), 400, "/sites/0/routes/0"],
  ["a VLAN that is taken", line({ port: "ge2", vlan: 100 }), 409, "/sites/0/vlan"],
  ["a VLAN that is taken on a segment", line({}, { ...SEGMENT, vlan: 7 }), 409, "/sites/1/vlan"],
  ["one VLAN twice", line({ vlan: 5 }, { element: "pe1", vlan: 5 }), 409, "/sites/1/vlan"],
  ["a port with no free VLAN", line({ port: "ge2" }), 409, "/sites/0/vlan"],
  ["a full port", line({ port: "ge2", vlan: "untagged", bandwidth: 100_000_001 }), 409, "/sites/0/bandwidth"],
])("%s is one error in the order's words", ([, order, status, path]) => expectRefused("new", order, status, path));

test("a conflict names the other service", async () => {
  const error = await expectRefused("new", line({ port: "ge2", vlan: 100 }), 409, "/sites/0/vlan");
  expect(error).toMatchObject({ rule: "vlan-in-use", holders: ["/v1/services/first"] });
});

test("what only an engineer can change safely is refused", async () => {
  const stored = await tenant.ok("GET", url("vpls"));
  const [a, b] = stored.sites;
  expect([stored.complete, b.port, b.vlan]).toEqual([false, "ge1", 50]);
  await expectRefused("vpls", { ...stored, type: "e-line" }, 409, "/type");
  await expectRefused("vpls", { ...stored, transport: "vxlan" }, 409, "/transport");
  await expectRefused("vpls", { ...stored, sites: [a, { ...b, vlan: 51 }] }, 409, "/sites/1/vlan");
  await expectRefused("vpls", { ...stored, sites: [a] }, 409, "/sites");
  await expectRefused("vpls", { ...stored, sites: [a, b, at(PE3, "ge1")] }, 409, "/sites/2/port");
  expect((await place(tenant, "vpls", { ...stored, sites: [a, b, at(PE1, "ge3")] })).sites[2].vlan).toBe(1);
});

test("a new PE gets the route targets that were chosen by hand, and a new role is refused", async () => {
  const active = { rd: "0:64500:900", "address-family": [family("ipv4", { targets: targets("0:64500:901") })] };
  const nodes = [l3Node("n", PE3, { active, accesses: [{ id: "a", "interface-id": "ge3.5" }] })];
  expect((await putL3(tenant, l3Service("manual", { nodes }))).status).toBe(201);
  const stored = await tenant.ok("GET", url("manual"));
  const withSite = (members) => ({ ...stored, sites: [...stored.sites, at(PE2, "ge3", members)] });
  await expectRefused("manual", withSite({ role: "spoke" }), 409, "/sites/0/role");
  const { sites, warnings } = await place(tenant, "manual", withSite());
  expect([sites[0], warnings]).toEqual([stored.sites[0], []]);
  expect(sites[1]).toMatchObject({ rd: expect.stringContaining(PE2), "import-targets": ["0:64500:901"] });
});

test("warnings and an empty pool are in the order's words too", async () => {
  const { warnings } = await place(tenant, "warned", line({ element: "far" }, { port: "ge2", vlan: 5 }));
  expect(warnings.map(({ rule, path }) => `${rule} ${path}`).sort()).toEqual([
    "unknown-pe /sites/0/element",
    "vlan-outside-port /sites/1/vlan",
  ]);
  expect(JSON.stringify(warnings)).not.toMatch(MODEL_WORDS);

  await tenant.ok("POST", "/v1/pools", { name: "default-vni", kind: "vni", ranges: [{ from: "1", to: "1" }] });
  await place(tenant, "tunnelled", line({}, {}, { transport: "vxlan" }));
  const { message } = await expectRefused("new", line({}, {}, { transport: "vxlan" }), 409, "");
  expect(message).toContain("VNI");
});
