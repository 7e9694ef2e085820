import { expect, test } from "vitest";
import { stored } from "../support/answers.js";
import { costOf } from "../support/client.js";
import { fromPool, l2Service } from "../support/intents.js";
import { addPool, range, reserve, reserveAll } from "../support/pools.js";
import { times } from "../support/repeat.js";
import { putL2 } from "../support/requests.js";
import { useServer } from "../support/server.js";

/** docs/allocation.md quotes a run with 100,000. */
const IN_USE = Number(process.env.VALUES_IN_USE ?? 5000);
const server = useServer();

/** The rows that a reservation, a service and a look-up cost. */
async function rowsRead(tenant, name) {
  const responses = [
    await stored(reserve(tenant, "p", name)),
    await stored(putL2(tenant, l2Service(name, { profile: fromPool("p") }))),
    await tenant.get("/v1/allocations?pool=p&value=0:1:1"),
  ];
  return responses.map((response) => costOf(response)["rows-read"]);
}

test.for([
  ["in one run", 1],
  ["with a gap after each", 2],
])(`drawing reads about as many rows among ${IN_USE} values %s as among none`, { timeout: 900_000 }, async (shape) => {
  const tenant = await server.tenant();
  await addPool(tenant, "p", "rd", range("0:1:1", "0:1:4000000000"));
  const empty = await rowsRead(tenant, "first");
  for (let start = 0; start < IN_USE; start += 1000) {
    const wish = (number) => ({ pool: "p", holder: `h${number}`, value: `0:1:${3 + number * shape[1]}` });
    await stored(
      reserveAll(
        tenant,
        times(1000, (index) => wish(start + index)),
      ),
    );
  }
  const full = await rowsRead(tenant, "last");
  if (process.env.SHOW_COSTS) console.log(shape[0], { empty, full });
  for (const [index, rows] of full.entries()) expect(rows).toBeLessThanOrEqual(empty[index] + 20);
});
