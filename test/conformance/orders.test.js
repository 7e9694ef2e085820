import { expect, test } from "vitest";
import { EVERY_KIND, expectUnchangedBySendingBack, network, place } from "../services/support.js";
import { configOf } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { libyangEach, sharedExample, VALID_EXAMPLES } from "./libyang.js";

const server = useServer();

test("libyang accepts what an order of every type and transport stores, also with its state", async () => {
  const [configs, states] = [[], []];
  for (const order of EVERY_KIND) {
    const tenant = await network(server);
    await place(tenant, "s", order);
    const [config, everything] = [await configOf(tenant), (await tenant.ok("GET", ""))["ietf-restconf:data"]];
    configs.push(config);
    states.push(Object.fromEntries(Object.keys(config).map((member) => [member, everything[member]])));
  }
  const verdicts = [...libyangEach(configs), ...libyangEach(states, { state: true })];
  expect(verdicts.map(({ errors }) => errors)).toEqual(Array(2 * EVERY_KIND.length).fill([]));
});

const servicesIn = (document) =>
  ["l2vpn", "l3vpn"].flatMap(
    (kind) => document[`ietf-${kind}-ntw:${kind}-ntw`]?.["vpn-services"]?.["vpn-service"] ?? [],
  );

const WITH_SERVICES = VALID_EXAMPLES.filter((name) => servicesIn(sharedExample(`valid/${name}`)).length > 0);

test.for(WITH_SERVICES)("%s is read in the short form, and sending that back changes nothing", async (name) => {
  const [tenant, document] = [await server.tenant(), sharedExample(`valid/${name}`)];
  await tenant.load(document);
  const ids = servicesIn(document).map((service) => service["vpn-id"]);
  expect((await tenant.list("/v1/services")).map(({ id }) => id).sort()).toEqual(ids.sort());
  for (const id of ids) await expectUnchangedBySendingBack(tenant, id);
});
