// Random histories of orders, between which an engineer adds what the short form cannot say.
import { expect, test } from "vitest";
import { leaves } from "../support/answers.js";
import { AUTO, bgpService, l2Access, l3Node, l3Service, PE1, PE2, PE3, pe, RT_AUTO } from "../support/intents.js";
import { seeded } from "../support/random.js";
import { putL2, putL3, valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { asRead, byId, expectUnchangedBySendingBack, network, place, url } from "./support.js";

const server = useServer({ sweepMilliseconds: 0 });

function generator(seed, isRouted) {
  const random = seeded(seed);
  let count = 1000;
  const maybe = (...values) => random.pick([undefined, ...values]);
  function site(id, old, roles) {
    const isOnSegment = !isRouted && id === "a" && random() < 0.4;
    const fresh = isOnSegment
      ? { segment: "es" }
      : { element: random.pick([PE1, PE2, PE3, "plain"]), port: random.pick(["ge1", "ge3"]) };
    const { element, port, segment } = old && random() < 0.7 ? old : fresh;
    const address = maybe(`10.${count++ % 250}.0.1/24`, `10.${count % 250}.1.0/31`);
    const routed = {
      address,
      bgp: maybe({ "peer-as": count }),
      routes: maybe(["10.251.0.0/16"], ["10.252.0.0/16", "10.253.0.0/16"]),
    };
    const role = roles && (id === "a" ? "hub" : random.pick(["hub", "spoke"]));
    const vlan = maybe(undefined, count++, [4000, count]);
    return {
      id,
      element,
      port,
      segment,
      vlan,
      bandwidth: maybe(1e6, 5e7),
      role: role || undefined,
      ...(isRouted && routed),
    };
  }
  return (old) => {
    const type = isRouted ? "ip-vpn" : random.pick(["e-line", "e-lan", "e-tree"]);
    const ids =
      type === "e-line" ? ["a", random.pick(["b", "c"])] : ["a", ...["b", "c", "d"].filter(() => random() < 0.7)];
    const roles = type === "e-tree" || (isRouted && random() < 0.5);
    const order = {
      type,
      transport: random.pick(["mpls", "vxlan"]),
      customer: maybe("Acme"),
      name: maybe("Backup"),
      mtu: maybe(1500, 9000),
      enabled: random() < 0.8,
      "igmp-snooping": type === "e-lan" ? maybe(true) : undefined,
      sites: ids.map((id) => site(id, old[id], roles)),
    };
    return JSON.parse(JSON.stringify(order));
  };
}

/** With other names than an order would give. */
const builtByHand = (tenant, isRouted) =>
  isRouted
    ? putL3(
        tenant,
        JSON.parse(
          JSON.stringify(
            l3Service("s", {
              profile: { "rd-auto-suffix": AUTO, ...RT_AUTO },
              nodes: [l3Node("left", PE1, { accesses: [{ id: "z", "interface-id": "ge1" }] })],
            }),
          ).replaceAll('"main"', '"gold"'),
        ),
      )
    : putL2(
        tenant,
        bgpService("s", "mpls-evpn", [pe(1, [l2Access("z", "ge1", 9)])], {
          profile: { "rd-auto-suffix": AUTO, ...RT_AUTO },
        }),
      );

async function describeAccesses(tenant, path, module) {
  const [service] = await valueAt(tenant, `${path}?content=config`);
  service["vpn-description"] = "Kept";
  for (const node of service["vpn-nodes"]["vpn-node"])
    for (const access of node["vpn-network-accesses"]["vpn-network-access"]) access.description = `About ${access.id}`;
  await tenant.ok("PUT", path, { [`${module}:vpn-service`]: [service] });
}

test.for([1, 2, 3, 4])("seed %i: GET returns what was PUT, drawn values stay, and additions survive", async (seed) => {
  const [tenant, isRouted] = [await network(server), seed % 2 === 0];
  const next = generator(seed, isRouted);
  if (seed > 2) expect((await builtByHand(tenant, isRouted)).status).toBe(201);
  let [old, described] = [{}, []];
  for (let step = 0; step < 12; step++) {
    const order = next(old);
    const answer = await place(tenant, "s", order);
    expect(answer).toMatchObject(order);
    expect(answer.warnings.filter(({ rule }) => rule !== "renumbered")).toEqual([]);
    expect(asRead(await tenant.ok("GET", url("s")))).toEqual(asRead(answer));
    for (const member of ["customer", "name", "mtu", "igmp-snooping"]) expect(answer[member]).toBe(order[member]);
    for (const [index, site] of answer.sites.entries()) {
      const [asked, was] = [order.sites[index], old[site.id]];
      for (const member of ["bandwidth", "role", "bgp", "routes"]) expect(site[member]).toEqual(asked[member]);
      const stays = ["element", "port", "segment"].every((member) => was?.[member] === site[member]);
      if (stays && !asked.vlan) expect(site.vlan).toEqual(was.vlan);
      if (was && !asked.address) expect(site.address).toBe(was.address);
    }
    await expectUnchangedBySendingBack(tenant, "s");

    old = byId(answer);
    described = described.filter((id) => old[id]);
    const stored = await valueAt(tenant, answer.path);
    expect(new Set(leaves(stored, "description"))).toEqual(new Set(described.map((id) => `About ${id}`)));
    expect([answer.complete, stored[0]["vpn-description"]]).toEqual(step > 2 ? [false, "Kept"] : [true, undefined]);
    if (step % 3 !== 2) continue;
    await describeAccesses(tenant, answer.path, isRouted ? "ietf-l3vpn-ntw" : "ietf-l2vpn-ntw");
    described = Object.keys(old);
  }
});
