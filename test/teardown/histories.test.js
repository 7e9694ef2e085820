// Seeded histories, in which each domain knows its PE from the events that it has accepted and from nothing else.
import { expect, test } from "vitest";
import { leaves } from "../support/answers.js";
import { AUTO, RT_AUTO } from "../support/intents.js";
import { l2Path } from "../support/paths.js";
import { addPool, range, reserve } from "../support/pools.js";
import { seeded } from "../support/random.js";
import { useServer } from "../support/server.js";
import { domain, open, order, site } from "./support.js";

const server = useServer();
const PES = [1, 2, 3];
const STEPS = 50;

/** By service: the values that its nodes on the domain's PE carry. */
function carriedBy({ deliveries }, element) {
  const carried = new Map();
  for (const { type, data } of deliveries.filter(({ status }) => status === 204).map(({ event }) => event)) {
    const isHere = !type.endsWith(".deleted") && leaves(data.intent, "ne-id").includes(element);
    const [rds, rts, vlans] = ["auto-assigned-rd", "auto-assigned-rt", "cvlan-id"].map((name) =>
      leaves(data.intent, name),
    );
    const values = [
      ...rds.map((rd) => `rd ${rd}`),
      ...rts.map((rt) => `rt ${rt}`),
      ...vlans.map((vlan) => `${element} ${vlan}`),
    ];
    carried.set(data.path, isHere ? values : []);
  }
  return carried;
}

test.for([1, 2])("no value is drawn while a domain carries it (seed %i)", { timeout: 120_000 }, async (seed) => {
  const random = seeded(seed);
  const tenant = await server.tenant();
  await addPool(tenant, "vlans", "vlan", range(1, 200));
  await addPool(tenant, "other-rd", "rd", range("0:1:1", "0:1:200"));
  const domains = new Map();
  for (const number of PES) domains.set(`192.0.2.${number}`, await domain(tenant, [`192.0.2.${number}`]));
  const stalled = new Set();
  const services = new Map();
  const everDrawn = new Set();
  const seen = { reused: 0, withheld: 0 };

  function requireUncarried(value, path) {
    for (const [element, endpoint] of domains) {
      for (const [holder, values] of carriedBy(endpoint, element)) {
        if (holder !== path) expect(values, `${element} carries it for ${holder}`).not.toContain(value);
        if (values.length > 0 && !services.has(holder.split("=").at(-1))) seen.withheld++;
      }
    }
    if (everDrawn.has(value)) seen.reused++;
    everDrawn.add(value);
  }

  async function drawSite(number) {
    const element = `192.0.2.${number}`;
    const { id, value } = (await reserve(tenant, "vlans", "order", { scope: `${element}/ge1` })).body;
    await tenant.ok("DELETE", `/v1/allocations/${id}`);
    requireUncarried(`${element} ${value}`);
    return site(number, Number(value));
  }

  async function write(id, nodes, pool) {
    const old = services.get(id);
    const rd = pool === "default-rd" ? AUTO : { "rd-pool-name": pool };
    const values = await order(tenant, id, nodes, { "rd-auto": rd, ...RT_AUTO });
    for (const name of ["rd", "rt"])
      if (values[name] !== old?.[name]) requireUncarried(`${name} ${values[name]}`, l2Path(id));
    services.set(id, { nodes, pool, ...values });
  }

  for (let step = 0; step < STEPS; step++) {
    const [id, number, choice] = [random.pick([...services.keys()]), random.pick(PES), random()];
    const { nodes = [], pool = "default-rd" } = services.get(id) ?? {};
    const others = nodes.filter((node) => node["vpn-node-id"] !== `pe${number}`);
    const endpoint = domains.get(`192.0.2.${number}`);
    if (choice < 0.2) {
      if (stalled.delete(endpoint)) await endpoint.recover();
      else stalled.add(endpoint) && endpoint.stall();
    } else if (choice < 0.45 || !id)
      await write(`s${step}`, [await drawSite(number), await drawSite((number % 3) + 1)], "default-rd");
    else if (choice < 0.65) {
      await tenant.ok("DELETE", l2Path(id));
      services.delete(id);
    } else if (choice < 0.8) await write(id, others, pool);
    else if (choice < 0.9) await write(id, [...others, await drawSite(number)], pool);
    else await write(id, nodes, pool === "default-rd" ? "other-rd" : "default-rd");
  }

  for (const endpoint of domains.values()) await endpoint.recover();
  expect(await open(tenant)).toEqual([]);
  expect((await tenant.ok("GET", "/v1/pools/default-route-target")).used).toBe(String(services.size));
  expect(Math.min(seen.reused, seen.withheld)).toBeGreaterThan(0);
});
