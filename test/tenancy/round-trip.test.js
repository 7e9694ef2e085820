// Whatever can be stored can be exported, imported, shrunk and deleted. SEED=2 tries other sizes, letters and limits.
import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { run, scratch } from "../cli/command.js";
import { bearerDocument } from "../support/circuits.js";
import { L2 } from "../support/client.js";
import { l2Document } from "../support/intents.js";
import { seeded } from "../support/random.js";
import { times } from "../support/repeat.js";
import { usageOf, yangPatch } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { exportPages, importInto } from "../support/transfer.js";
import {
  BEARERS,
  bulkyPolicy,
  DEFINED_SETS,
  mesh,
  nameOf,
  POLICIES,
  policy,
  policyDocument,
  SHAPES,
  tagSetDocument,
} from "./shapes.js";

const server = useServer();
const SEED = Number(process.env.SEED ?? 1);

const digest = (value) => createHash("sha256").update(JSON.stringify(value)).digest("hex");

/** Read by other routes than the export. As digests, since a diff of megabytes helps nobody. */
const contentOf = async (tenant) => ({
  data: digest(await tenant.ok("GET", "")),
  pools: digest(await tenant.list("/v1/pools?limit=200")),
  reservations: digest((await tenant.get("/v1/allocations?pool=p&limit=1000")).body.items ?? []),
  webhooks: digest((await tenant.list("/v1/webhooks?limit=5")).map(({ id, url, elements }) => [id, url, elements])),
  usage: { ...(await usageOf(tenant)), history: undefined },
});

/** Follows the advice of a 413: the records below it go first, half of them at a time. */
async function remove(tenant, path, records) {
  const answer = await tenant.delete(path);
  if (answer.status !== 413) return expect([answer.status, answer.text]).toEqual([204, ""]);
  const removeAll = async (targets) => {
    const { status, text } = await yangPatch(
      tenant,
      targets.map((target) => ({ operation: "remove", target })),
    );
    if (status !== 413 || targets.length === 1) return expect(status, text.slice(0, 500)).toBe(200);
    await removeAll(targets.slice(0, targets.length / 2));
    await removeAll(targets.slice(targets.length / 2));
  };
  const parts = records.filter((record) => record.startsWith(`${path}/`));
  // The cycle has been opened at the first, so that one can be referred to until the end.
  await removeAll([...parts.slice(1), parts[0]]);
  expect([204, 404, 409]).toContain((await tenant.delete(path)).status);
}

test.each(Object.keys(SHAPES).map((name, index) => [name, index]))(
  "%s",
  async (name, index) => {
    const random = seeded(SEED * 100 + index);
    const source = await server.tenant({ "foreign-data": "keep" });
    const leaving = await SHAPES[name](source, random);
    const pages = await exportPages(source, random.pick([1000, 1000, 999, 700]));

    // What comes early may come again, but not once for each record that refers to it.
    expect(pages.length).toBeLessThan(30);

    const copy = await importInto(await server.tenant(), pages);
    const { sequence } = await copy.ok("GET", "/v1/tenant");
    await importInto(copy, [random.pick(pages), pages.findLast(({ items }) => items.length > 0)]);
    expect((await copy.ok("GET", "/v1/tenant")).sequence).toBe(sequence);
    expect(await contentOf(copy)).toEqual(await contentOf(source));

    const records = new Set(pages.flatMap(({ items }) => items.flatMap(({ path }) => path ?? [])));
    for (const path of leaving.shrink) await copy.ok("DELETE", path);
    for (const path of leaving.remove) await remove(copy, path, [...records].sort());
    expect(await usageOf(copy)).toMatchObject({ intents: 0, bytes: 0 });
    // The copy stays for the consistency check, which would take long over the source.
    await server.admin.ok("DELETE", `/v1/tenants/${source.id}`);
  },
  300_000,
);

test.each([1, 2, 3])("random references import at any limit, whatever is written meanwhile (seed %i)", async (seed) => {
  const random = seeded(SEED * 100 + seed);
  const source = await server.tenant();
  const order = times(30, nameOf).sort(() => random() - 0.5);
  const bearers = order.map((name, at) => ({ name, description: name, "bearer-parent-ref": order[(at + 1) % 30] }));
  const policies = order.map((name, at) =>
    policy(name, ...order.slice(at + 1).filter((_, i) => !i || random() < 0.05)),
  );
  await source.load({ ...bearerDocument(...bearers), ...policyDocument(policies) });
  const before = await contentOf(source);
  const pages = await exportPages(source, seed ** 2, () => source.ok("PUT", "", { "ietf-restconf:data": {} }));
  expect(await contentOf(await importInto(await server.tenant(), pages))).toEqual(before);
});

