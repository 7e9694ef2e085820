// A vendor's key is planted in every place of the schema where docs/tenants.md promises protection, and then looked for.
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { networkSchema } from "../../yang/models.ts";
import { STRICT } from "../support/client.js";
import { startReceiver } from "../support/receiver.js";
import { yangPatch } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const MARK = "s3cr3t";
const XML = "application/yang-data+xml";

const below = (node) => [...node.children.values()].flatMap((child) => [child, ...below(child)]);
/** From the words of the docs, and not from the code that decides. */
const PLACES = below(networkSchema.root).filter(
  ({ type, config, schemaPath }) => !type && config && /[/:](authentication|key-string)(\/|$)/.test(schemaPath),
);

const wayTo = (node) => (node.parent ? [...wayTo(node.parent), node] : []);

/** The keys of a node on the way to a place, and what else the models ask of it. */
function requiredIn(node, way) {
  const names = way.map(({ name }) => name);
  const protocol = names[names.indexOf("routing-protocol") + 1];
  const special = {
    "routing-protocol": { id: protocol, type: `ietf-vpn-common:${protocol}-routing` },
    network: { "network-types": { "ietf-sap-ntw:sap-network": {} } },
    "vpn-node": { "ne-id": "pe" },
    bgp: node.children.has("peer-as") && { "peer-as": 64510 },
    ospf: { "area-id": "0.0.0.0" },
    isis: { "area-address": "49.0001" },
    key: { "key-id": "1", "crypto-algorithm": "ietf-key-chain:hmac-sha-256" },
    neighbor: node.children.get("peer-as")?.mandatory && { "peer-as": 64510 },
    "peer-group": node.children.get("peer-as")?.mandatory && { "peer-as": 64510 },
    authentication: Object.fromEntries(
      ["enable", "enabled"].filter((name) => node.children.has(name)).map((name) => [name, true]),
    ),
  };
  const keys = node.keys.map(({ member }) => [member, member.includes("addr") ? "192.0.2.9" : "pe"]);
  return { ...Object.fromEntries(keys), ...special[node.name] };
}

/** Puts the way to a place into a document. Returns the place's members and its path. */
function reach(document, place) {
  const way = wayTo(place);
  let [members, path] = [document, ""];
  for (const node of way) {
    const fresh = requiredIn(node, way);
    const idOf = (entry) => node.keys.map(({ member }) => encodeURIComponent(entry[member])).join();
    members[node.member] ??= node.kind === "list" ? [] : fresh;
    members = members[node.member];
    if (node.kind === "list")
      members = members.find((entry) => idOf(entry) === idOf(fresh)) ?? members[members.push(fresh) - 1];
    path += `/${node.member}${node.kind === "list" ? `=${idOf(fresh)}` : ""}`;
  }
  return { members, path };
}

const vendorMembers = (key) => ({
  "acme:password": `${key}-plain`,
  "@acme:password": { "acme:hint": `${key}-annotation` },
  "acme:keys": { key: [{ id: 1, inner: { text: `${key}-nested` } }] },
});

function documentOf(age) {
  const document = {};
  for (const [index, place] of PLACES.entries())
    Object.assign(reach(document, place).members, vendorMembers(`${MARK}-${age}-${index}`));
  return document;
}

const keysIn = (text) => [...new Set(text.match(/s3cr3t[\w-]*/g))].sort();
const PATHS = PLACES.map((place) => reach({}, place).path);

test("the walk finds the places of every model and protocol", () => {
  for (const part of ["ietf-l3vpn-ntw", "ietf-ac-svc", "ietf-ac-ntw"])
    for (const protocol of ["bgp", "ospf", "isis", "rip"])
      expect(PATHS).toContainEqual(expect.stringMatching(`${part}.*/${protocol}/.*keying-material`));
  expect(PATHS).toContainEqual(expect.stringMatching(/bfd\/authentication$/));
  expect(PATHS).toContainEqual(expect.stringMatching(/key-string$/));
});

