import { beforeAll, expect, test, vi } from "vitest";
import { clientOf, L2 } from "../support/client.js";
import { l2Access, l2Body, l2Document, l2Node, l2Service } from "../support/intents.js";
import { l2Path } from "../support/paths.js";
import { startReceiver } from "../support/receiver.js";
import { EXAMPLES, example, useServer } from "../support/server.js";
import { contractOf, urlOf } from "./contract.js";

const server = useServer({ variables: { WIREBOOK_DEMO: "true" } });

const IDENTIFIERS = { "valid-provider-identifiers": { "qos-profile-identifier": [{ id: "gold" }] } };
/** Something in each resource that the examples leave empty. */
const REST = {
  "ietf-l2vpn-ntw:l2vpn-ntw": { "vpn-profiles": IDENTIFIERS },
  "ietf-l3vpn-ntw:l3vpn-ntw": { "vpn-profiles": IDENTIFIERS },
  "ietf-ac-svc:specific-provisioning-profiles": IDENTIFIERS,
  "ietf-network:networks": {
    network: [
      {
        "network-id": "core",
        "ietf-ac-ntw:specific-provisioning-profiles": IDENTIFIERS,
        "ietf-ac-ntw:ac-profile": [{ name: "plain" }],
      },
    ],
  },
  "ietf-bearer-svc:locations": { customer: [{ name: "Example", "peer-as": 64501 }] },
  "ietf-ac-svc:service-provisioning-profiles": { "service-profile-identifier": [{ id: "gold" }] },
  "ietf-ac-svc:attachment-circuits": { "ac-group-profile": [{ name: "plain" }] },
  "ietf-key-chain:key-chains": { "key-chain": [{ name: "bgp" }] },
  "ietf-routing-policy:routing-policy": { "policy-definitions": { "policy-definition": [{ name: "all" }] } },
  "ietf-interfaces:interfaces": { interface: [{ name: "lo0", type: "iana-if-type:softwareLoopback" }] },
};

let contract;
beforeAll(async () => {
  contract = contractOf(await clientOf(server).ok("GET", "/openapi.json"));
});

async function load(tenant) {
  for (const document of [...EXAMPLES.map(example), REST]) await tenant.load(document);
  return tenant;
}

const untried = (isRestconf) =>
  contract.operations
    .filter(({ operationId, path }) => contract.untried.has(operationId) && path.startsWith("/restconf") === isRestconf)
    .map(({ operationId }) => operationId);

test("the document is OpenAPI 3.1, with its ids unique and its references resolved", () => {
  const { document, operations } = contract;
  expect(document.openapi).toMatch(/^3\.1\./);
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
  const references = [...JSON.stringify(document).matchAll(/"\$ref":"([^"]*)"/g)].map(([, pointer]) => pointer);
  const find = (pointer) =>
    pointer
      .split("/")
      .slice(1)
      .reduce((parent, name) => parent?.[name], document);
  expect(references.filter((pointer) => !find(pointer))).toEqual([]);
});

