import { expect, test } from "vitest";
import { verdictOf, warnedOf } from "../support/answers.js";
import { L2, L3 } from "../support/client.js";
import {
  AUTO,
  common,
  l2Body,
  l2Document,
  l2Node,
  l2Service,
  l3Body,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  PE2,
  pseudowires,
  staticIpv4,
  targets,
} from "../support/intents.js";
import { about, accessPath, BLUE, GOLD, nodePath } from "../support/paths.js";
import { yangPatch } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const ACCESS = accessPath(BLUE, "pe1", "a");
const IPV4 = `${ACCESS}/ip-connection/ipv4`;
const access = (customer, id = "a") => ({ id, ...staticIpv4("10.0.0.1", 29, customer) });
const blue = (customer) => l3Service("blue", { nodes: [l3Node("pe1", PE1, { accesses: [access(customer)] })] });
const localAddress = { "ietf-l3vpn-ntw:local-address": "10.0.0.2" };

test.for([
  ["PUT of the datastore", (tenant) => tenant.put("", { "ietf-restconf:data": l3Document(blue("10.0.0.1")) })],
  ["POST of a service", (tenant) => tenant.post(L3, l3Body({ ...blue("10.0.0.1"), "vpn-id": "red" }))],
  ["PUT of a service", (tenant) => tenant.put(BLUE, l3Body(blue("10.0.0.1")))],
  ["PATCH of a service", (tenant) => tenant.patch(BLUE, l3Body(blue("10.0.0.1")))],
  [
    "POST of an access",
    (tenant) =>
      tenant.post(`${nodePath(BLUE, "pe1")}/vpn-network-accesses`, {
        "ietf-l3vpn-ntw:vpn-network-access": [access("10.0.0.1", "b")],
      }),
  ],
  ["PUT of the other leaf", (tenant) => tenant.put(`${IPV4}/local-address`, localAddress)],
  ["a dry run", (tenant) => tenant.put(`${IPV4}/local-address?dry-run=true`, localAddress)],
  [
    "XML",
    (tenant) =>
      tenant.put(
        `${IPV4}/local-address`,
        '<local-address xmlns="urn:ietf:params:xml:ns:yang:ietf-l3vpn-ntw">10.0.0.2</local-address>',
        { "content-type": "application/yang-data+xml" },
      ),
  ],
  [
    "a YANG Patch",
    (tenant) => yangPatch(tenant, [{ operation: "merge", target: "/local-address", value: localAddress }], IPV4),
  ],
])("an error refuses %s", async ([, attempt]) => {
  const tenant = await server.tenant();
  await tenant.load(l3Document(blue("10.0.0.2")));
  const { status, text } = await attempt(tenant);
  expect([status, text]).toEqual([400, expect.stringContaining("is the PE's own address")]);
  expect(await tenant.ok("GET", "?content=config")).toEqual({ "ietf-restconf:data": l3Document(blue("10.0.0.2")) });
});

test("an error refuses an import", async () => {
  const [source, target] = [await server.tenant(), await server.tenant()];
  await source.load(l3Document(blue("10.0.0.2")));
  const text = JSON.stringify({ items: (await source.list("/v1/export")).filter(({ type }) => type === "record") });
  const refused = await target.post("/v1/import", text.replace("10.0.0.2", "10.0.0.1"));
  expect(verdictOf(refused)).toEqual([400, "customer-address"]);
  expect(await target.list("/v1/intents")).toEqual([]);
});

test("only the result of a YANG Patch is judged", async () => {
  const tenant = await server.tenant();
  await tenant.load(l3Document(blue("10.0.0.2")));
  const swapped = await yangPatch(
    tenant,
    [
      { operation: "merge", target: "/local-address", value: localAddress },
      {
        operation: "merge",
        target: "/address=1/customer-address",
        value: { "ietf-l3vpn-ntw:customer-address": "10.0.0.1" },
      },
    ],
    IPV4,
  );
  expect(swapped.status).toBe(200);
});

