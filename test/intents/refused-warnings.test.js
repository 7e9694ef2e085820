import { expect, test } from "vitest";
import { stored, verdictOf, warnedOf } from "../support/answers.js";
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
  staticIpv4,
} from "../support/intents.js";
import { committing, on, site, tenantIn } from "../support/network.js";
import { BLUE, GOLD, nodePath } from "../support/paths.js";
import { times } from "../support/repeat.js";
import { configOf, lastSequence, rollBack, write } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { FAULTS } from "./design-examples.js";
import { IN_A_NETWORK } from "./network-examples.js";

const server = useServer();
const refuse = (tenant, ...rules) => tenant.ok("PATCH", "/v1/tenant", { refuse: rules });
const pes = { [PE1]: { ports: [{ name: "ge1", speed: 1000, mtu: 1500 }] } };

/** The document with each VPN node taken down: an edit that has the rules run, and brings nothing about. */
const takenDown = (document) =>
  JSON.parse(
    JSON.stringify(document).replaceAll(
      '"vpn-node-id":',
      `"status":{"admin-status":{"status":"${common("admin-down")}"}},"vpn-node-id":`,
    ),
  );

const SCENES = [
  ...FAULTS.map(([rule, what, path, make, ...values]) => [rule, what, path, (it) => ({ write: make(it) }), ...values]),
  ...IN_A_NETWORK,
];
const ONE_FOR_EACH_RULE = [...Map.groupBy(SCENES, ([rule]) => rule).values()].map(([scene]) => scene);

test.for(ONE_FOR_EACH_RULE)("%s refuses only the write that brings it about", async ([rule, , , make, failing]) => {
  const scene = make(failing);
  const tenant = await tenantIn(server, scene);
  const send = (query = "") => (scene.remove ? tenant.delete(scene.remove + query) : write(tenant, scene.write, query));
  await refuse(tenant, rule);
  const sequence = await lastSequence(tenant);
  expect([verdictOf(await send("?dry-run=true")), verdictOf(await send())]).toEqual([
    [400, rule],
    [400, rule],
  ]);
  expect(await lastSequence(tenant)).toBe(sequence);

  await refuse(tenant);
  await stored(send());
  await refuse(tenant, rule);
  await stored(write(tenant, takenDown(await configOf(tenant))));
});

test("a warning that stands excuses no second one, and others stay warnings", async () => {
  const tenant = await tenantIn(server, { pes, before: [site("gold", on("ge2", 10))] });
  await refuse(tenant, "unknown-port");
  expect(warnedOf(await stored(write(tenant, site("gold", on("ge2", 11)))))).toEqual(["unknown-port"]);
  expect(verdictOf(await write(tenant, site("gold", on("ge3", 10))))).toEqual([400, "unknown-port"]);
  expect(verdictOf(await write(tenant, site("gold", on("ge2", 12, { id: "b" }))))).toEqual([400, "unknown-port"]);
  const other = await stored(write(tenant, site("silver", on("ge1", 10, { service: { mtu: 9000 } }))));
  expect(warnedOf(other)).toEqual(["mtu-above-port"]);
  await stored(tenant.delete(GOLD));
});

test("a service whose MTUs differ can gain and lose a node that agrees with the others", async () => {
  const node = (id, mtu) =>
    l2Node(id, id, {
      "active-global-parameters-profiles": { "global-parameters-profile": [{ "profile-id": "main", "svc-mtu": mtu }] },
    });
  const service = (...nodes) => l2Document(l2Service("gold", { nodes }));
  const tenant = await server.tenantWith(service(node("a", 1500), node("b", 1500), node("c", 9000)));
  await refuse(tenant, "mtu-mismatch");
  await stored(write(tenant, service(node("0", 1500))));
  await stored(tenant.delete(nodePath(GOLD, "a")));
  await stored(write(tenant, service(node("c", 1500))));
  expect(verdictOf(await write(tenant, service(node("c", 9000))))).toEqual([400, "mtu-mismatch"]);
});

test("of three sites with one address, any can go", async () => {
  const node = (id) => l3Node(id, id, { accesses: [{ id: "a", ...staticIpv4("10.0.0.1", 30) }] });
  const service = (...ids) => l3Document(l3Service("blue", { nodes: ids.map(node) }));
  const tenant = await server.tenantWith(service("a", "b", "c"));
  await refuse(tenant, "duplicate-address");
  await stored(tenant.delete(nodePath(BLUE, "a")));
  expect(verdictOf(await write(tenant, service("d")))).toEqual([400, "duplicate-address"]);
});

test("a rate on a full port may fall, and not rise", async () => {
  const at = (cir) => site("gold", on("ge1", 10, committing(cir)));
  const tenant = await tenantIn(server, { pes, before: [at(1500)] });
  await refuse(tenant, "port-oversubscribed");
  expect(warnedOf(await stored(write(tenant, at(1200))))).toEqual(["port-oversubscribed"]);
  expect(verdictOf(await write(tenant, at(1201)))).toEqual([400, "port-oversubscribed"]);
});

test("parallel writes do not oversubscribe a port between them", async () => {
  const tenant = await tenantIn(server, { pes });
  await refuse(tenant, "port-oversubscribed");
  const answers = await Promise.all(
    [1, 2, 3, 4, 5].map((vlan) => write(tenant, site(`s${vlan}`, on("ge1", vlan, committing(400))))),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([204, 204, 400, 400, 400]);
});

test("a rollback is refused like any write", async () => {
  const tenant = await tenantIn(server, { pes, before: [site("gold", on("ge2", 10))] });
  const sequence = await lastSequence(tenant);
  await tenant.load(site("gold", on("ge1", 10)));
  await refuse(tenant, "unknown-port");
  expect(verdictOf(await rollBack(tenant, GOLD, sequence))).toEqual([400, "unknown-port"]);
});

test("the setting takes only the names of warnings, and only from an owner", async () => {
  const tenant = await server.tenant({ refuse: ["no-rd"] });
  const misspelt = await tenant.patch("/v1/tenant", { refuse: ["no-hub", "unknown-prot"] });
  expect([misspelt.status, misspelt.body.detail]).toEqual([400, expect.stringContaining("Did you mean unknown-port?")]);
  expect((await server.admin.post("/v1/tenants", { name: "x", asn: 1, refuse: ["esi-reserved"] })).status).toBe(400);
  expect((await (await tenant.as("writer")).patch("/v1/tenant", { refuse: [] })).status).toBe(403);
  expect((await tenant.ok("GET", "/v1/tenant")).refuse).toEqual(["no-rd"]);
});

test("the setting says that a conflict refuses a write already", async () => {
  const { status, body } = await (await server.tenant()).patch("/v1/tenant", { refuse: ["vlan-in-use"] });
  expect([status, body.detail]).toEqual([400, expect.stringContaining("refuse[0]: vlan-in-use always refuses")]);
});

test("a write too large for the checks across intents says so, and is refused where one of them must hold", async () => {
  const tenant = await server.tenant();
  const lan = (number) =>
    l2Service(`s${number}`, { nodes: [l2Node("pe", PE1, { accesses: [l2Access("a", "ge1", number + 1)] })] });
  const large = l2Document(...times(4000, lan));
  const { body } = await write(tenant, large, "?dry-run=true");
  expect(body.warnings.map(({ rule }) => rule)).toContain("checks-skipped");
  await refuse(tenant, "similar-port");
  expect((await write(tenant, large)).status).toBe(413);
  expect(await lastSequence(tenant)).toBe(0);
});
