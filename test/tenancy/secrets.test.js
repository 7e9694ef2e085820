// Key material: sealed in the database, and absent wherever it does not belong.

import { Webhook } from "standardwebhooks";
import { describe, expect, test, vi } from "vitest";
import { isSecret } from "../../yang/engine/secrets.ts";
import { networkSchema } from "../../yang/models.ts";
import { sapNetwork } from "../support/circuits.js";
import { L3, STRICT } from "../support/client.js";
import { dump, runSql, tablesWith } from "../support/database.js";
import { l3Body, l3Document } from "../support/intents.js";
import { keyChain, keyChainDocument, keyedService, keyPath } from "../support/keys.js";
import { about, KEY_CHAINS } from "../support/paths.js";
import { startReceiver } from "../support/receiver.js";
import { times } from "../support/repeat.js";
import { yangPatch } from "../support/requests.js";
import { ADMIN_TOKEN, useServer, VARIABLES } from "../support/server.js";

const server = useServer({ shards: 2 });
/** Every key in this file starts with it. */
const MARK = "s3cr3t";
const SERVICE = `${L3}/vpn-service=gold`;
const CHAIN = `${KEY_CHAINS}/key-chain=chain`;
const CIRCUIT = "/ietf-ac-svc:attachment-circuits/ac=site";
const keyBody = (key) => ({ "ietf-l3vpn-ntw:key": key });
const ospf = (key) => ({
  "routing-protocols": {
    "routing-protocol": [
      {
        id: "ce",
        type: "ietf-vpn-common:ospf-routing",
        ospf: { "area-id": "0.0.0.0", authentication: { enabled: true, "keying-material": { key } } },
      },
    ],
  },
});

/** Keys in each model that has them, and a vendor's beside the L3NM's. */
const documentOf = (suffix) => ({
  ...l3Document(
    keyedService("gold", `${MARK}-bgp-${suffix}`, { "example-vendor:password": `${MARK}-vendor-${suffix}` }),
  ),
  ...keyChainDocument(keyChain("chain", `${MARK}-chain-${suffix}`)),
  "ietf-ac-svc:attachment-circuits": { ac: [{ name: "site", ...ospf(`${MARK}-svc-${suffix}`) }] },
  "ietf-network:networks": {
    network: [sapNetwork("core", "192.0.2.1", { name: "site", ...ospf(`${MARK}-ntw-${suffix}`) })],
  },
});
const keysIn = (text) => [...new Set(text.match(/s3cr3t-\w+-\w+/g))].sort();
const keysOf = (suffix) => keysIn(JSON.stringify(documentOf(suffix)));

/** Keys that were created, changed and deleted. */
async function tenantWithHistory(prepare = () => {}) {
  const tenant = await server.tenant({ "foreign-data": "keep", shard: 0 });
  await prepare(tenant);
  await tenant.load(documentOf("old"));
  await tenant.load(documentOf("new"));
  await tenant.ok("PUT", keyPath("gold"), keyBody(`${MARK}-bgp-brief`));
  await tenant.load(documentOf("new"));
  await tenant.ok("POST", L3, l3Body(keyedService("gone", `${MARK}-bgp-gone`)), { "idempotency-key": "create" });
  await tenant.ok("DELETE", `${L3}/vpn-service=gone`);
  return tenant;
}

test("every text leaf that is named like a key is treated as one", () => {
  const below = (node) => [...node.children.values()].flatMap((child) => [child, ...below(child)]);
  const leaves = below(networkSchema.root).filter(({ type }) => type);
  const suspects = leaves.filter(
    ({ name, type, parent }) =>
      ["string", "binary", "union"].includes(type.base) &&
      (/key|secret|psk|pass(word|phrase)/.test(name) || parent.name === "key-string"),
  );
  expect(leaves.filter((leaf) => isSecret(leaf))).toEqual(suspects);
  expect(new Set(suspects.map(({ module }) => module))).toEqual(
    new Set(["ietf-l3vpn-ntw", "ietf-ac-svc", "ietf-ac-ntw", "ietf-key-chain"]),
  );
});