test("every operation of /v1, and every webhook sent on the way, is as described", async () => {
  const [anybody, receiver] = [clientOf(server), await startReceiver()];
  const admin = (id, params, body) => contract.call(server.admin, id, { params, body });
  for (const id of ["getHealth", "getOpenApi", "getIntentSchema", "createSandbox"]) await contract.call(anybody, id);

  const { id, token } = await admin("createTenant", {}, { name: "Example", asn: 64500 });
  const tenant = clientOf(server, token);
  const call = (operation, params, body) => contract.call(tenant, operation, { params, body });
  const hook = { id: (await call("createWebhook", {}, { url: receiver.url, events: ["*"] })).id };
  await load(tenant);

  const path = `${L2}/vpn-service=campus-lan`;
  const { sequence } = await call("getStatus", { path });
  await call("report", {}, { path, sequence, status: "op-up", message: "Installed" });
  await tenant.ok("PATCH", path, l2Body({ "vpn-id": "campus-lan", "vpn-description": "Changed" }));
  for (const operation of ["getStatus", "listWarnings", "getEffective", "listRevisions"])
    await call(operation, { path });
  await call("getRevision", { path, sequence });
  await tenant.ok("DELETE", path);
  await call("rollBack", { "dry-run": false }, { path, sequence });
  for (const { id, kind } of (await call("listServices")).items) await call("getService", { id, kind });
  const { examples } = contract.document.paths["/v1/services"].post.requestBody.content["application/json"];
  const orders = Object.values(examples).map(({ value }) => value);
  for (const order of orders) await call("deleteService", { id: (await call("createService", {}, order)).id });
  await call("putService", { id: "ordered" }, orders[0]);
  await call("validate", {}, example("vpls"));
  await call("listRiders", { path: "/ietf-ac-svc:attachment-circuits/ac=cloud-on-ramp" });
  for (const { "ne-id": neId } of (await call("listElements")).items) {
    await call("getElement", { "ne-id": neId });
    await call("reportSnooping", { "ne-id": neId }, await call("getSnooping", { "ne-id": neId }));
  }

  const pe = { name: "pe1" };
  await call("putPe", pe, { aliases: ["lis"], ports: [{ name: "ge1", speed: "10G", vlans: 10 }, { name: "ge2" }] });
  for (const operation of ["getPe", "deletePe"]) await call(operation, pe);
  await call("putPe", pe, { ports: [{ name: "ae1", speed: "1G", members: ["ge1"] }, { name: "ge2" }] });
  for (const operation of ["listPes", "listPorts"]) await call(operation);

  const pool = { name: "vlans" };
  await call("createPool", {}, { ...pool, kind: "vlan", ranges: [{ from: "100", to: "199" }] });
  await call("resizePool", pool, { ranges: [{ from: "100", to: "299" }] });
  const reserved = await call("reserve", pool, { holder: "a", ttl: 600 });
  await call("reserveAll", {}, { allocations: [{ pool: "default-rd", holder: "b" }] });
  await call("getPool", pool);
  await call("release", { id: reserved.id });
  await call("deletePool", pool);
  await call("listAllocations", { pool: "default-rd" });

  const reader = { id: (await call("createToken", {}, { name: "Reader", role: "reader" })).id };
  await call("expireToken", reader, { ttl: 60 });
  await call("revokeToken", reader);
  await call("changeOwnTenant", {}, { name: "Renamed" });
  for (const operation of [
    "listIntents",
    "listTenantWarnings",
    "listPools",
    "listTokens",
    "listWebhooks",
    "getSnapshot",
    "getOwnTenant",
  ])
    await call(operation);
  const other = await server.tenant();
  for (let cursor; cursor !== null; ) {
    const page = await call("exportTenant", cursor ? { cursor } : {});
    await contract.call(other, "importTenant", { body: page });
    cursor = page.next;
  }

  const { items: events } = await call("listEvents", { events: ["*"] });
  await receiver.events(events.length);
  await call("testWebhook", hook);
  for (const { event, headers } of receiver.deliveries) {
    const { parameters, requestBody } = contract.document.webhooks[event.type].post;
    contract.check(requestBody.content[headers["content-type"]].schema, event, event.type);
    for (const { $ref } of parameters) expect(headers).toHaveProperty($ref.split("/").at(-1));
  }
  await vi.waitUntil(async () => (await call("getWebhook", hook)).backlog === 0, { timeout: 60_000 });
  await call("pauseWebhook", hook);
  await call("changeOwnTenant", {}, { teardown: "reported" });
  await tenant.load(
    l2Document(
      l2Service("short-lived", { nodes: [l2Node("n", "192.0.2.9", { accesses: [l2Access("a", "ge9", 9)] })] }),
    ),
  );
  await tenant.ok("DELETE", l2Path("short-lived"));
  await call("endTeardown", { id: (await call("listTeardowns")).items[0].id });
  await call("replayEvents", hook, { from: 1 });
  await call("skipEvent", hook, {});
  await call("changeWebhook", hook, { events: ["bearer.*"], elements: null });
  await call("rotateSecret", hook, {});
  for (const operation of ["listAttempts", "resumeWebhook", "deleteWebhook"]) await call(operation, hook);

  await admin("changeTenant", { id }, { quotas: { tokens: 10 } });
  await admin("createTenantToken", { id }, { name: "Spare", role: "owner" });
  for (const operation of ["listTenants", "reseal"]) await admin(operation);
  for (const operation of ["getTenant", "checkTenant", "deleteTenant"]) await admin(operation, { id });
  expect(untried(false)).toEqual([]);
});

