// What the element view, segments, riders and snooping make of an access's port and tags.
import { describe, expect, test } from "vitest";
import { networkDocument, onCircuit, requestDocument, sap } from "../support/circuits.js";
import { runSql } from "../support/database.js";
import {
  bgpService,
  dot1q,
  l2Access,
  l2Document,
  l2Node,
  l2Service,
  onSegment,
  PE1,
  PE2,
  PE3,
  pe,
  qinq,
  segmentDocument,
} from "../support/intents.js";
import { GOLD, nodePath } from "../support/paths.js";
import { write } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { DRAFT, IGMP, instancesIn, iptv, report, SNOOPING, signaled } from "../support/snooping.js";

const server = useServer();
const CIRCUITS = `/ietf-network:networks/network=core/node=${PE1}/ietf-ac-ntw:ac`;
const [AC, PW] = [`${DRAFT}:l2vpn-mrouter-interface-ac`, `${DRAFT}:l2vpn-mrouter-interface-pw`];
const circuit = (name, vlan, connection, members) => ({
  name,
  "l2-connection": { ...dot1q(vlan), ...connection },
  ...members,
});
const point = (name) => ({ "l2-termination-point": name });
const learnedOn = async (tenant) =>
  (await tenant.ok("GET", nodePath(GOLD, "pe1")))["ietf-l2vpn-ntw:vpn-node"][0][IGMP]?.learned;

/** Each way to a port: the access, and its port, tags and interface. */
const WAYS = [
  [l2Access("direct", "ge1", 10), "ge1", "10", "ge1.10"],
  [{ id: "stacked", "interface-id": "ge1", connection: qinq(5) }, "ge1", "100.5", "ge1.100.5"],
  [l2Access("sub", "ge3.30", 30), "ge3.30", "30", "ge3.30"],
  [{ id: "point", connection: { ...dot1q(40), ...point("ge4") } }, "ge4", "40", "ge4.40"],
  [{ id: "point2", connection: { ...dot1q(41), ...point("ge4") } }, "ge4", "41", "ge4.41"],
  [{ id: "unit", "interface-id": "ge5", connection: { ...dot1q(50), ...point("7") } }, "ge5", "50", "ge5.7"],
  [{ id: "lag", connection: { ...dot1q(60), "lag-interface": { "lag-interface-id": "ae1" } } }, "ae1", "60", "ae1.60"],
  [{ id: "circuit", ...onCircuit("own") }, "ge7", "70", "ge7.70"],
  [{ id: "child", ...onCircuit("child") }, "ge8", "81", "ge8.81"],
  [{ id: "request", "ietf-ac-glue:ac-svc-ref": "order" }, "ge9", "90", "ge9.90"],
  [{ id: "waiting", "ietf-ac-glue:ac-svc-ref": "later" }, null, null, "waiting"],
];

const everyWay = () =>
  server.tenantWith({
    ...requestDocument([{ name: "order" }, { name: "later" }]),
    ...networkDocument({
      circuits: [
        circuit("own", 70, point("ge7")),
        circuit("parent", 80),
        circuit("child", 81, {}, { "parent-ref": onCircuit("parent")["ietf-ac-glue:ac-ntw-ref"] }),
        circuit("built", 90, point("ge9"), { "svc-ref": "order" }),
      ],
      saps: [sap("s", "ge8", "parent")],
    }),
    ...l2Document(
      l2Service("gold", {
        [IGMP]: { enabled: true },
        nodes: [
          pe(
            1,
            WAYS.map(([access]) => access),
          ),
        ],
      }),
    ),
  });

test("the element view gives each access its port, tags and circuit", async () => {
  const tenant = await everyWay();
  const [{ accesses }] = (await tenant.ok("GET", `/v1/elements/${PE1}`)).services;
  expect(accesses.map(({ attachment }) => [attachment.port, attachment.tags])).toEqual(
    WAYS.map(([, port, tags]) => [port, tags]),
  );
  expect(accesses.find(({ id }) => id === "request").attachment.circuit).toBe(`${CIRCUITS}=built`);
  const effective = await tenant.ok("GET", `/v1/intents/effective?path=${encodeURIComponent(GOLD)}`);
  expect(effective["attachment-circuits"].map(({ name }) => name)).toEqual(["own", "child", "order", "later", "built"]);
});

test("riders are found on each of those ports, and on a link of the inventory's LAG", async () => {
  const tenant = await everyWay();
  await tenant.ok("PUT", "/v1/inventory/lis", {
    "router-id": PE1,
    ports: [{ name: "ae1", members: ["xe1"] }, { name: "xe2" }],
  });
  const ports = { ge1: 1, ge3: 1, "ge3.30": 1, ge4: 1, ae1: 1, xe1: 1, ge7: 1, ge8: 1, ge9: 1, xe2: 0, "ge3.31": 0 };
  for (const [port, count] of Object.entries(ports))
    expect([port, (await tenant.list(`/v1/intents/riders?element=lis&interface=${port}`)).length]).toEqual([
      port,
      count,
    ]);
});