test("a change to a service is refused if it breaks a node that the request does not mention", async () => {
  const tenant = await server.tenant();
  await tenant.load(l2Document(l2Service("gold", { nodes: [l2Node("pe1", PE1, pseudowires([PE2, "1"]))] })));
  const bgp = await tenant.put(`${GOLD}/signaling-type`, { "ietf-l2vpn-ntw:signaling-type": common("bgp-signaling") });
  const evpn = await tenant.patch(GOLD, l2Body({ "vpn-id": "gold", "vpn-type": common("mpls-evpn") }));
  for (const refused of [bgp, evpn]) {
    expect(verdictOf(refused)).toEqual([400, "signaling-option"]);
    expect(refused.errors[0]["error-path"]).toContain("pe1");
  }
});

test("an L3NM profile is the service's own, whichever services have one of that name", async () => {
  const tenant = await server.tenant();
  await tenant.load(l3Document(blue("10.0.0.2"), l3Service("red", { profile: { "profile-id": "theirs" } })));
  const activate = (id) =>
    tenant.post(`${nodePath(BLUE, "pe1")}/active-vpn-instance-profiles`, {
      "ietf-l3vpn-ntw:vpn-instance-profile": [{ "profile-id": id }],
    });
  expect(verdictOf(await activate("theirs"))).toEqual([400, "own-profile"]);
  expect(verdictOf(await activate("nobody's"))).toEqual([409, "instance-required"]);

  await tenant.load(l3Document(l3Service("green")));
  await tenant.ok("PUT", `${ACCESS}/vpn-instance-profile`, { "ietf-l3vpn-ntw:vpn-instance-profile": "main" });
  for (const list of [`${BLUE}/vpn-instance-profiles`, `${nodePath(BLUE, "pe1")}/active-vpn-instance-profiles`])
    expect(verdictOf(await tenant.delete(`${list}/vpn-instance-profile=main`))).toEqual([409, "instance-required"]);
});

test("a write of one node, and the list of warnings, see the whole service", async () => {
  const tenant = await server.tenant();
  await tenant.load(l2Document(l2Service("gold", { profile: { "svc-mtu": 1500 }, nodes: [l2Node("pe1", PE1)] })));
  const added = await tenant.post(`${GOLD}/vpn-nodes`, {
    "ietf-l2vpn-ntw:vpn-node": [l2Node("pe2", undefined, { accesses: [{ id: "a", service: { mtu: 9000 } }] })],
  });
  expect([added.status, warnedOf(added)]).toEqual([201, ["no-ne-id", "mtu-mismatch"]]);

  const first = await tenant.ok("GET", `${about("warnings", GOLD)}&limit=1`);
  expect(first.items).toHaveLength(1);
  const all = await tenant.list(`${about("warnings", GOLD)}&limit=1`);
  expect(all.map(({ rule }) => rule)).toEqual(["no-ne-id", "mtu-mismatch"]);
  expect(await tenant.list("/v1/events")).toHaveLength(2);
});

test("a route target in two services names the other one, from both sides", async () => {
  const tenant = await server.tenant();
  const profile = { "rd-auto": AUTO, "vpn-target": targets("0:64500:7") };
  await tenant.load(l2Document(l2Service("gold", { profile })));
  const second = await tenant.post(L2, l2Body(l2Service("silver", { profile })));
  expect(second.headers.get("wirebook-warning")).toMatch(/^route-target-shared; message=".*vpn-service=gold/);
  const [warning] = await (await tenant.as("reader")).list(about("warnings", GOLD));
  expect(warning.message).toContain("vpn-service=silver");
});

test.for(["warnings", "effective", "riders"])("%s wants the path of an intent that exists", async (route) => {
  const [tenant, stranger] = [await server.tenant(), await server.tenant()];
  await tenant.load(l3Document(blue("10.0.0.2")));
  expect((await tenant.get(about(route, `${server.url}/restconf/data${BLUE}/`))).status).toBe(200);
  expect((await tenant.get(about(route, GOLD))).status).toBe(404);
  expect((await stranger.get(about(route, BLUE))).status).toBe(404);
  const within = await tenant.get(about(route, ACCESS));
  expect([within.status, within.body.detail]).toEqual([400, expect.stringContaining(`It lies within ${BLUE}.`)]);
  for (const path of [L3, "/nonsense", "/", "%"]) expect((await tenant.get(about(route, path))).status).toBe(400);
});
