// A PE carries the values of segments and circuits that do not name it, for as long as its node is not removed.
import { expect, test } from "vitest";
import { leaves } from "../support/answers.js";
import { onCircuit } from "../support/circuits.js";
import { AUTO, l2Document, PE1, PE2, pe, segmentDocument } from "../support/intents.js";
import { circuitOn, evpn, homed, on } from "../support/network.js";
import { accessPath, GOLD, NETWORK, segmentPath } from "../support/paths.js";
import { putL2, rollBack, warningsOn } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { BANK, domain, lastSequence, open, report, service } from "./support.js";

const server = useServer();
const ES = segmentPath("es");

async function esiOf(tenant, name) {
  const [esi] = leaves(await tenant.ok("GET", segmentPath(name)), "auto-ethernet-segment-identifier");
  expect(esi).toMatch(/^00:/);
  return esi;
}

async function addSegment(tenant, name) {
  await tenant.load(segmentDocument({ name, "esi-type": "esi-type-0-operator", "esi-auto": AUTO }));
  return esiOf(tenant, name);
}

async function dualHomed() {
  const tenant = await server.tenant({ teardown: "reported" });
  const esi = await addSegment(tenant, "es");
  await tenant.load(evpn([homed("ae1", 10), homed("ae1", 10)]));
  return { tenant, esi, built: await lastSequence(tenant) };
}

test("the ESI of a segment with no members is held back until every PE that used it is clean", async () => {
  const { tenant, esi } = await dualHomed();
  for (const path of [GOLD, ES]) await tenant.ok("DELETE", path);
  for (const path of [GOLD, ES]) expect(await report(tenant, path, "removed", { element: PE1 })).toBe(204);
  expect(await addSegment(tenant, "early")).not.toBe(esi);
  expect(await report(tenant, GOLD, "removed", { element: PE2 })).toBe(204);
  expect(await addSegment(tenant, "late")).toBe(esi);
});

test("rolling back the segment and then the service takes that ESI back, and ends both removals", async () => {
  const { tenant, esi, built } = await dualHomed();
  for (const path of [GOLD, ES]) await tenant.ok("DELETE", path);
  for (const path of [ES, GOLD]) expect((await rollBack(tenant, path, built)).text).not.toContain("held-back");
  expect([await esiOf(tenant, "es"), await open(tenant)]).toEqual([esi, []]);
});

test("an access that only leaves the segment is awaited", async () => {
  const { tenant, esi } = await dualHomed();
  await putL2(tenant, leaves(evpn([homed("ae1", 10), on("ae1", 10)]), "vpn-service").flat()[0]);
  expect(await open(tenant)).toMatchObject([
    { values: [{ value: esi }], awaited: [{ path: accessPath(GOLD, "pe2", "a"), element: PE2 }] },
  ]);
});

test("the VLAN of a circuit on a node of another name is held back while the domain that used it is late", async () => {
  const tenant = await server.tenant();
  const east = await domain(tenant, [PE1]);
  const circuit = `${NETWORK}/node=lisbon/ietf-ac-ntw:ac=ac`;
  await tenant.load(circuitOn("lisbon", 100));
  await tenant.load(l2Document(service("bank", [pe(1, [{ id: "a", ...onCircuit("ac", "lisbon") }])])));
  await east.drained();
  await east.steer("pause");
  await tenant.ok("DELETE", BANK);
  expect(await warningsOn(tenant, circuit)).not.toContain("held-back");
  await tenant.ok("DELETE", circuit);
  const heldVlans = async () =>
    (await open(tenant)).flatMap(({ values }) => values.filter((one) => one.kind === "vlan"));
  expect(await heldVlans()).toMatchObject([{ value: "100" }]);
  await east.recover();
  expect(await heldVlans()).toEqual([]);
});
