// What a domain's token can read. access.test.js has the routes that it may call.
import { beforeAll, expect, test } from "vitest";
import { requestDocument } from "../support/circuits.js";
import { L3 } from "../support/client.js";
import { AUTO, common, l3Body, l3Document, l3Node, l3Service } from "../support/intents.js";
import { keyChain, keyChainDocument } from "../support/keys.js";
import { BLUE, KEY_CHAINS, nodePath } from "../support/paths.js";
import { times } from "../support/repeat.js";
import { useServer } from "../support/server.js";

const server = useServer();

const bgp = (id, material) => ({
  id,
  "routing-protocols": {
    "routing-protocol": [
      {
        id: "ce",
        type: common("bgp-routing"),
        bgp: { "peer-as": 64510, authentication: { enable: true, "keying-material": material } },
      },
    ],
  },
});

/** All that is a side's own has the side in its name. The key chains are on no PE, so their names are common knowledge. */
const nodeOf = (side, chain) =>
  l3Node(`${side}-node`, `${side}-1`, {
    accesses: [bgp(`${side}-a`, { "key-id": 1, key: `${side}-key` }), bgp(`${side}-b`, { "md5-keychain": chain })],
  });
const service = (id, ...nodes) => l3Service(id, { profile: { "rd-auto": AUTO }, nodes });
const textOf = async (client, path) => JSON.stringify(await client.list(path));

let [owner, west] = [];
beforeAll(async () => {
  owner = await server.tenantWith(
    keyChainDocument(keyChain("one", "west-chained"), keyChain("two", "east-chained"), keyChain("spare", "east-later")),
    l3Document(
      service("blue", nodeOf("east", "two"), nodeOf("west", "one")),
      service("east-only", l3Node("east-node", "east-2")),
      service("green", l3Node("hub", "192.0.2.9")),
    ),
  );
  await owner.ok("PUT", "/v1/inventory/west-hub", { "router-id": "192.0.2.9" });
  await owner.ok("PUT", "/v1/inventory/east-idle", {});
  const report = { sequence: 6, status: "op-down", message: "east is down" };
  await owner.ok("POST", "/v1/reports", { ...report, path: nodePath(BLUE, "east-node") });
  await owner.ok("POST", "/v1/reports", { ...report, path: BLUE, element: "east-1", message: "east is still down" });
  west = await owner.as("controller", { elements: ["west-*"] });
});

test("only a controller's token takes elements, and the list shows them", async () => {
  expect((await owner.list("/v1/tokens")).map(({ elements }) => elements)).toEqual([undefined, ["west-*"]]);
  for (const body of [
    { role: "reader", elements: ["a"] },
    { role: "controller", elements: [] },
  ]) {
    const answer = await owner.post("/v1/tokens", { name: "bad", ...body });
    expect([answer.status, answer.body.detail]).toEqual([400, expect.stringMatching(/^elements: /)]);
  }
});

test.each(["/v1/events", "/v1/snapshot"])("%s gives its own keys and nothing of another domain", async (route) => {
  const text = await textOf(west, `${route}?include-secrets=true&include-effective=true&limit=1`);
  for (const own of ["west-key", "west-chained", "west-a", "vpn-service=green"]) expect(text).toContain(own);
  expect(text).not.toContain("east");
  expect(await textOf(west, route)).not.toMatch(/west-key|west-chained/);
  const { items } = await west.ok("GET", route);
  expect(items).toEqual((await owner.ok("GET", `${route}?elements=west-*`)).items);
});

test("an event says which keys it has left out, although they were asked for", async () => {
  const events = await west.list("/v1/events?include-secrets=true");
  expect(events.flatMap(({ data }) => data.withheld ?? [])).toEqual(
    ["two", "spare"].map((name) => `${KEY_CHAINS}/key-chain=${name}/key=1/key-string/keystring`),
  );
});