test("the database, the log and a plain webhook hold no key, webhook secret or token", async () => {
  const plain = await startReceiver();
  // It fails once and echoes the body, as a debug page does.
  const trusted = await startReceiver(({ text }) =>
    trusted.deliveries.length === 1 ? { status: 500, body: keysIn(text).join(" ") } : 204,
  );
  const hidden = [MARK, ADMIN_TOKEN, VARIABLES.WIREBOOK_ENCRYPTION_KEYS];
  const tenant = await tenantWithHistory(async (owner) => {
    const post = (path, body) => owner.ok("POST", path, body, { "idempotency-key": crypto.randomUUID() });
    const hooks = [
      await post("/v1/webhooks", { url: plain.url }),
      await post("/v1/webhooks", { url: trusted.url, "include-secrets": true }),
    ];
    hooks.push(await post(`/v1/webhooks/${hooks[0].id}/rotate`));
    const tokens = [owner, await post("/v1/tokens", { name: "a", role: "writer" })];
    tokens.push(await server.admin.ok("POST", "/v1/tenants", { name: "a", asn: 1 }, { "idempotency-key": "tenant" }));
    hidden.push(
      ...hooks.map(({ secret }) => secret.slice("whsec_".length)),
      ...tokens.map(({ token }) => token.slice(5)),
    );
  });
  const { sequence } = await tenant.ok("GET", "/v1/tenant");
  for (const { deliveries } of [plain, trusted])
    await vi.waitUntil(() => deliveries.at(-1)?.event.data.sequence === sequence, 30_000);

  const tables = await dump(server);
  for (const name of ["records", "revisions", "events", "idempotency", "attempts"])
    expect(tables[name]).not.toEqual([]);
  const bodies = ({ deliveries }) => deliveries.map(({ text }) => text).join();
  for (const text of hidden)
    expect(tablesWith({ ...tables, log: server.logs, webhook: bodies(plain) }, text), text).toEqual([]);
  expect(keysIn(bodies(trusted))).toEqual(expect.arrayContaining([...keysOf("old"), ...keysOf("new")]));
});

test("a reader is shown no key by any read, where a controller is", async () => {
  const tenant = await tenantWithHistory();
  const [reader, controller] = [await tenant.as("reader"), await tenant.as("controller")];
  const { sequence } = await tenant.ok("GET", "/v1/tenant");
  const views = (name, more = "") =>
    [SERVICE, CHAIN, CIRCUIT].map((path) => `/v1/intents/${name}?path=${encodeURIComponent(path)}${more}`);
  const data = ["", SERVICE, CHAIN, CIRCUIT, `${L3}/vpn-service?limit=1`, `${SERVICE}?with-defaults=report-all`];
  const withKeys = [
    ...[
      ...data,
      "/restconf/ds/ietf-datastores:running",
      "/restconf/ds/ietf-datastores:operational",
      keyPath("gold").slice(0, -4),
    ].flatMap((path) => [[path], [path, { accept: "application/yang-data+xml" }]]),
    ...["/v1/elements/192.0.2.1", views("effective")[0], ...views("revision", `&sequence=${sequence}`)].map((path) => [
      path,
    ]),
  ];
  for (const [path, headers] of withKeys) {
    const [hidden, shown] = [await reader.get(path, headers), await controller.get(path, headers)];
    expect([path, hidden.status, keysIn(hidden.text)]).toEqual([path, 200, []]);
    expect(shown.text, path).toContain(MARK);
  }
  for (const path of [
    "/v1/events",
    "/v1/snapshot",
    "/v1/intents",
    ...["history", "status", "warnings"].flatMap((name) => views(name)),
  ]) {
    const { status, text } = await reader.get(path);
    expect([path, status, keysIn(text)]).toEqual([path, 200, []]);
  }
  for (const path of ["/v1/events", "/v1/snapshot"]) {
    expect((await reader.get(`${path}?include-secrets=true`)).status).toBe(403);
    expect((await controller.get(`${path}?include-secrets=true`)).text).toContain(`${MARK}-bgp-new`);
  }
  expect((await reader.get(keyPath("gold"))).status).toBe(404);
  expect(await reader.list(`/v1/intents?q=${MARK}`)).toEqual([]);
  expect(keysIn((await tenant.get("")).text)).toEqual(keysOf("new"));
});

test("a dry run and a rollback list a key's change, without the key", async () => {
  const tenant = await tenantWithHistory();
  const [{ sequence }] = (await tenant.list(about("history", SERVICE))).slice(-1);
  const changed = await tenant.put(`${keyPath("gold")}?dry-run=true`, keyBody(`${MARK}-bgp-next`));
  expect(changed.body.changes).toEqual([{ "edit-id": "1", operation: "replace", target: keyPath("gold") }]);
  for (const { status, body, text } of [
    await (await server.tenant({ "foreign-data": "keep" })).patch("?dry-run=true", documentOf("first")),
    await tenant.patch("?dry-run=true", documentOf("next")),
    await tenant.post("/v1/intents/rollback?dry-run=true", { path: SERVICE, sequence }),
    await tenant.post("/v1/intents/rollback", { path: SERVICE, sequence }),
  ])
    expect([status, body.changes.length > 0, keysIn(text)]).toEqual([200, true, []]);
  expect(await tenant.ok("GET", keyPath("gold"))).toEqual(keyBody(`${MARK}-bgp-old`));
});