test("no vendor key gets to a reader, an event, a diff, a message, the log or the disk", async () => {
  const tenant = await server.tenant({ "foreign-data": "keep" });
  const [reader, plain, trusted] = [await tenant.as("reader"), await startReceiver(), await startReceiver()];
  await tenant.ok("POST", "/v1/webhooks", { url: plain.url });
  await tenant.ok("POST", "/v1/webhooks", { url: trusted.url, "include-secrets": true });
  const leaks = [];
  const look = (where, text) => text.includes(MARK) && leaks.push(`${where}: ${keysIn(text)[0]}`);
  /** Makes a request that must have one of the statuses, and looks through its answer. */
  async function ask(client, statuses, method, path, body, headers) {
    const answer = await client.request(method, path, body, headers);
    expect(statuses, `${method} ${path}: ${answer.text.slice(0, 3000)}`).toContain(answer.status);
    look(`${method} ${path}`, answer.text + JSON.stringify([...answer.headers]));
    return answer.body;
  }
  async function write(method, path, body, headers) {
    const { changes } = await ask(tenant, [200], method, `${path}?dry-run=true`, body, headers);
    expect(changes, path).not.toEqual([]);
    await ask(tenant, [200, 201, 204], method, path, body, headers);
  }

  await write("PATCH", "", { "ietf-restconf:data": documentOf("old") });
  const { sequence: first } = await tenant.ok("GET", "/v1/tenant");
  await write("PATCH", "", { "ietf-restconf:data": documentOf("new") });
  expect(keysIn((await tenant.get("")).text)).toEqual(keysIn(JSON.stringify(documentOf("new"))));
  await ask(reader, [200], "POST", "/v1/validate", documentOf("judged"));

  for (const [index, { name, qualifiedName, module }] of PLACES.entries()) {
    const path = PATHS[index];
    const { namespace } = networkSchema.table.modules.find((each) => each.name === module);
    const element = (text) =>
      `<${name} xmlns="${namespace}"><pin xmlns="urn:example:acme"><a>${text}</a></pin></${name}>`;
    await write("PATCH", path, element(`${MARK}-xml-${index}`), { "content-type": XML });
    expect((await tenant.get(path, { accept: XML })).text).toContain(`${MARK}-xml-${index}`);
    for (const accept of [XML, "application/yang-data+json"])
      await ask(reader, [200, 404], "GET", path, undefined, { accept });
    await ask(reader, [400, 404], "GET", `${path}/acme:password`);

    const value = { [qualifiedName]: { ...vendorMembers(`${MARK}-refused`), unknown: 1 } };
    await ask(tenant, [400], "PUT", path, value, STRICT);
    await ask(tenant, [400], "PATCH", path, element(`a<${MARK}>`), { "content-type": XML });
    for (const target of [path, `${path}/acme:keys`, `${path}/acme:keys/key=1`]) {
      const { status, text } = await yangPatch(tenant, [{ operation: "replace", target, value }]);
      expect(status).toBeGreaterThanOrEqual(400);
      look(`YANG Patch of ${target}`, text);
    }
  }
  await ask(await server.tenant(), [400], "PATCH", "", { "ietf-restconf:data": documentOf("refused") });

  const { sequence: last } = await tenant.ok("GET", "/v1/tenant");
  const intents = (await reader.list("/v1/intents")).map(({ path }) => path);
  for (const path of intents) {
    const about = (view) => `/v1/intents/${view}?path=${encodeURIComponent(path)}`;
    for (const view of ["history", "warnings"])
      for (const client of [reader, tenant]) await ask(client, [200], "GET", about(view));
    for (const view of ["status", "effective"]) await ask(reader, [200, 400], "GET", about(view));
    for (const sequence of [first, last]) await ask(reader, [200], "GET", `${about("revision")}&sequence=${sequence}`);
  }
  const datastores = ["running", "operational"].map((name) => `/restconf/ds/ietf-datastores:${name}`);
  for (const path of ["", "?with-defaults=report-all", ...datastores, ...intents])
    for (const accept of [XML, "application/yang-data+json"])
      await ask(reader, [200], "GET", path, undefined, { accept });
  for (const path of ["/v1/intents", "/v1/elements", "/v1/elements/pe"]) await ask(reader, [200], "GET", path);
  for (const path of intents) await ask(tenant, [200], "POST", "/v1/intents/rollback", { path, sequence: first });
  expect(keysIn((await tenant.get("")).text)).toEqual(keysIn(JSON.stringify(documentOf("old"))));
  for (const path of ["/v1/events", "/v1/snapshot"]) look(path, JSON.stringify(await reader.list(path)));

  const { sequence } = await tenant.ok("GET", "/v1/tenant");
  for (const { deliveries } of [plain, trusted])
    await vi.waitUntil(() => deliveries.at(-1)?.event.data.sequence === sequence, 30_000);
  const bodies = ({ deliveries }) => deliveries.map(({ text }) => text).join();
  expect(keysIn(bodies(trusted))).toEqual(expect.arrayContaining(keysIn(JSON.stringify(documentOf("new")))));
  look("a webhook", bodies(plain));
  look("the log", server.logs.join());
  const files = globSync("**/*.sqlite*", { cwd: server.data }).map((file) =>
    readFileSync(join(server.data, file), "latin1"),
  );
  expect(files.join().includes("vpn-network-access")).toBe(true);
  look("the database files", files.join());
  expect(leaks).toEqual([]);
}, 120_000);
