import { expect, test } from "vitest";
import { refused, statusesOf } from "../support/answers.js";
import { costOf, L2 } from "../support/client.js";
import { l2Service } from "../support/intents.js";
import { drawing, reserve, tenantWithRds, usedIn } from "../support/pools.js";
import { times } from "../support/repeat.js";
import { putL2, read } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const SLOW = { timeout: 600_000 };
const ask = (tenant, index) => (index % 2 ? reserve(tenant, "p", `h${index}`) : putL2(tenant, drawing(`s${index}`)));

test("200 parallel services and reservations empty a pool of 200, and the next gets 409", SLOW, async () => {
  const tenant = await tenantWithRds(server, 200);
  const responses = await Promise.all(times(200, (index) => ask(tenant, index)));
  expect(statusesOf(responses)).toEqual(times(200, () => 201));
  // Contenders that all tried the lowest value again would average 100 rounds, of 3 round trips each.
  const trips = responses.map((response) => costOf(response).trips).sort((a, b) => a - b);
  const mean = trips.reduce((sum, count) => sum + count) / trips.length;
  if (process.env.SHOW_COSTS) console.log({ least: trips[0], median: trips[100], mean, most: trips.at(-1) });
  expect(mean).toBeLessThan(30);
  const values = [
    ...responses.flatMap(({ body }) => body?.value ?? []),
    ...(await read(tenant, L2, "auto-assigned-rd")),
  ];
  expect(values.sort()).toEqual(times(200, (index) => `0:1:${index + 1}`).sort());
  for (const index of [200, 201]) await refused(ask(tenant, index), 409, "resource-denied", '"p"');
});

test("of 20 parallel requests on a pool of 5, exactly 5 win", async () => {
  const tenant = await tenantWithRds(server, 5);
  const responses = await Promise.all(times(20, (index) => ask(tenant, index)));
  expect(statusesOf(responses)).toEqual(times(20, (index) => (index < 5 ? 201 : 409)));
});

test.for([
  ["services", (tenant, index) => putL2(tenant, l2Service(`s${index}`, { profile: { rd: "0:1:1" } }))],
  ["reservations", (tenant, index) => reserve(tenant, "p", `h${index}`, { value: "0:1:1" })],
])("of 16 parallel %s that name one RD, exactly one wins", async ([, claim]) => {
  const tenant = await tenantWithRds(server, 9);
  const responses = await Promise.all(times(16, (index) => claim(tenant, index)));
  expect(statusesOf(responses)).toEqual([201, ...times(15, () => 409)]);
  expect(await tenant.list("/v1/allocations")).toHaveLength(1);
});

test.for([
  ["the next value of 9", 9, {}],
  ["the last value", 1, {}],
  ["one value", 9, { value: "0:1:4" }],
])("a holder that asks 16 times at once for %s gets it once", async ([, size, members]) => {
  const tenant = await tenantWithRds(server, size);
  const responses = await Promise.all(times(16, () => reserve(tenant, "p", "same", members)));
  expect(statusesOf(responses)).toEqual([...times(15, () => 200), 201]);
  expect(new Set(responses.map(({ text }) => text)).size).toBe(1);
  expect(await usedIn(tenant, "p")).toBe("1");
});

test("a service that is written 16 times at once takes the last value once", async () => {
  const tenant = await tenantWithRds(server, 1);
  const responses = await Promise.all(times(16, () => putL2(tenant, drawing("same"))));
  expect(statusesOf(responses)).toEqual([201, ...times(15, () => 204)]);
});

test("a pool is either deleted or drawn from, never both", async () => {
  for (let round = 0; round < 6; round++) {
    const tenant = await tenantWithRds(server, 9);
    const [drawn, deleted] = await Promise.all([ask(tenant, round), tenant.delete("/v1/pools/p")]);
    expect(deleted.status).toBe(drawn.status === 201 ? 409 : 204);
  }
});