/** The parameters that lead to some instance of a RESTCONF path. */
function paramsOf([step, ...steps], members) {
  if (!step) return {};
  const [member, keys] = step.split("=");
  if (!keys) return paramsOf(steps, members?.[member]);
  for (const entry of members?.[member] ?? []) {
    const below = paramsOf(steps, entry);
    const names = keys.replace(/[{}]/g, "").split(",");
    if (below) return { ...below, ...Object.fromEntries(names.map((name) => [name, entry[name]])) };
  }
}

test("every operation of RESTCONF is as described", async () => {
  const tenant = await load(await server.tenant());
  const call = (id, params, body) => contract.call(tenant, id, { params, body });
  await call("readRoot");
  await call("readYangLibrary");
  const { "ietf-restconf:data": data } = await call("readNmdaDatastore", { datastore: "ietf-datastores:running" });
  const resources = Object.entries(contract.document.paths).filter(([path]) =>
    /^\/restconf\/data(?!.*yang-library)/.test(path),
  );

  for (const [path, { get, put, patch, delete: remove }] of resources) {
    const params = paramsOf(path.split("/").slice(3), data);
    expect(params, path).toBeDefined();
    await call(get.operationId, { ...params, "with-defaults": "report-all" });
    if (!put) continue;
    const config = await call(get.operationId, { ...params, content: "config" });
    for (const { operationId } of [put, patch]) await call(operationId, params, config);
    if (!remove) continue;

    // What others refer to can be neither deleted nor created again. The rest is put back.
    const status = (await tenant.delete(`${urlOf(path, params)}?dry-run=true`)).status === 409 ? 409 : undefined;
    await contract.call(tenant, remove.operationId, { params, status });
    const parent = path.slice(0, path.lastIndexOf("/"));
    const above = Object.fromEntries(Object.entries(params).filter(([name]) => parent.includes(`{${name}}`)));
    await contract.call(tenant, contract.document.paths[parent].post.operationId, {
      params: above,
      body: config,
      status,
    });
  }
  expect(untried(true)).toEqual([]);
});

test("refusals, dry runs and YANG Patch are as described", async () => {
  const [tenant, anybody] = [await server.tenant(), clientOf(server)];
  const call = (id, options) => contract.call(tenant, id, options);
  await contract.call(anybody, "listPools", { status: 401 });
  await contract.call(anybody, "readDatastore", { status: 401 });
  await call("createPool", { body: { name: 1 }, status: 400 });
  await call("readL2vpnNtwVpnService", { params: { "vpn-id": "none" }, status: 404 });
  await call("mergeDatastore", { params: { "dry-run": true }, body: { "ietf-restconf:data": example("vpls") } });

  const type = "application/yang-patch+json";
  const edit = { "edit-id": "1", operation: "create", target: "/vpn-service=a", value: l2Body({ "vpn-id": "a" }) };
  const body = { "ietf-yang-patch:yang-patch": { "patch-id": "p", edit: [edit] } };
  await call("mergeL2vpnNtwVpnServices", { type, body });
  await call("mergeL2vpnNtwVpnServices", { type, body, status: 409 });
});
