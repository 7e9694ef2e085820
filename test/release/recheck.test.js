// What becomes of the clashes that the release stored. clashes.js says what they are.
import { beforeAll, describe, expect, test } from "vitest";
import { verdictOf, warnedOf } from "../support/answers.js";
import { onCircuit } from "../support/circuits.js";
import { common, dot1q, l2Body, l2Node, l2Service, l3Body, PE1, PE2, PE3 } from "../support/intents.js";
import { l2Path, l3Path } from "../support/paths.js";
import { configOf, elementOf, eventsOf, lastSequence, putL2, rollBack, valueAt } from "../support/requests.js";
import { exportPages, importInto } from "../support/transfer.js";
import { useFrozenServer } from "./support.js";

const tagged = (port) => ({ "interface-id": port, connection: dot1q(10) });
const priorityTagged = { encapsulation: { "encap-type": common("priority-tagged") } };

/** By case: a further access in the same place. */
const CONFLICTS = {
  "ipv6-ne-id-spelling": ["2001:db8:0::a", tagged("xe-1")],
  "port-name-white-space": [PE1, tagged("xe-1 ")],
  "priority-tagged": [PE1, { "interface-id": "xe-4", connection: priorityTagged }],
  "termination-point": [PE1, tagged("xe-5")],
  "one-circuit": [PE3, onCircuit("shared", PE3)],
};

const RULES = {
  ...Object.fromEntries(Object.keys(CONFLICTS).map((name) => [name, "vlan-in-use"])),
  "one-router-id": "similar-port",
  "port-name-case": "similar-port",
  "port-and-sub-interface": "similar-port",
  "circuit-under-inventory-name": "similar-port",
  "whole-port": "whole-port-shared",
  "lag-member-as-port": "lag-member-used",
  "one-bearer-vlan": "bearer-vlan-shared",
  "two-vrfs-one-rd": "rd-in-use",
};

const isRechecking = async (tenant) => (await tenant.ok("GET", "/v1/tenant")).rechecking;
const newcomer = (neId, access) =>
  l2Service("third", { "customer-name": "third", nodes: [l2Node("pe", neId, { accesses: [{ id: "a", ...access }] })] });

/** The cases that have their warning. */
async function standing(tenant) {
  const warnings = await tenant.list("/v1/warnings");
  const hasWarning = (name) => warnings.some(({ rule, path }) => rule === RULES[name] && path.includes(`=${name}`));
  return Object.keys(RULES).filter(hasWarning);
}

const servicesOf = async (tenant) => (await tenant.list("/v1/intents")).filter(({ kind }) => /^l[23]vpn$/.test(kind));

/** Gives every service a new name, and each of its nodes a further access. */
async function editAll(tenant) {
  for (const [index, { path, kind }] of (await servicesOf(tenant)).entries()) {
    const [service] = await valueAt(tenant, `${path}?content=config`);
    for (const [number, node] of service["vpn-nodes"]["vpn-node"].entries()) {
      const accesses = node["vpn-network-accesses"]?.["vpn-network-access"] ?? [];
      for (const access of accesses) access.service = { mtu: 1400 };
      accesses.push({ id: "more", "interface-id": `more-${index}-${number}` });
      node["vpn-network-accesses"] = { "vpn-network-access": accesses };
    }
    await tenant.ok("PUT", path, (kind === "l2vpn" ? l2Body : l3Body)({ ...service, "vpn-name": "Edited" }));
  }
}