test("no error or warning quotes a key", async () => {
  const tenant = await tenantWithHistory();
  const hexadecimal = (value) =>
    keyChainDocument({
      name: "hex",
      key: [{ ...keyChain("hex").key[0], "key-string": { "hexadecimal-string": value } }],
    });
  const xml = { "content-type": "application/yang-data+xml" };
  const element = (text) => `<key xmlns="urn:ietf:params:xml:ns:yang:ietf-l3vpn-ntw">${text}</key>`;
  const refused = [
    ...[`${MARK}\u0000`, [MARK], { value: MARK }].map((key) => tenant.put(keyPath("gold"), keyBody(key))),
    tenant.put(keyPath("gold"), keyBody(987654321), STRICT),
    tenant.put(keyPath("gold"), `{"ietf-l3vpn-ntw:key": ${MARK}}`),
    ...[`a&${MARK};`, `a<${MARK}`, `a<${MARK}>`, `a</${MARK}>`].map((text) =>
      tenant.put(keyPath("gold"), element(text), xml),
    ),
    tenant.patch("", hexadecimal(MARK)),
    tenant.patch("", l3Document(keyedService("both", MARK, { "md5-keychain": "chain" }))),
    yangPatch(tenant, [{ operation: "create", target: keyPath("gold"), value: keyBody(MARK) }]),
    tenant.post("/v1/import", { items: [{ type: "webhook", id: "wh_1", url: "https://example.net", secret: MARK }] }),
  ];
  const repaired = [tenant.put(keyPath("gold"), keyBody(987654321)), tenant.patch("", hexadecimal("AB:CD:EF:98"))];
  const judged = [hexadecimal(MARK), hexadecimal("AB:CD:EF:98")].map((document) =>
    tenant.post("/v1/validate", document),
  );
  for (const { status } of await Promise.all(refused)) expect([400, 409]).toContain(status);
  for (const { headers } of await Promise.all(repaired)) expect(headers.has("wirebook-warning")).toBe(true);
  const said = (await Promise.all([...refused, ...repaired, ...judged])).map(
    ({ text, headers }) => text + headers.get("wirebook-warning"),
  );
  expect(said.filter((text) => /s3cr3t|987654321|ab:cd:ef/i.test(text))).toEqual([]);
});

describe("the encryption key", () => {
  const [OLD, NEW] = [VARIABLES.WIREBOOK_ENCRYPTION_KEYS, "another-key-for-tests-of-32-characters-or-more"];

  test("opens a value for its own tenant alone", async () => {
    const [victim, other] = [await server.tenant({ shard: 0 }), await server.tenant({ shard: 0 })];
    for (const tenant of [victim, other]) await tenant.load(keyChainDocument(keyChain("chain", `${MARK}-chain-same`)));
    const sealed = async ({ id }) => (await dump(server)).records.find((row) => row.tenant === id).secrets;
    const [theirs, own] = [await sealed(victim), await sealed(other)];
    await runSql(server, "UPDATE records SET secrets = ? WHERE tenant = ?", theirs, other.id);
    const { status, text } = await other.get(CHAIN);
    expect([status, text]).toEqual([503, expect.stringContaining("damaged")]);
    await runSql(server, "UPDATE records SET secrets = ? WHERE tenant = ?", own, other.id);
  });

  test("is rotated on every shard, history, webhooks and remembered answers included", async () => {
    const [first, second] = [await tenantWithHistory(), await server.tenant({ shard: 1 })];
    const receiver = await startReceiver();
    const register = () =>
      second.ok("POST", "/v1/webhooks", { url: receiver.url, events: ["l3vpn.*"] }, { "idempotency-key": "k" });
    const hook = await register();
    await second.load(keyChainDocument(...times(1100, (index) => keyChain(`c${index}`, `${MARK}-chain-${index}`))));
    const readAll = async () => [
      await first.ok("GET", "/v1/events?include-secrets=true"),
      await second.ok("GET", KEY_CHAINS),
      await register(),
    ];
    const before = await readAll();

    await server.restart({ WIREBOOK_ENCRYPTION_KEYS: NEW });
    expect((await first.get(SERVICE)).text).toContain("WIREBOOK_ENCRYPTION_KEYS lacks the key");
    const health = async () => {
      const { status, body } = await server.admin.get("/healthz");
      return [status, ...(body.detail?.match(/shard \d/g) ?? [])];
    };
    expect(await health()).toEqual([503, "shard 0", "shard 1"]);

    await server.restart({ WIREBOOK_ENCRYPTION_KEYS: `${NEW}, ${OLD}` });
    expect(await health()).toEqual([200]);
    const { next: unfinished } = await server.admin.ok("POST", "/v1/reseal");
    await server.restart({ WIREBOOK_ENCRYPTION_KEYS: NEW });
    expect([unfinished, await health()]).toEqual([expect.any(String), expect.arrayContaining([503, "shard 1"])]);

    await server.restart({ WIREBOOK_ENCRYPTION_KEYS: `${NEW}, ${OLD}` });
    const reseal = async (cursor = "") => {
      const { resealed, next } = await server.admin.ok("POST", `/v1/reseal?cursor=${cursor}`);
      return [resealed, ...(next ? await reseal(next) : [])];
    };
    await reseal(unfinished);
    expect(new Set(await reseal())).toEqual(new Set([0]));

    await server.restart({ WIREBOOK_ENCRYPTION_KEYS: NEW });
    expect(await health()).toEqual([200]);
    expect(await readAll()).toEqual(before);
    await second.ok("POST", L3, l3Body(keyedService("after", "a key")));
    await receiver.events(1);
    const [{ text, headers }] = receiver.deliveries;
    expect(new Webhook(hook.secret).verify(text, headers).type).toBe("l3vpn.created");
  });
});