describe("snooping", () => {
  test("names real interfaces, and shows what is learned on them under the access", async () => {
    const tenant = await everyWay();
    const { interface: interfaces } = (await tenant.ok("GET", SNOOPING))["ietf-interfaces:interfaces"];
    expect(interfaces.map(({ name }) => name)).toEqual(WAYS.map((way) => way[3]));
    await tenant.ok("PUT", SNOOPING, report({ "gold-igmp": { [AC]: ["ge8.81", "ge9.90"] } }));
    expect(await learnedOn(tenant)).toEqual({ "mrouter-access": ["child", "request"] });
  });

  test("keeps what was learned under a former name, unless two interfaces had it", async () => {
    const tenant = await everyWay();
    const stored = JSON.stringify({ snooping: { igmp: { [AC]: ["circuit", "ge3.30.30", "ge4"] } } });
    await runSql(
      server,
      "UPDATE records SET report = ? WHERE tenant = ? AND key LIKE '%vpn-node=pe1%'",
      stored,
      tenant.id,
    );
    expect(instancesIn(await tenant.ok("GET", SNOOPING))["gold-igmp"][AC]).toEqual(["ge7.70", "ge3.30"]);
    expect(await learnedOn(tenant)).toEqual({ "mrouter-access": ["circuit", "sub"] });

    await tenant.ok("PUT", SNOOPING, report({ "gold-igmp": { [AC]: ["lag"] } }));
    expect(instancesIn(await tenant.ok("GET", SNOOPING))["gold-igmp"][AC]).toEqual(["ae1.60"]);
    expect((await tenant.put(SNOOPING, report({ "gold-igmp": { [AC]: ["ge4"] } }))).status).toBe(409);
  });

  test("takes static and learned entries on BGP's pseudowires, but not on another service's", async () => {
    const ldp = {
      ...iptv,
      "vpn-id": "ldp",
      "vpn-nodes": {
        "vpn-node": [pe(1, undefined, { "signaling-option": iptv["vpn-nodes"]["vpn-node"][0]["signaling-option"] })],
      },
    };
    const tenant = await server.tenantWith(l2Document(signaled, ldp));
    const wires = async (query = "") =>
      (await tenant.ok("GET", SNOOPING + query))["ietf-network-instance:network-instances"]["network-instance"][0][
        "ietf-l2vpn:endpoint"
      ][1].pw.map(({ name }) => name);
    await tenant.ok("PUT", SNOOPING, report({ "gold-igmp": { [PW]: ["lsi.1048576"] } }));
    expect(await wires()).toEqual([`${PE2}:2`, `${PE3}:3`, "lsi.1048576"]);
    expect(await wires("?content=config")).toEqual([`${PE2}:2`, `${PE3}:3`]);
    expect(await learnedOn(tenant)).toEqual({ "mrouter-pseudowire": ["lsi.1048576"] });

    expect((await tenant.put(SNOOPING, report({ "gold-igmp": { [PW]: [`${PE2}:7`] } }))).status).toBe(409);
    expect((await tenant.put(SNOOPING, report({ "ldp-igmp": { [PW]: ["lsi.1"] } }))).status).toBe(409);
    const onLdp = l2Service("ldp", {
      nodes: [pe(1, undefined, { [IGMP]: { "static-mrouter-bgp-pseudowire": ["lsi.1"] } })],
    });
    const { status, errors } = await write(tenant, l2Document(onLdp));
    expect([status, errors[0]["error-path"]]).toEqual([400, expect.stringContaining("static-mrouter-bgp-pseudowire")]);
  });
});

describe("designated forwarders", () => {
  /** Of two PEs, an even VLAN elects the lower address and an odd one the higher. */
  async function forwarders(type) {
    const option = { "signaling-option": { "service-interface-type": `ietf-l2vpn-ntw:${type}-service-interface` } };
    const on = (segment, vlan) => l2Access(`v${vlan}`, segment, vlan, onSegment(segment));
    const first = [{ id: "c", ...onCircuit("c"), ...onSegment("es") }, on("es", 12), on("other", 2)];
    const tenant = await server.tenantWith({
      ...networkDocument({ circuits: [circuit("c", 11, point("es"))] }),
      ...segmentDocument({ name: "es" }, { name: "other" }),
      ...l2Document(
        bgpService("gold", "mpls-evpn", [pe(1, first, option), pe(2, [on("es", 12)], option)]),
        bgpService("blue", "mpls-evpn", [l2Node("pe1", PE1, { accesses: [on("es", 20)] })]),
      ),
    });
    const [segment] = (await tenant.ok("GET", `/v1/elements/${PE2}`))["ethernet-segments"];
    return Object.fromEntries(segment["designated-forwarders"].map((one) => [one.vlan, one["ne-id"]]));
  }

  test("are elected for each VLAN, that of a circuit included", async () => {
    expect(await forwarders("vlan-based")).toEqual({ 11: PE2, 12: PE1, 20: PE1 });
  });

  test.for(["vlan-bundle", "vlan-aware-bundle"])(
    "are one for a %s, by its lowest VLAN on the segment",
    async (type) => {
      expect(await forwarders(type)).toEqual({ 11: PE2, 12: PE2, 20: PE1 });
    },
  );
});
