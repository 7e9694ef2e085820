import { expect, test } from "vitest";
import { hasCorrectedTargets } from "../../functions/intents/corrected-targets.ts";
import {
  common,
  family,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  RT_AUTO,
  targets,
} from "../support/intents.js";
import { BLUE, GOLD } from "../support/paths.js";
import { write } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const [HUB, SPOKE, RT1, RT2] = ["0:64500:1", "0:64500:2", "0:64500:901", "0:64500:902"];
const topology = (name) => ({ "vpn-service-topology": common(name) });
const role = (name) => ({ role: common(`${name}-role`) });
const listing = (list, name = "ipv4") => ({ "address-family": [family(name, { targets: list })] });
const second = (target, type) => [{ ...targets(target, type)[0], id: 2 }];

const l2 = (name, node, profile) =>
  l2Service("gold", {
    ...topology(name),
    profile: { ...RT_AUTO, ...profile },
    nodes: [l2Node("pe1", PE1, role(node))],
  });
const l3 = (profile, active, members) =>
  l3Service("blue", { ...members, profile, nodes: [l3Node("pe1", PE1, { active })] });
const l3Hub = (name) => l3({ ...RT_AUTO, ...role("hub") }, {}, topology(name));

async function carried(kind, service) {
  const tenant = await server.tenant();
  expect((await write(tenant, (kind === "l2vpn" ? l2Document : l3Document)(service))).status).toBe(204);
  const path = kind === "l2vpn" ? GOLD : BLUE;
  const [[value]] = Object.values((await tenant.get(path)).body);
  const [node] = (await tenant.ok("GET", `/v1/elements/${PE1}`)).services;
  return { node, isCorrected: hasCorrectedTargets(kind, { path, value }) };
}

// biome-ignore format: a table
test.for([
  ["an L2VPN's hub", "l2vpn", l2("hub-spoke", "hub"), [HUB, SPOKE], [HUB], true],
  ["an L2VPN's disjoint hub", "l2vpn", l2("hub-spoke-disjoint", "hub"), [SPOKE], [HUB], false],
  ["a spoke", "l2vpn", l2("hub-spoke", "spoke"), [HUB], [SPOKE], false],
  ["an L3VPN's hub", "l3vpn", l3Hub("hub-spoke"), [HUB, SPOKE], [HUB], true],
  ["an L3VPN's disjoint hub", "l3vpn", l3Hub("hub-spoke-disjoint"), [SPOKE], [HUB], false],
  ["an override of the same id", "l3vpn", l3(listing(targets(RT1, "import")), listing(targets(RT2, "export"))), [], [RT2], true],
  ["a dual-stack override", "l3vpn", l3(listing(targets(RT1), "dual-stack"), listing(targets(RT2), "dual-stack")), [RT2], [RT2], true],
  ["an override that repeats the target", "l3vpn", l3(listing(targets(RT1)), listing(targets(RT1, "import"))), [RT1], [], false],
  ["a target of another id", "l3vpn", l3(listing(targets(RT1, "import")), listing(second(RT2, "export"))), [RT1], [RT2], false],
  ["a target of another family", "l3vpn", l3(listing(targets(RT1, "import")), listing(targets(RT2, "export"), "ipv6")), [RT1], [RT2], false],
])("the route targets of %s", async ([, kind, service, imports, exports, corrected]) => {
  const { node, isCorrected } = await carried(kind, service);
  expect([node["import-targets"], node["export-targets"], isCorrected]).toEqual([imports, exports, corrected]);
});

test("an override replaces its entry in the effective parameters, and leaves the others", async () => {
  const profile = listing([...targets(RT1, "import"), ...second(RT1, "export")]);
  const { node } = await carried("l3vpn", l3(profile, listing(targets(RT2, "both"))));
  const entries = node.parameters["address-family"][0]["vpn-targets"]["vpn-target"];
  expect(entries.toSorted((a, b) => a.id - b.id)).toEqual([...targets(RT2, "both"), ...second(RT1, "export")]);
});
