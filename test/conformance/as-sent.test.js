// The RFCs' figures as printed, and bodies as people send them: the outcomes of ../shared/examples/README.md.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectRefusal, repairsOf } from "../support/answers.js";
import { L2, L3, STRICT } from "../support/client.js";
import { valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { libyang, SHARED, sharedExample } from "./libyang.js";

const server = useServer();
const bytesOf = (name) => readFileSync(join(SHARED, `examples/${name}.json`));
const l2Figure = (number) => bytesOf(`as-printed/rfc9291-fig${number}`);
const l3Figure = (number) => bytesOf(`as-printed/rfc9182-fig${number}`);
const messagesOf = ({ errors }) => errors.map((error) => error["error-message"]).join("\n");
const SERVICE = `${L3}/vpn-service=4G`;
const NODE = `${SERVICE}/vpn-nodes/vpn-node=44`;

async function expectValidStore(tenant) {
  const data = await valueAt(tenant, "?content=config");
  expect(data).not.toEqual({});
  expect(libyang(data, { own: true }).errors).toEqual([]);
}

async function withFigures32And33() {
  const tenant = await server.tenant();
  await tenant.ok("POST", L3, l3Figure(32));
  await tenant.ok("POST", SERVICE, l3Figure(33));
  return tenant;
}

test.each([[[24]], [[30, 31]], [[33, 34]], [[37]]])("RFC 9291, Figures %j are stored", async (numbers) => {
  for (const method of ["POST", "PATCH"]) {
    const tenant = await server.tenant();
    for (const number of numbers) await tenant.ok(method, "", l2Figure(number));
    await expectValidStore(tenant);
  }
});

test.each([31, 34])("RFC 9291, Figure %i needs its segment", async (number) =>
  expectRefusal(await (await server.tenant()).post("", l2Figure(number)), 409, "data-missing", "ethernet-segment=esi"),
);

test("RFC 9291, Figure 26 is refused with the three identities that would do", async () => {
  const response = await (await server.tenant()).post("", l2Figure(26));
  expectRefusal(response, 400, "invalid-value", /"ethernet" is not a valid t-ldp-pw-type/);
  for (const name of ["vpws-type", "vpls-type", "hvpls"]) expect(messagesOf(response)).toContain(name);
});

test("RFC 9291, Figure 28 is stored once its QoS profile is where the message says", async () => {
  const tenant = await server.tenant();
  const error = expectRefusal(await tenant.post("", l2Figure(28)), 409, "data-missing", "QoS_Profile_A");
  const [, place] = /at (\/\S+),/.exec(error["error-message"]);
  await tenant.ok("PUT", place, { "ietf-l2vpn-ntw:qos-profile-identifier": [{ id: "QoS_Profile_A" }] });
  await tenant.ok("PATCH", "", l2Figure(28));
  await expectValidStore(tenant);
});

test("RFC 9182, Figures 32, 33 and 35 are stored in turn", async () => {
  const tenant = await withFigures32And33();
  await tenant.ok("POST", NODE, l3Figure(35));
  expect(await valueAt(tenant, `${SERVICE}/vpn-service-topology`)).toBe("ietf-vpn-common:custom");
  expect(await valueAt(tenant, `${SERVICE}/vpn-instance-profiles/vpn-instance-profile=simple-profile/rd`)).toBe(
    "2:65550:1",
  );
  await expectValidStore(tenant);
});

test.each([
  [34, NODE],
  [40, `${NODE}/vpn-network-accesses`],
])("RFC 9182, Figure %i is refused for a case that is written as a node, among other faults", async (number, path) => {
  const response = await (await withFigures32And33()).post(path, l3Figure(number));
  expect([response.status, response.errors.length > 1]).toEqual([400, true]);
  expect(messagesOf(response)).toMatch(/"static-addresses".*a case, not a node/);
});

test.each([
  [36, L3, /"ietf-vpn-common:any".*Did you mean "ietf-vpn-common:any-routing"/],
  [39, `${SERVICE}/vpn-nodes`, /"65536:31050202".*an RD looks like 0:65000:100/],
])("RFC 9182, Figure %i is refused", async (number, path, message) =>
  expectRefusal(await (await withFigures32And33()).post(path, l3Figure(number)), 400, "invalid-value", message),
);

// The README expects a refusal, but the module types group-address as inet:ip-prefix, and libyang accepts the figure.
test("RFC 9182, Figure 38 is stored", async () => {
  expect(
    libyang({ "ietf-l3vpn-ntw:l3vpn-ntw": { "vpn-services": Object.values(JSON.parse(l3Figure(38)))[0] } }).valid,
  ).toBe(true);
  expect((await (await server.tenant()).post(L3, l3Figure(38))).status).toBe(201);
});

test("export-with-nulls is stored without its nulls and empty members", async () => {
  const tenant = await server.tenant();
  expect((await tenant.post(L2, bytesOf("as-sent/export-with-nulls"), STRICT)).status).toBe(400);
  expect(repairsOf(await tenant.post(L2, bytesOf("as-sent/export-with-nulls")))).toHaveLength(5);
  const isNothing = (value) => value === null || ["{}", "[]"].includes(JSON.stringify(value));
  const expected = JSON.parse(bytesOf("as-sent/export-with-nulls"), (_, value) =>
    isNothing(value) ? undefined : value,
  );
  expect(await tenant.ok("GET", `${L2}/vpn-service=metro%2012`)).toEqual(expected);
});

test("typed-by-hand is stored in canonical form", async () => {
  const tenant = await server.tenant();
  await tenant.ok("POST", L2, bytesOf("as-sent/typed-by-hand"));
  const profile = {
    rd: "0:64500:7001",
    "svc-mtu": 9100,
    "vpn-target": [{ "route-targets": [{ "route-target": "2:4200000001:9" }] }],
  };
  expect(await valueAt(tenant, `${L2}/vpn-service=7001`)).toMatchObject([
    { "vpn-id": "7001", "global-parameters-profiles": { "global-parameters-profile": [profile] } },
  ]);
  await expectValidStore(tenant);
});

test("vendor-augment is refused by its module's name, or kept unchanged", async () => {
  const body = sharedExample("as-sent/vendor-augment");
  expectRefusal(await (await server.tenant()).post(L2, body), 400, "unknown-namespace", "example-vendor-l2vpn");
  const tenant = await server.tenant({ "foreign-data": "keep" });
  await tenant.ok("POST", L2, body);
  expect(await tenant.ok("GET", `${L2}/vpn-service=campus`)).toEqual(body);
});