describe("an export that has been edited", () => {
  const allocation = { type: "allocation", pool: "default-vsi", holder: "h", value: "1" };
  const record = { type: "record", path: `${BEARERS}/bearer=b`, config: { name: "b" } };

  test.each([
    ["an expiry in the last hours of 9999", { ...allocation, "expires-at": "9999-12-31T23:59:59-08:00" }],
    ["the lowest rank", { ...record, rank: Number.MIN_SAFE_INTEGER }],
  ])("to hold %s gives a tenant whose own export imports", async (_, item) => {
    const first = await importInto(await server.tenant(), [{ items: [item] }]);
    const second = await importInto(await server.tenant(), await exportPages(first));
    const { intents, reservations } = await usageOf(second);
    expect(intents + reservations).toBe(1);
  });

  test("is refused if a webhook's secret could sign nothing", async () => {
    const tenant = await server.tenant();
    const send = (ending, at) => {
      const secret = `whsec_${"A".repeat(32)}${ending}`;
      const item = { type: "webhook", id: `wh_${at}`, url: "http://127.0.0.1:9/", secret };
      return tenant.post("/v1/import", { items: [item] });
    };
    for (const { status, text } of await Promise.all(["A", "=", "AA=", "AAA=="].map(send)))
      expect([status, text]).toEqual([400, expect.stringContaining("items[0].secret")]);
    for (const { status } of await Promise.all(["", "AA", "AA==", "AAA="].map(send))) expect(status).toBe(200);
  });
});

describe("defined sets", () => {
  const userOf = (set) => ({
    name: "z",
    statements: { statement: [{ name: "s", conditions: { "match-tag-set": { "tag-set": set } } }] },
  });
  const pathOf = (set) => `${DEFINED_SETS}/tag-sets/tag-set=${set}`;

  test("stay while a policy names them, however many policies come before it", async () => {
    const tenant = await server.tenant();
    await tenant.load(tagSetDocument("a"));
    await tenant.load(policyDocument([...times(4, bulkyPolicy), userOf("a")]));
    for (const path of [pathOf("a"), DEFINED_SETS]) {
      const { status, text } = await tenant.delete(path);
      expect([status, text]).toEqual([409, expect.stringContaining("policy-definition[name='z']")]);
    }
    const both = [pathOf("a"), `${POLICIES}/policy-definition=z`].map((target) => ({ operation: "delete", target }));
    expect((await yangPatch(tenant, both)).status).toBe(200);
  });

  test("cannot go while a parallel write starts to name them", async () => {
    const tenant = await server.tenant();
    for (const set of times(10, nameOf)) {
      await tenant.load(tagSetDocument(set));
      const answers = await Promise.all([tenant.delete(pathOf(set)), tenant.patch("", policyDocument([userOf(set)]))]);
      expect(answers.map(({ status }) => status).sort()).toEqual([204, 409]);
    }
  });
});

describe("a page as release 0.1.0 could give it", () => {
  const bearer = (name, members) => ({
    type: "record",
    path: `${BEARERS}/bearer=${name}`,
    config: { name, ...members },
  });

  test("lands in several commits if it is too heavy for one, and again without a change", async () => {
    const items = times(22, (number) => mesh(nameOf(number), number, 45)).flatMap(
      ({ "vpn-nodes": nodes, ...config }) => {
        const path = `${L2}/vpn-service=${config["vpn-id"]}`;
        const below = nodes["vpn-node"].map((node) => [`${path}/vpn-nodes/vpn-node=${node["vpn-node-id"]}`, node]);
        return [[path, config], ...below].map(([path, config]) => ({ type: "record", path, config }));
      },
    );
    const tenant = await importInto(await server.tenant(), [{ items }]);
    const once = await tenant.ok("GET", "/v1/tenant");
    await importInto(tenant, [{ items }]);
    expect(await tenant.ok("GET", "/v1/tenant")).toEqual(once);
    const last = await tenant.ok("GET", `${L2}/vpn-service=${nameOf(21)}?content=config`);
    expect(l2Document(...last["ietf-l2vpn-ntw:vpn-service"])).toEqual(l2Document(mesh(nameOf(21), 21, 45)));
    expect(once.usage.intents).toBe(22);
    await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
  });

  test("may have more than 5,000 records", async () => {
    const items = times(5001, (at) => policy(nameOf(at))).map((config) => ({
      type: "record",
      path: `${POLICIES}/policy-definition=${config.name}`,
      config,
    }));
    expect((await usageOf(await importInto(await server.tenant(), [{ items }]))).intents).toBe(5001);
  });

  test("leaves nothing if one of its records is too large", async () => {
    const tenant = await server.tenant();
    const items = [bearer("a"), bearer("b", { description: "x".repeat(1_600_000) })];
    expect((await tenant.post("/v1/import", { items })).status).toBe(413);
    expect((await usageOf(tenant)).intents).toBe(0);
  });

  test("is cut by `wirebook import` if it is larger than a body, even within a cycle", async () => {
    const description = "\u2028".repeat(450_000);
    const items = times(7, (at) => bearer(nameOf(at), { description, "bearer-parent-ref": nameOf((at + 1) % 7) }));
    const header = { type: "tenant", format: 1, asn: 64500, "foreign-data": "refuse" };
    const pages = [
      { items: [header], next: "more", page: 1 },
      { items, next: null, page: 2 },
    ];
    const file = scratch().file("backup.json", `[\n${pages.map((page) => JSON.stringify(page)).join(",\n")}\n]\n`);
    const tenant = await server.tenant();
    const { code, stderr } = await run(["import", file, "--url", server.url, "--token", tenant.token]);
    expect(code, stderr).toBe(0);
    const stored = (await tenant.ok("GET", `${BEARERS}?content=config`))["ietf-bearer-svc:bearers"].bearer;
    expect(
      digest(
        stored
          .toSorted((a, b) => a.name.localeCompare(b.name))
          .map(Object.values)
          .map((v) => v.sort()),
      ),
    ).toBe(digest(items.map(({ config }) => Object.values(config).sort())));
  });
});
