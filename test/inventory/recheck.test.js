// The recheck that follows a change of a PE's names.
import { expect, test } from "vitest";
import { stored, verdictOf, warnedOf } from "../support/answers.js";
import { onCircuit } from "../support/circuits.js";
import { dump, runSql } from "../support/database.js";
import { dot1q, l3Document, l3Node, l3Rates, l3Service } from "../support/intents.js";
import { circuitOn, site } from "../support/network.js";
import { l2Path, l3Path } from "../support/paths.js";
import { times, until } from "../support/repeat.js";
import { elementOf, eventsOf, lastSequence, putL3 } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer({ sweepMilliseconds: 0 });
const LISBON = "/v1/inventory/lisbon";
const PORTS = [{ name: "ge1", speed: "1G" }];
const REFUSED = [409, "vlan-in-use"];

const accesses = (vlan) => [{ id: "a", "interface-id": "ge1", connection: dot1q(vlan, "type"), ...l3Rates(1e8) }];
const on = (id, neId, vlan = 10) => l3Service(id, { nodes: [l3Node("pe", neId, { accesses: accesses(vlan) })] });
/** It has no ne-id, and so holds nothing until the inventory has a PE of its node's name. */
const named = (id, vlan = 10, node = "lisbon") =>
  l3Service(id, { nodes: [l3Node(node, undefined, { accesses: accesses(vlan) })] });
/** They sort between "a" and "z", and are too many for one page, or for a write to wait for. */
const FILLERS = times(700, (index) => ({ "vpn-id": `m${index}` }));

const isRechecking = async (tenant) => (await tenant.ok("GET", "/v1/tenant")).rechecking;
const rechecked = (tenant) => until(async () => !(await isRechecking(tenant)), 20_000);
const idOf = (path) => /vpn-service=([^/]+)/.exec(path)[1];
const warned = async (tenant, rule) => (await tenant.list(`/v1/warnings?rule=${rule}`)).map(({ path }) => idOf(path));
const servicesOn = async (tenant, pe) => (await elementOf(tenant, pe)).services.map(({ path }) => idOf(path));
const freeOn = async (tenant) => (await tenant.list("/v1/ports?element=lisbon"))[0]["free-bandwidth"];
const announced = async (tenant, after) =>
  (await eventsOf(tenant, `after=${after}`)).map(({ data }) => idOf(data.path));

async function change(tenant, method, body) {
  await tenant.ok(method, LISBON, body);
  await rechecked(tenant);
}

/** Stores the PE. The isolate dies before the recheck has begun. */
async function putAndCrash(tenant, body) {
  expect((await tenant.put(LISBON, body, { "test-interruption": "crash INTO pe_names" })).status).toBe(499);
  expect(await isRechecking(tenant)).toBe(true);
}

/** Takes the lines about records that were passed over out of the log, and returns their services. */
function takePassedOver() {
  const lines = server.logs.splice(0);
  server.logs.push(...lines.filter((line) => !line.includes("has passed over")));
  return [...new Set(lines.flatMap((line) => /has passed over \S*?vpn-service=(\w+)/.exec(line)?.[1] ?? []))];
}

const damage = (tenant, pattern, from, to) =>
  runSql(
    server,
    "UPDATE records SET body = replace(body, ?3, ?4) WHERE tenant = ?1 AND key GLOB ?2",
    tenant.id,
    pattern,
    from,
    to,
  );

test("an alias that joins two PEs brings their clash to light, and parting them ends it", async () => {
  const tenant = await server.tenantWith(l3Document(on("a", "lisbon"), on("b", "lis"), on("c", "lis", 11)));
  const sequence = await lastSequence(tenant);
  await change(tenant, "PUT", { aliases: ["lis", "spare"], ports: PORTS });
  expect([await warned(tenant, "vlan-in-use"), await freeOn(tenant)]).toEqual([["a", "b"], 7e8]);
  expect(verdictOf(await putL3(tenant, on("d", "spare")))).toEqual(REFUSED);
  expect(verdictOf(await putL3(tenant, on("d", "lisbon", 11)))).toEqual(REFUSED);
  expect(await announced(tenant, sequence)).toEqual([]);
  // A holder may change the name by which it knows the PE.
  expect(warnedOf(await stored(putL3(tenant, on("b", "spare"))))).toContain("vlan-in-use");

  await change(tenant, "PUT", { ports: PORTS });
  expect([await warned(tenant, "vlan-in-use"), await freeOn(tenant)]).toEqual([[], 9e8]);
  await stored(putL3(tenant, on("d", "lisbon", 11)));
  expect(verdictOf(await putL3(tenant, on("e", "spare")))).toEqual(REFUSED);
  expect(verdictOf(await putL3(tenant, on("b", "lisbon")))).toEqual(REFUSED);
});