test.each(["/v1/events", "/v1/snapshot"])("elements on %s narrows and never widens", async (route) => {
  for (const elements of ["*", "east-1", "east-*,west-1"])
    expect(await textOf(west, `${route}?include-secrets=true&elements=${elements}`)).not.toContain("east");
  const narrowed = await textOf(west, `${route}?elements=192.0.2.9`);
  expect([narrowed.includes("vpn-service=green"), narrowed.includes("west-node")]).toEqual([true, false]);
});

test("it lists and reads its own PEs by any name, and another's is as one that does not exist", async () => {
  expect(await west.list("/v1/elements?limit=1")).toEqual([{ "ne-id": "west-1" }, { "ne-id": "west-hub" }]);
  expect((await west.get("/v1/elements/west-1")).text).toContain("west-key");
  expect((await west.ok("GET", "/v1/elements/192.0.2.009")).services).toHaveLength(1);
  for (const [method, suffix, body] of [
    ["GET", ""],
    ["GET", "/snooping"],
    ["PUT", "/snooping", {}],
  ])
    for (const name of ["east-1", "east-idle", "west-none"]) {
      const { status, text, headers } = await west.request(method, `/v1/elements/${name}${suffix}`, body);
      const absent = await owner.request(method, `/v1/elements/absent${suffix}`, body);
      expect([status, text, headers.has("wirebook-cost")]).toEqual([
        404,
        absent.text.replaceAll("absent", name),
        false,
      ]);
    }
});

test("a padded address is the PE that it means, whatever wildcard it fits", async () => {
  const padded = await owner.as("controller", { elements: ["192.0.2.0*"] });
  expect((await padded.get("/v1/elements/192.0.2.09")).status).toBe(404);
});

test("its cursors name no row, and it cannot send a plain one", async () => {
  async function positions(client) {
    const seen = [];
    for (let next = ""; next !== null; seen.push(next))
      ({ next } = await client.ok("GET", `/v1/snapshot?limit=1&cursor=${next}`));
    return seen.slice(0, -1);
  }
  const readable = (cursors) =>
    cursors.flatMap((cursor) => cursor.split(".").map((part) => Buffer.from(part, "base64url"))).join();
  const [plain, sealed] = [await positions(owner), await positions(west)];
  expect(readable(plain)).toContain("east-only");
  expect(readable(sealed)).not.toContain("east-");
  const { status, body } = await west.get(`/v1/snapshot?cursor=${plain[0]}`);
  expect([status, body.detail]).toEqual([400, expect.stringContaining("cursor")]);
});

test("keys on no PE follow their use, through other intents too, at no query for each", async () => {
  const group = {
    "peer-groups": {
      "peer-group": [{ name: "g", authentication: { enabled: true, "keying-material": { "md5-keychain": "c0" } } }],
    },
  };
  const request = {
    name: "r",
    "routing-protocols": { "routing-protocol": [{ id: "ce", type: common("bgp-routing"), bgp: group }] },
  };
  const tenant = await server.tenantWith(
    keyChainDocument(...times(1000, (index) => keyChain(`c${index}`, `secret-${index}`))),
    requestDocument([request]),
  );
  const domain = await tenant.as("controller", { elements: ["west-1"] });
  const secrets = async (route) =>
    (await textOf(domain, `${route}?include-secrets=true&limit=1000`)).match(/secret-\d+/g);
  expect(await secrets("/v1/snapshot")).toBeNull();
  const accesses = [{ id: "a", "ietf-ac-glue:ac-svc-ref": "r" }];
  await tenant.ok("POST", L3, l3Body(service("blue", l3Node("pe", "west-1", { accesses }))));
  expect(await secrets("/v1/snapshot")).toEqual(["secret-0"]);
  // In the event that created the chain, and in the one that tells of its use.
  expect(await secrets("/v1/events")).toEqual(["secret-0", "secret-0"]);
  await tenant.ok("DELETE", BLUE);
  expect(await secrets("/v1/events")).toBeNull();
});
