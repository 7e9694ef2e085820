// What services hold through the circuits that they name.
import { expect, test } from "vitest";
import { circuitRef, networksDocument, onCircuit, sapNetwork } from "../support/circuits.js";
import { L2, L3 } from "../support/client.js";
import { common, dot1q, l2Body, l2Node, l2Service, l3Body, l3Node, l3Service } from "../support/intents.js";
import { useServer } from "../support/server.js";

const server = useServer();
const CIRCUITS = "/ietf-network:networks/network=core/node=pe/ietf-ac-ntw:ac";
const vxlan = (vni) => ({ "l2-tunnel-service": { type: "ietf-ac-common:vxlan", vxlan: { "vni-id": vni } } });

const withCircuits = (...circuits) => server.tenantWith(networksDocument(sapNetwork("core", "pe", ...circuits)));

const riding = (id, circuit, members) =>
  l2Body(
    l2Service(id, {
      nodes: [l2Node("n", "pe", { accesses: [{ id: "a", ...onCircuit(circuit, "pe"), ...members }] })],
    }),
  );

test("two accesses that name one circuit cannot share its VLAN, across the models too", async () => {
  const tenant = await withCircuits({ name: "c", "l2-connection": { ...dot1q(99), "l2-termination-point": "e" } });
  await tenant.ok("POST", L2, riding("first", "c", { "interface-id": "e", connection: dot1q(99) }));
  const access = {
    id: "a",
    "interface-id": "e",
    connection: dot1q(99, "type"),
    ...onCircuit("c", "pe"),
  };

  const { status, errors } = await tenant.post(
    L3,
    l3Body(l3Service("second", { nodes: [l3Node("n", "pe", { accesses: [access] })] })),
  );

  expect([status, errors[0]["error-app-tag"]]).toEqual([409, "vlan-in-use"]);
  expect(errors[0]["error-message"]).toMatch(/^VLAN 99 is in use at .*vpn-service=first/);
});

test("an access is one holder with the circuit that its node lists for its VLAN", async () => {
  const tenant = await withCircuits({ name: "c", "l2-connection": { ...dot1q(7), "l2-termination-point": "e" } });
  const service = (links) => {
    const accesses = { "vpn-network-access": [{ id: "a", "interface-id": "e", connection: dot1q(7) }], ...links };
    return l2Body(l2Service("s", { nodes: [l2Node("n", "pe", { "vpn-network-accesses": accesses })] }));
  };
  expect((await tenant.post(L2, service())).status).toBe(409);
  expect((await tenant.post(L2, service({ "ietf-ac-glue:ac-ntw-ref": [circuitRef("c", "pe")] }))).status).toBe(201);
});

test("a service holds the VNI of its circuit, and follows it when it changes", async () => {
  const tenant = await withCircuits(
    { name: "a", "l2-connection": vxlan(77) },
    { name: "b", "l2-connection": vxlan(77) },
  );
  const overlay = (vni) =>
    l2Body(l2Service("overlay", { "vpn-type": common("vxlan-evpn"), "wirebook-allocation:vni": vni }));
  const setVni = (vni) => tenant.put(`${CIRCUITS}=a/l2-connection`, { "ietf-ac-ntw:l2-connection": vxlan(vni) });
  await tenant.ok("POST", L2, riding("first", "a"));
  expect((await tenant.post(L2, riding("second", "b"))).errors[0]["error-app-tag"]).toBe("vni-in-use");
  expect((await tenant.post(L2, overlay(77))).status).toBe(409);

  expect((await setVni(78)).status).toBe(204);
  expect((await tenant.post(L2, overlay(77))).status).toBe(201);
  expect((await setVni(77)).status).toBe(409);
});