test("a holder in a standing clash can be renamed, but not doubled", async () => {
  const tenant = await server.tenantWith(l3Document(on("a", "lisbon"), on("b", "lis")));
  await change(tenant, "PUT", { aliases: ["lis"], ports: PORTS });
  const renamed = (node, ...ids) =>
    l3Service("b", { nodes: [l3Node(node, "lisbon", { accesses: ids.map((id) => ({ ...accesses(10)[0], id })) })] });
  expect(warnedOf(await stored(putL3(tenant, renamed("pe", "x"))))).toContain("vlan-in-use");
  await stored(putL3(tenant, renamed("other", "y")));
  for (const ids of [
    ["y", "z"],
    ["v", "w"],
  ])
    expect(verdictOf(await putL3(tenant, renamed("other", ...ids)))).toEqual(REFUSED);
  expect(await warned(tenant, "vlan-in-use")).toEqual(["a", "b"]);
});

test("a service in a standing clash on a circuit can change customer, unless that parts it from its own", async () => {
  const riding = (id, home, name) => site(id, onCircuit("ac", home), { neId: home, "customer-name": name });
  const tenant = await server.tenantWith(
    circuitOn("lisbon", 10),
    circuitOn("lis", 10),
    riding("a", "lisbon", "Acme"),
    riding("b", "lis", "Zenith"),
    riding("c", "lis", "Zenith"),
  );
  await change(tenant, "PUT", { aliases: ["lis"] });
  const setCustomer = (id) =>
    tenant.put(`${l2Path(id)}/customer-name`, { "ietf-l2vpn-ntw:customer-name": `${id} Ltd` });
  await stored(setCustomer("a"));
  expect(verdictOf(await setCustomer("b"))).toEqual(REFUSED);
});

test("a node with no ne-id comes to its PE with the inventory's entry, and leaves with it", async () => {
  const tenant = await server.tenantWith(l3Document(named("a"), on("b", "lisbon"), named("c", 11)));
  const sequence = await lastSequence(tenant);
  await change(tenant, "PUT", { ports: PORTS });
  expect([await warned(tenant, "vlan-in-use"), await warned(tenant, "no-ne-id")]).toEqual([["a", "b"], []]);
  expect([await servicesOn(tenant, "lisbon"), await freeOn(tenant)]).toEqual([["a", "b", "c"], 7e8]);
  expect(verdictOf(await putL3(tenant, on("d", "lisbon", 11)))).toEqual(REFUSED);

  await change(tenant, "DELETE");
  expect([await warned(tenant, "vlan-in-use"), await warned(tenant, "no-ne-id")]).toEqual([[], ["a", "c"]]);
  expect(await servicesOn(tenant, "lisbon")).toEqual(["b"]);
  expect(await announced(tenant, sequence)).toEqual(["a", "c", "a", "c"]);
  await stored(putL3(tenant, on("d", "lisbon", 11)));
});

test("a second change in the middle starts the recheck again", async () => {
  const tenant = await server.tenantWith(
    l3Document(named("a1", 10, "lis"), named("a2", 11), ...FILLERS, named("z", 12)),
  );
  await tenant.put(LISBON, {}, { "test-interruption": "crash SET recheck" });
  await until(async () =>
    (await dump(server)).tenants.some(({ id, recheck }) => id === tenant.id && /=m/.test(recheck)),
  );
  expect([await isRechecking(tenant), await servicesOn(tenant, "lisbon")]).toEqual([true, ["a2"]]);
  await change(tenant, "PUT", { aliases: ["lis"] });
  expect(await servicesOn(tenant, "lisbon")).toEqual(["a1", "a2", "z"]);
});

test.for(["crash", "outage"])(
  "after a %s at any batch, the sweep finishes it and nothing counts twice",
  async (kind) => {
    const hasStruck = (number) => server.logs.some((line) => line.includes(`"${kind} #${number}"`));
    let number = 0;
    do {
      const tenant = await server.tenantWith(l3Document(named("a"), on("b", "lisbon")));
      const sequence = await lastSequence(tenant);
      await putAndCrash(tenant, { ports: PORTS });
      // With nothing to change, this only takes up the recheck.
      await tenant.put(LISBON, { ports: PORTS }, { "test-interruption": `${kind} #${++number}` });
      await until(async () => hasStruck(number) || !(await isRechecking(tenant)));
      await server.sweep();
      await rechecked(tenant);
      expect([await warned(tenant, "vlan-in-use"), await freeOn(tenant)]).toEqual([["a", "b"], 8e8]);
      expect(await announced(tenant, sequence)).toEqual(["a"]);
    } while (hasStruck(number));
    expect(number).toBeGreaterThan(7);
  },
);

test("with D1 failing before and after any of its batches, it ends with each service announced once", async () => {
  const tenant = await server.tenantWith(l3Document(named("a"), ...FILLERS, named("z")));
  const sequence = await lastSequence(tenant);
  await putAndCrash(tenant, { ports: PORTS });
  for (let seed = 1; await isRechecking(tenant); seed++) {
    await server.faults({ seed, before: 0.2, after: 0.5, error: "An unknown failure" });
    await server.sweep();
    await server.faults({});
  }
  expect([await announced(tenant, sequence), await freeOn(tenant)]).toEqual([["a", "z"], 8e8]);
  expect((await server.admin.ok("GET", "/__faults")).after).toBeGreaterThan(0);
});

