// Services, circuits and segments on the ports of a few PEs.
import { networksDocument, sapNetwork } from "./circuits.js";
import {
  AUTO,
  bgpService,
  common,
  dot1q,
  l2Document,
  l2Node,
  l2Service,
  onSegment,
  PE1,
  pe,
  RT_AUTO,
  segmentDocument,
} from "./intents.js";

export const on = (port, vlan, members) => ({
  "interface-id": port,
  ...(vlan && { connection: dot1q(vlan) }),
  ...members,
});

/** A VPLS whose one node, "pe1", has the one access "a". */
export const site = (id, access, { neId = PE1, node, ...members } = {}) =>
  l2Document(
    l2Service(id, { nodes: [l2Node("pe1", neId, { accesses: [{ id: "a", ...access }], ...node })], ...members }),
  );

export const lag = (id, vlan, ...links) => ({
  connection: {
    ...dot1q(vlan),
    "lag-interface": {
      "lag-interface-id": id,
      ...(links.length > 0 && { lacp: { "member-link-list": { "member-link": links.map((name) => ({ name })) } } }),
    },
  },
});

export const committing = (cir) => ({
  service: {
    "svc-pe-to-ce-bandwidth": { "pe-to-ce-bandwidth": [{ "bw-type": common("bw-per-port"), cir: String(cir) }] },
  },
});

/** The network "core", whose one node has the circuit "ac" on the port ge1. */
export const circuitOn = (node, vlan) =>
  networksDocument(
    sapNetwork("core", node, { name: "ac", "l2-connection": { ...dot1q(vlan), "l2-termination-point": "ge1" } }),
  );

/** The segment "es". `ports` are its members on PE1, PE2 and so on. */
export const segmentOn = (ports, mode = "all-active", members) =>
  segmentDocument({
    name: "es",
    "esi-auto": AUTO,
    "esi-redundancy-mode": `ietf-ethernet-segment:${mode}`,
    member: ports.map((port, at) => ({ "ne-id": `192.0.2.${at + 1}`, "interface-id": port })),
    ...members,
  });

export const homed = (port, vlan) => on(port, vlan, onSegment("es"));

/** The EVPN "gold", with one access on each of PE1, PE2 and so on. */
export const evpn = (accesses, rd = { "rd-auto-suffix": AUTO }) =>
  l2Document(
    bgpService(
      "gold",
      "mpls-evpn",
      accesses.map((access, at) => pe(at + 1, [{ id: "a", ...access }])),
      { profile: { ...rd, ...RT_AUTO } },
    ),
  );

export async function putPes(tenant, pes = {}) {
  for (const [name, entry] of Object.entries(pes)) await tenant.ok("PUT", `/v1/inventory/${name}`, entry);
}

/** A new tenant with an inventory, and documents that are written one by one. */
export async function tenantIn(server, { pes, before = [] }) {
  const tenant = await server.tenant();
  await putPes(tenant, pes);
  for (const document of before) await tenant.load(document);
  return tenant;
}