describe("after the recheck", () => {
  const server = useFrozenServer();
  const { clashes } = server.frozen;
  const before = {};

  beforeAll(async () => {
    Object.assign(before, {
      rechecking: await isRechecking(clashes),
      sequence: await lastSequence(clashes),
      config: await configOf(clashes),
    });
    await server.sweep();
  });

  test("the tenant says that it is over, and its configuration is as it was", async () => {
    expect([before.rechecking, await isRechecking(clashes)]).toEqual([true, false]);
    expect(await configOf(clashes)).toEqual(before.config);
  });

  test("only the service with two hubs and a circuit that a domain lacked are announced, once, also when the recheck runs again", async () => {
    await clashes.ok("PUT", "/v1/inventory/spare", {});
    await clashes.ok("DELETE", "/v1/inventory/spare");
    await server.sweep();
    const events = await eventsOf(clashes, `after=${before.sequence}`);
    expect(events.map(({ type, data }) => [type, data.path])).toEqual([
      ["attachment-circuit.updated", expect.stringMatching(/ac=by-inventory-name$/)],
      ["l3vpn.updated", l3Path("two-hubs-automatic-targets")],
    ]);
    const hub = (await elementOf(clashes, PE2)).services.find(({ path }) => path.includes("two-hubs"));
    expect(hub["import-targets"]).toEqual(expect.arrayContaining(hub["export-targets"]));
  });

  test("each clash is a standing warning", async () => {
    expect(await standing(clashes)).toEqual(Object.keys(RULES));
  });

  test.for(Object.keys(CONFLICTS))("a third holder is refused: %s", async (name) => {
    const answer = await putL2(clashes, newcomer(...CONFLICTS[name]));
    expect([verdictOf(answer), answer.text]).toEqual([[409, "vlan-in-use"], expect.stringContaining(name)]);
  });

  test("an export imports into a new tenant, with the same warnings and the same protection", async () => {
    for (const limit of [1000, 3]) {
      const copy = await importInto(await server.tenant(), await exportPages(clashes, limit));
      expect(await configOf(copy)).toEqual(before.config);
      expect(await standing(copy)).toEqual(Object.keys(RULES));
      for (const place of Object.values(CONFLICTS))
        expect(verdictOf(await putL2(copy, newcomer(...place)))).toEqual([409, "vlan-in-use"]);
    }
  });

  test("the services can be edited, and rolled back to what the release stored", async () => {
    await editAll(clashes);
    expect(await standing(clashes)).toEqual(Object.keys(RULES));
    for (const { path } of await servicesOf(clashes))
      expect(verdictOf(await rollBack(clashes, path, before.sequence)), path).toEqual([200]);
    expect(await configOf(clashes)).toEqual(before.config);
  });

  test("an edit is told of its clash, and once one holder has moved, the warning is gone for good", async () => {
    const path = l2Path("termination-point-2");
    const [service] = await valueAt(clashes, `${path}?content=config`);
    const [access] = service["vpn-nodes"]["vpn-node"][0]["vpn-network-accesses"]["vpn-network-access"];
    access.service = { mtu: 1400 };
    expect(warnedOf(await putL2(clashes, service))).toContain("vlan-in-use");
    Object.assign(access.connection, dot1q(11));
    expect(warnedOf(await putL2(clashes, service))).not.toContain("vlan-in-use");
    expect(await standing(clashes)).toEqual(Object.keys(RULES).filter((name) => name !== "termination-point"));
    expect(verdictOf(await rollBack(clashes, path, before.sequence))).toEqual([409, "vlan-in-use"]);
  });

  test("the services can be deleted, which frees their ports", async () => {
    for (const { path } of await servicesOf(clashes)) await clashes.ok("DELETE", path);
    expect(await standing(clashes)).toEqual(["one-bearer-vlan"]);
    for (const place of Object.values(CONFLICTS))
      expect((await putL2(clashes, newcomer(...place))).status).toBeLessThan(300);
  });
});

describe("before the recheck has begun", () => {
  const server = useFrozenServer();
  const { clashes } = server.frozen;

  test("a third holder is refused although the release made no claim for the others", async () => {
    const sequence = await lastSequence(clashes);
    expect(await isRechecking(clashes)).toBe(true);
    for (const place of Object.values(CONFLICTS).toReversed())
      expect(verdictOf(await putL2(clashes.writer, newcomer(...place)))).toEqual([409, "vlan-in-use"]);
    await server.sweep();
    expect((await eventsOf(clashes, `after=${sequence}`)).map(({ type }) => type)).toEqual([
      "attachment-circuit.updated",
      "l3vpn.updated",
    ]);
  });
});

describe("edits before the recheck has begun", () => {
  const server = useFrozenServer();
  const { clashes } = server.frozen;

  test("are stored, and the clashes stand afterwards", async () => {
    await editAll(clashes.writer);
    await server.sweep();
    expect(await standing(clashes)).toEqual(Object.keys(RULES));
  });
});