test("a write finishes a short recheck before it takes a port", async () => {
  const tenant = await server.tenantWith(l3Document(named("a")));
  await putAndCrash(tenant, {});
  expect(verdictOf(await putL3(await tenant.as("writer"), on("b", "lisbon")))).toEqual(REFUSED);
  expect(await isRechecking(tenant)).toBe(false);
});

test("during a long one, old holders can be edited, and a new one is told that it may have missed a rival", async () => {
  const tenant = await server.tenantWith(
    l3Document(on("a", "lisbon"), on("b", "lis"), ...FILLERS, named("y"), named("z", 11)),
  );
  await putAndCrash(tenant, { aliases: ["lis"] });
  expect(verdictOf(await putL3(tenant, on("c", "lis")))).toEqual(REFUSED);
  for (const service of [on("b", "lis"), named("y")])
    expect(warnedOf(await stored(putL3(tenant, { ...service, "customer-name": "Acme" })))).toContain("vlan-in-use");
  expect(warnedOf(await stored(putL3(tenant, on("c", "lis", 11))))).toContain("checks-skipped");
  await server.sweep();
  expect(new Set(await warned(tenant, "vlan-in-use"))).toEqual(new Set("abcyz"));
});

test("writes that race with it are kept, and every service ends with its claims", async () => {
  const ids = times(12, (index) => `s${index}`);
  const tenant = await server.tenantWith(l3Document(...ids.slice(0, 8).map((id, index) => named(id, 100 + index))));
  const move = (id, index) => (index < 4 ? tenant.delete(l3Path(id)) : putL3(tenant, named(id, 200 + index)));
  const answers = [...ids.map(move), server.sweep().then(() => server.sweep())];
  await stored(tenant.put(LISBON, { ports: PORTS }));
  await Promise.all([...answers.slice(0, -1).map(stored), answers.at(-1)]);
  await rechecked(tenant);
  expect([await servicesOn(tenant, "lisbon"), await freeOn(tenant)]).toEqual([ids.slice(4).sort(), 2e8]);
  for (const index of [4, 7, 8, 11]) {
    expect(verdictOf(await putL3(tenant, on("new", "lisbon", 200 + index)))).toEqual(REFUSED);
    await stored(putL3(tenant, on("new", "lisbon", 100 + index)));
  }
});

test("a service that today's rules would refuse still gets its claims, and its fault is listed", async () => {
  const service = named("a");
  service["vpn-nodes"]["vpn-node"][0]["vpn-network-accesses"]["vpn-network-access"].push({
    id: "b",
    "ip-connection": {
      ipv4: {
        "local-address": "10.0.0.1",
        "prefix-length": 24,
        "address-allocation-type": "ietf-l3vpn-ntw:static-address",
        address: [{ "address-id": "1", "customer-address": "10.0.0.2" }],
      },
    },
  });
  const tenant = await server.tenantWith(l3Document(service));
  await damage(tenant, "*=a *", "10.0.0.2", "10.0.0.1");
  await change(tenant, "PUT", {});
  expect(verdictOf(await putL3(tenant, on("b", "lisbon")))).toEqual(REFUSED);
  expect((await tenant.list("/v1/warnings")).map(({ rule }) => rule)).toContain("customer-address");
  expect(await warned(tenant, "customer-address%20")).toEqual(["a"]);
});

test("records that cannot be reviewed are passed over, in steps that fit an invocation", async () => {
  const broken = times(300, (index) => named(`b${index}`, 100 + index));
  const tenant = await server.tenantWith(l3Document(named("a"), ...broken, named("z", 11)));
  await damage(tenant, "*=b*", '"ge1"', "12345");
  await putAndCrash(tenant, {});
  let sweeps = 0;
  for (; sweeps < 20 && (await isRechecking(tenant)); sweeps++) await server.sweep();
  await until(() => server.logs.some((line) => line.includes("vpn-service=b99/")));
  expect(takePassedOver()).toHaveLength(300);
  expect([sweeps > 1, await isRechecking(tenant)]).toEqual([true, false]);
  expect(await servicesOn(tenant, "lisbon")).toEqual(["a", "z"]);
});

test("a service that is too large to read at once is rechecked a few nodes at a time", async () => {
  const tenant = await server.tenantWith(l3Document(named("a"), named("z", 11)));
  const node = (index) => l3Node(`n${index}`, `pe${index}`, { description: "x".repeat(900_000) });
  for (let index = 0; index < 14; index++)
    await tenant.ok("POST", `${l3Path("a")}/vpn-nodes`, { "ietf-l3vpn-ntw:vpn-node": [node(index)] });
  await change(tenant, "PUT", {});
  expect(takePassedOver()).toEqual([]);
  for (const vlan of [10, 11]) expect(verdictOf(await putL3(tenant, on("b", "lisbon", vlan)))).toEqual(REFUSED);
});
