// Random histories against a model that knows only the rules: who holds which number, and that a draw takes the lowest.
import { expect, test } from "vitest";
import { leaves } from "../support/answers.js";
import { L2 } from "../support/client.js";
import { fromPool, l2Body, l2Service } from "../support/intents.js";
import { l2Path } from "../support/paths.js";
import { addPool, range, reserve } from "../support/pools.js";
import { seeded } from "../support/random.js";
import { times } from "../support/repeat.js";
import { edit, putL2, yangPatch } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const STEPS = 100;
/** They overlap in 5 and 6. */
const POOLS = { low: [1, 2, 3, 4, 5, 6], high: [5, 6, 7, 8] };
const rd = (number) => `0:1:${number}`;

class Model {
  /** By id: { number, pool }, with no pool for a number that was set by hand. */
  services = new Map();
  /** By holder: { number, id }. */
  reservations = new Map();

  isFree(number, leaving) {
    const others = [...this.services].filter(([id]) => id !== leaving).map(([, held]) => held);
    return ![...others, ...this.reservations.values()].some((held) => held.number === number);
  }

  /** What the write gives back is a last resort. */
  draw(pool, leaving) {
    return POOLS[pool].find((number) => this.isFree(number)) ?? POOLS[pool].find((n) => this.isFree(n, leaving));
  }

  /** What a service would hold after asking, or undefined if it is refused. `leaving` gives up its number. */
  answer(id, { pool, number }, leaving = id) {
    if (!pool) {
      const isTaken = [...this.services].some(([other, held]) => other !== leaving && held.number === number);
      return isTaken ? undefined : { number };
    }
    if (this.services.get(id)?.pool === pool) return this.services.get(id);
    const drawn = this.draw(pool, leaving);
    return drawn && { pool, number: drawn };
  }
}

function actions(tenant, model, random) {
  const anyPool = () => random.pick(Object.keys(POOLS));
  const anyId = () => `s${random.below(7)}`;
  const anyWish = () => (random() < 0.6 ? { pool: anyPool() } : { number: 1 + random.below(9) });
  const service = (id, { pool, number }, members) =>
    l2Service(id, { profile: pool ? fromPool(pool) : { rd: rd(number) }, "vpn-name": `${random()}`, ...members });

  return {
    async write() {
      const [id, wish] = [anyId(), anyWish()];
      const held = model.answer(id, wish);
      const { status } = await putL2(tenant, service(id, wish));
      expect(status).toBe(held ? (model.services.has(id) ? 204 : 201) : 409);
      if (held) model.services.set(id, held);
      return status;
    },
    async rename() {
      const [from, to, wish] = [anyId(), anyId(), anyWish()];
      if (!model.services.has(from) || model.services.has(to)) return "skipped";
      const held = model.answer(to, wish, from);
      const create = edit("create", l2Path(to), l2Body(service(to, wish)));
      const { status } = await yangPatch(tenant, [create, edit("delete", l2Path(from))]);
      expect(status).toBe(held ? 200 : 409);
      if (held) model.services.set(to, held).delete(from);
      return status;
    },
    async delete() {
      const id = anyId();
      const { status } = await tenant.delete(l2Path(id));
      expect(status === 204).toBe(model.services.delete(id));
      return status;
    },
    async reserve() {
      const pool = anyPool();
      const holder = `${pool}-${random.below(3)}`;
      const asked = random() < 0.4 ? random.pick(POOLS[pool]) : undefined;
      const old = model.reservations.get(holder);
      const number = old?.number ?? asked ?? model.draw(pool);
      const isGranted = old ? (asked ?? number) === number : number !== undefined && model.isFree(number);
      const { status, body } = await reserve(tenant, pool, holder, { value: asked && rd(asked) });
      expect([status, body.value]).toEqual(isGranted ? [old ? 200 : 201, rd(number)] : [409, undefined]);
      if (isGranted) model.reservations.set(holder, { number, id: body.id });
      return status;
    },
    async release() {
      const holder = random.pick([...model.reservations.keys()]);
      if (!holder) return "skipped";
      await tenant.ok("DELETE", `/v1/allocations/${model.reservations.get(holder).id}`);
      model.reservations.delete(holder);
      return 204;
    },
    async invalid() {
      const faulty = service(anyId(), anyWish(), { "vpn-type": "mpls-evpn", "signaling-type": "ldp-signaling" });
      expect((await putL2(tenant, faulty)).status).toBe(400);
      return 400;
    },
    async dryRun() {
      const [id, wish] = [anyId(), anyWish()];
      const held = model.answer(id, wish);
      const { status, body } = await putL2(tenant, service(id, wish), "?dry-run=true");
      expect(status).toBe(held ? 200 : 409);
      for (const { value } of body.allocations ?? []) expect(value).toBe(rd(held.number));
      return status;
    },
  };
}

async function expectSame(tenant, { services, reservations }) {
  const expected = [
    ...[...services].map(([id, { number }]) => `${l2Path(id)} ${rd(number)}`),
    ...[...reservations].map(([holder, { number }]) => `${holder} ${rd(number)}`),
  ];
  const found = (await tenant.list("/v1/allocations")).map(({ holder, value }) => `${holder} ${value}`);
  expect(found.sort()).toEqual(expected.sort());
}

test.for([1, 2, 3])("a random history holds no value twice and leaks none (seed %i)", async (seed) => {
  const [tenant, model, random] = [await server.tenant(), new Model(), seeded(seed)];
  for (const [name, numbers] of Object.entries(POOLS))
    await addPool(tenant, name, "rd", range(rd(numbers[0]), rd(numbers.at(-1))));
  const act = actions(tenant, model, random);
  const names = [...Object.keys(act), "write", "write", "reserve"];
  const seen = new Set();
  for (let step = 0; step < STEPS; step++) {
    const name = random.pick(names);
    seen.add(`${name} ${await act[name]()}`);
    if (step % 4 === 3) await expectSame(tenant, model);
  }
  expect([...seen]).toEqual(expect.arrayContaining(["write 201", "write 204", "write 409", "reserve 409"]));

  const stored = (await tenant.get(L2)).body;
  const shown = [...leaves(stored, "rd"), ...leaves(stored, "auto-assigned-rd")];
  expect(shown.sort()).toEqual([...model.services.values()].map(({ number }) => rd(number)).sort());
  for (const id of model.services.keys()) await tenant.ok("DELETE", l2Path(id));
  for (const { id } of model.reservations.values()) await tenant.ok("DELETE", `/v1/allocations/${id}`);
  const allocations = times(8, (index) => ({ pool: index < 6 ? "low" : "high", holder: `last-${index}` }));
  const { items } = await tenant.ok("POST", "/v1/allocations", { allocations });
  expect(items.map(({ value }) => value)).toEqual(times(8, (index) => rd(index + 1)));
});
