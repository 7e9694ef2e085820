// The released controller knows nothing of removals, dependencies or causes.
import { expect, test } from "vitest";
import { circuitRef, networkDocument, onCircuit } from "../support/circuits.js";
import { startController } from "../support/controller.js";
import { AUTO, common, dot1q, l2Document, l2Service, PE1, PE2, PE3, pe, RT_AUTO } from "../support/intents.js";
import { evpn, homed, segmentOn } from "../support/network.js";
import { accessPath, GOLD, l2Path, nodePath, segmentPath } from "../support/paths.js";
import { rollBack } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { frozenRelease } from "./support.js";

const server = useServer();
const BANK = l2Path("bank");

const circuits = (vlan, status = "admin-up") =>
  networkDocument({
    circuits: [
      {
        name: "parent",
        "l2-connection": { ...dot1q(vlan), "l2-termination-point": "ge1" },
        status: { "admin-status": { status: common(status) } },
      },
      { name: "child", "parent-ref": circuitRef("parent") },
    ],
  });

const bank = (...nodes) => l2Document(l2Service("bank", { profile: { "rd-auto": AUTO, ...RT_AUTO }, nodes }));

test("two released controllers bring every service to applied through removals and changes under it", async () => {
  const tenant = await server.tenant();
  const script = frozenRelease().path("controller.mjs");
  for (const elements of [[PE1], [PE2, PE3]])
    await (await startController(server, tenant, elements, { script })).steer("resume");
  const unfinished = async () => [
    ...(await tenant.list("/v1/intents?kind=l2vpn")).filter(({ sync }) => sync !== "applied"),
    ...(await tenant.list("/v1/teardowns")),
  ];
  const steps = {
    "the first write": () =>
      tenant.load({ ...circuits(100), ...segmentOn(["ae1", "ae1"]), ...evpn([homed("ae1", 10), homed("ae1", 10)]) }),
    "a service on a circuit": () => tenant.load(bank(pe(1, [{ id: "a", ...onCircuit("child") }]), pe(2))),
    "another VLAN on the parent": () => tenant.load(circuits(200)),
    "a parent that is shut down": () => tenant.load(circuits(200, "admin-down")),
    "another redundancy mode": () => tenant.load(segmentOn(["ae1", "ae1"], "single-active")),
    "a node that moves": () => tenant.load(bank({ ...pe(2), "ne-id": PE3 })),
    "an access that goes": () => tenant.ok("DELETE", accessPath(GOLD, "pe2", "a")),
    "a member that goes": () => tenant.ok("DELETE", `${segmentPath("es")}/member=${PE2},ae1`),
    "a domain's last node that goes": () => tenant.ok("DELETE", nodePath(BANK, "pe1")),
    "a deletion and its rollback": async () => {
      const { sequence } = await tenant.ok("GET", "/v1/tenant");
      await tenant.ok("DELETE", GOLD);
      expect((await rollBack(tenant, GOLD, sequence)).status).toBe(200);
    },
  };
  for (const [message, step] of Object.entries(steps)) {
    await step();
    await expect.poll(unfinished, { timeout: 30_000, interval: 100, message }).toEqual([]);
  }
  expect((await tenant.list("/v1/intents?kind=l2vpn&sync=applied")).map(({ id }) => id)).toEqual(["bank", "gold"]);
}, 120_000);
