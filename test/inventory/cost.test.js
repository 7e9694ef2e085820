// The benchmark takes the same measure among 100,000 services and 1,000 PEs.
import { expect, test } from "vitest";
import { stored, warnedOf } from "../support/answers.js";
import { costOf } from "../support/client.js";
import { dot1q, l3Document, l3Node, l3Rates, l3Service } from "../support/intents.js";
import { l3Path } from "../support/paths.js";
import { times } from "../support/repeat.js";
import { putL3 } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer({ sweepMilliseconds: 0 });

const node = (pe, vlan, rate) =>
  l3Node(`n${pe}`, `alias-${pe}`, {
    accesses: [{ id: "a", "interface-id": "ge1", connection: dot1q(vlan, "type"), ...l3Rates(rate) }],
  });

/** Every service is on PE 0's port, and so is the one that is measured. */
async function costsAmong(services, pes) {
  const tenant = await server.tenant();
  const ports = times(4, (index) => ({ name: `ge${index}`, speed: "10G" }));
  for (let pe = 0; pe < pes; pe++) await tenant.ok("PUT", `/v1/inventory/pe${pe}`, { aliases: [`alias-${pe}`], ports });
  const other = (index) =>
    l3Service(`s${index}`, { nodes: [0, 1 + (index % (pes - 1))].map((pe) => node(pe, index + 1, 1e6)) });
  await tenant.load(l3Document(...times(services, other)));

  const put = (vlan, rate) => putL3(tenant, l3Service("new", { nodes: [0, 1].map((pe) => node(pe, vlan, rate)) }));
  const [created, moved, raised] = [
    await stored(put(4000, 1e6)),
    await stored(put(4002, 1e6)),
    await stored(put(4002, 1e10)),
  ];
  const [refused, deleted] = [await put(1, 1e6), await stored(tenant.delete(l3Path("new")))];
  expect([warnedOf(raised), refused.status]).toEqual([expect.arrayContaining(["port-oversubscribed"]), 409]);
  return [created, moved, raised, refused, deleted].map(costOf);
}

test("a write costs the same rows among 600 services and 60 PEs as among 20 and 3", async () => {
  const few = await costsAmong(20, 3);
  expect(await costsAmong(600, 60)).toEqual(few);
});
