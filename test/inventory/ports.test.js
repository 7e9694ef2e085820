import { expect, test } from "vitest";
import { Wirebook } from "../../client/index.ts";
import { stored } from "../support/answers.js";
import { networkDocument, networksDocument, onCircuit, sap, sapNetwork } from "../support/circuits.js";
import { runSql } from "../support/database.js";
import { common, dot1q, l2Access, l2Document, l2Node, l2Service, PE1 } from "../support/intents.js";
import { l2Path } from "../support/paths.js";
import { range, reserve, tenantWithPool } from "../support/pools.js";
import { times } from "../support/repeat.js";
import { useServer } from "../support/server.js";

const server = useServer({ sweepMilliseconds: 0 });

const on = (id, neId, ...accesses) => l2Service(id, { nodes: [l2Node("n", neId, { accesses })] });
const brief = (ports) =>
  Object.fromEntries(
    ports.map((port) => [port.name, [port["free-vlans"], ...port.services.map((one) => one["vpn-id"])]]),
  );

test("a port shows the services that reach it by any route, and the VLANs that are left", async () => {
  const tenant = await tenantWithPool(server, "vlan", range(1, 4094));
  await tenant.ok("PUT", "/v1/inventory/pe1", {
    "router-id": PE1,
    aliases: ["2001:db8::1"],
    ports: [
      { name: "ge1", vlans: "300, 100-199" },
      { name: "ge2" },
      { name: "ge3", vlans: "" },
      { name: "ae1", vlans: "10-12", members: ["ge4"] },
    ],
  });
  const circuits = [{ name: "c", "l2-connection": dot1q(20) }];
  await tenant.load(networkDocument({ circuits, saps: [sap("s", "ge2", "c")] }));
  await tenant.load(
    l2Document(
      on("direct", "pe1", l2Access("a", "ge1", 100), l2Access("b", "ge1", 101)),
      on("alias", "2001:db8::1", l2Access("a", "ge1", 150)),
      on("unit", PE1, l2Access("a", "ge1.160", 160)),
      on("circuit", "known-by-its-circuit", { id: "a", ...onCircuit("c") }),
      on("lag", "pe1", l2Access("a", "ae1", 11)),
      on("elsewhere", "pe2", l2Access("a", "ge1", 102)),
    ),
  );
  await stored(reserve(tenant, "p", "order", { value: 199, scope: "2001:DB8:0::1/ge1" }));
  await stored(reserve(tenant, "p", "management", { value: 300 }));

  for (const query of ["", `?element=${PE1}&limit=2`])
    expect(brief(await tenant.list(`/v1/ports${query}`))).toEqual({
      ae1: ["10,12", "lag"],
      ge1: ["102-149,151-159,161-198", "alias", "direct", "unit"],
      ge2: ["1-19,21-299,301-4094", "circuit"],
      ge3: [""],
      ge4: ["", "lag"],
    });
  expect((await tenant.get("/v1/ports?element=pe2")).status).toBe(404);
});

test("an access with no encapsulation leaves nothing of a port, and takes its sub-interface's VLAN", async () => {
  const tenant = await tenantWithPool(server, "vlan", range(10, 12));
  const ports = ["ge1", "ge2", "1/1/1"].map((name) => ({ name, speed: "1G", vlans: "10-12" }));
  await tenant.ok("PUT", "/v1/inventory/pe1", { ports });
  const bare = (id, port) => on(id, "pe1", { id: "a", "interface-id": port });
  await tenant.load(l2Document(bare("whole", "ge1.0"), bare("unit", "ge2.10"), bare("sap", "1/1/1:11.5")));
  const listed = await tenant.list("/v1/ports");
  expect(brief(listed)).toEqual({ "1/1/1": ["10,12", "sap"], ge1: ["", "whole"], ge2: ["11-12", "unit"] });
  expect(listed.map((port) => port["free-bandwidth"])).toEqual([1e9, 0, 1e9]);
  expect((await stored(reserve(tenant, "p", "order", { scope: "pe1/ge2" }))).body.value).toBe("11");
});

test("a port shows a service whose circuit is kept under another node, and has the port from a SAP", async () => {
  const tenant = await server.tenant();
  await tenant.ok("PUT", "/v1/inventory/pe1", { ports: [{ name: "ge1", vlans: "20-21" }] });
  const network = sapNetwork("core", PE1, { name: "c", "l2-connection": dot1q(20) });
  const saps = [{ "service-type": common("vpls"), sap: [sap("s", "ge1", "c")] }];
  network["network-types"]["ietf-sap-ntw:sap-network"] = { "service-type": [common("vpls")] };
  network.node.push({ "node-id": "pe1", "ietf-sap-ntw:service": saps });
  await tenant.load(networksDocument(network));
  await tenant.load(l2Document(on("far", PE1, { id: "a", ...onCircuit("c") })));
  expect(brief(await tenant.list("/v1/ports"))).toEqual({ ge1: ["21", "far"] });
});

test("free bandwidth is the speed less the busier direction, over all of the PE's names", async () => {
  const tenant = await server.tenant();
  const ports = [
    { name: "ae1", members: ["ge1", "ge2"] },
    { name: "ge1", speed: "10G", mtu: 9000, customers: ["Acme"] },
    { name: "ge2", speed: "2.5G" },
    { name: "ge3" },
  ];
  await tenant.ok("PUT", "/v1/inventory/pe1", { aliases: ["lis"], ports });
  const loads = "(?1, 'pe1', 'ae1', 3e9, 1e9), (?1, 'lis', 'ae1', 1e9, 4e9), (?1, 'pe1', 'ge2', 3e9, 0)";
  await runSql(server, `INSERT INTO port_loads (tenant, element, port, toCe, toPe) VALUES ${loads}`, tenant.id);
  expect(await tenant.list("/v1/ports")).toMatchObject([
    { element: "pe1", name: "ae1", speed: 12.5e9, "free-bandwidth": 7.5e9 },
    { lag: "ae1", mtu: 9000, customers: ["Acme"], "free-bandwidth": 0 },
    { "free-bandwidth": 0 },
    { speed: null, "free-bandwidth": null },
  ]);
  await runSql(server, "DELETE FROM port_loads WHERE tenant = ?", tenant.id);
});

test("the client pages through many PEs and ports, and a port with many services says so", async () => {
  const tenant = await server.tenant();
  const client = new Wirebook({ url: server.url, token: tenant.token });
  const aliases = (name) => times(16, (index) => `${name}-${index}`);
  const items = times(60, (index) => ({
    type: "pe",
    name: `pe${index}`,
    aliases: aliases(`pe${index}`),
    ports: [{ name: "ge0" }],
  }));
  await tenant.ok("POST", "/v1/import", { items });
  const large = await client.putPe({ name: "a/b", ports: times(250, (index) => ({ name: `ge${index}` })) });
  await tenant.load(l2Document(...times(201, (index) => on(`s${index}`, "a/b", l2Access("a", "ge0", index + 1)))));

  const ports = await Array.fromAsync(client.ports());
  expect([ports.length, new Set(ports.map(({ element, name }) => `${element} ${name}`)).size]).toEqual([310, 310]);
  expect(ports[0]).toMatchObject({ "more-services": true, "free-vlans": "202-4094", services: { length: 200 } });
  expect(ports[0].services[0]).toEqual({ kind: "l2vpn", "vpn-id": "s0", path: l2Path("s0") });
  expect(await client.pe("a/b")).toEqual(large);
  await client.deletePe("a/b");
  expect(await Array.fromAsync(client.pes())).toHaveLength(60);
});
