// Every route, with every kind of caller.
import { beforeAll, expect, test } from "vitest";
import { ROUTES } from "../../functions/api/routes/index.ts";
import { app } from "../../functions/app.ts";
import { clientOf, costOf, L2 } from "../support/client.js";
import { l2Body, l2Document, l2Node, l2Service } from "../support/intents.js";
import { range } from "../support/pools.js";
import { startReceiver } from "../support/receiver.js";
import { useServer } from "../support/server.js";

const server = useServer({ variables: { WIREBOOK_DEMO: "true" }, sweepMilliseconds: 0 });

// Who may call a route. "stranger" is the owner of another tenant, and is let in wherever an owner is.
const READ = ["owner", "writer", "controller", "reader"];
const WRITE = ["owner", "writer"];
const REPORT = ["owner", "controller"];
const OWNER = ["owner"];
const ADMIN = ["admin"];
// "domain" is a controller's token that is confined to the tenant's one PE, and "neighbour" one for other PEs.
const SLICE = [...READ, "domain"];
const REPORT_SLICE = [...REPORT, "domain"];
// "partner" is the partner of the customer that all here belongs to, and "rival" that of another customer.
const ORDER = [...OWNER, "partner"];
const PUBLIC = ["nobody", "wrong", "admin", ...SLICE, "partner"];

/** It is in the name of all that the tenant holds, so a stranger must never be shown it. */
const MARK = "private";
const SERVICE = `${L2}/vpn-service=${MARK}`;
const DATA = `/restconf/data${SERVICE}`;
const QUERY = `?path=${encodeURIComponent(SERVICE)}`;
const ELEMENT = `/v1/elements/${MARK}-pe`;
const service = l2Service(MARK, { "customer-name": MARK, nodes: [l2Node("pe", `${MARK}-pe`)] });
const LAN = { type: "e-lan", sites: [{ element: "ordered-pe", port: "ge1" }] };

let [owner, count] = [undefined, 0];
const callers = {};
const unique = () => `n${count++}`;
const created = async (path, body) => `${path}/${(await owner.ok("POST", path, body)).id}`;
const token = () => created("/v1/tokens", { name: MARK, role: "reader" });
const tenant = async () => `/v1/tenants/${(await server.tenant()).id}`;
const under = (make, suffix) => async () => (await make()) + suffix;

async function pool() {
  const { name } = await owner.ok("POST", "/v1/pools", {
    name: `${MARK}-${unique()}`,
    kind: "vni",
    ...range(100, 199),
  });
  return `/v1/pools/${name}`;
}

async function pe() {
  const path = `/v1/inventory/${MARK}-${unique()}`;
  await owner.ok("PUT", path, { ports: [{ name: MARK, customers: [MARK] }] });
  return path;
}

async function allocation() {
  return `/v1/allocations/${(await owner.ok("POST", "/v1/pools/default-rd/allocations", { holder: MARK + unique() })).id}`;
}

/** A partner's: paused, and with an event in line. */
async function webhook() {
  for (const { id } of await callers.partner.list("/v1/webhooks")) await owner.ok("DELETE", `/v1/webhooks/${id}`);
  const { id } = await callers.partner.ok("POST", "/v1/webhooks", { url: `${(await startReceiver()).url}/${MARK}` });
  const path = `/v1/webhooks/${id}`;
  await owner.ok("POST", `${path}/pause`);
  await owner.ok("POST", `${path}/replay`, { from: 1 });
  return path;
}

async function spareService() {
  const id = MARK + unique();
  await owner.ok("POST", L2, l2Body(l2Service(id, { "customer-name": MARK })));
  return `/restconf/data${L2}/vpn-service=${id}`;
}

/** The endpoint is paused, so the removal stays open. */
async function teardown() {
  await owner.ok("POST", `${await created("/v1/webhooks", { url: (await startReceiver()).url })}/pause`);
  await owner.ok("DELETE", await spareService());
  return `/v1/teardowns/${(await owner.list("/v1/teardowns")).at(-1).id}`;
}

/** `url` defaults to the route's path. `stranger` is what another tenant gets where that differs: 404, as a rule. */
const row = (route, who, status, { url, body, stranger = status, rival = stranger } = {}) => ({
  route,
  who,
  status,
  url,
  body,
  stranger,
  rival,
});
const own = (route, who, status, url, body) => row(route, who, status, { url, body, stranger: 404 });

const TABLE = [
  ...["/", "/docs", "/healthz", "/openapi.json", "/intent.schema.json"].map((path) => row(`GET ${path}`, PUBLIC, 200)),
  ...["GET", "HEAD", "OPTIONS"].map((method) => row(`${method} /.well-known/host-meta`, PUBLIC, 200)),
  row("GET /.well-known/host-meta.json", PUBLIC, 200),
  row("GET /assets/{file}", PUBLIC, 200, { url: "/assets/index.html" }),
  row("GET /yang/{file}", PUBLIC, 200, { url: "/yang/wirebook-snooping.yang" }),
  row("POST /v1/sandboxes", PUBLIC, 201),

  row("GET /v1/services", [...READ, "partner"], 200),
  own("GET /v1/services/{id}", [...READ, "partner"], 200, `/v1/services/${MARK}`),
  row("POST /v1/services", [...WRITE, "partner"], 201, { body: LAN, rival: 403 }),
  row("PUT /v1/services/{id}", [...WRITE, "partner"], 201, {
    url: () => `/v1/services/${unique()}`,
    body: LAN,
    rival: 403,
  }),
  own(
    "DELETE /v1/services/{id}",
    [...WRITE, "partner"],
    204,
    async () => `/v1/services/${(await spareService()).split("=")[1]}`,
  ),

  own("GET /restconf/*", READ, 200, DATA),
  own("HEAD /restconf/*", READ, 200, DATA),
  row("OPTIONS /restconf/*", READ, 200, { url: DATA }),
  own("POST /restconf/*", WRITE, 201, under(spareService, "/vpn-nodes"), {
    "ietf-l2vpn-ntw:vpn-node": [{ "vpn-node-id": "pe" }],
  }),
  own("PUT /restconf/*", WRITE, 201, under(spareService, "/vpn-name"), { "ietf-l2vpn-ntw:vpn-name": "Name" }),
  // As for any target that is absent (RFC 8040, 4.6.1).
  row("PATCH /restconf/*", WRITE, 204, { url: DATA, body: l2Body(service), stranger: 409 }),
  own("DELETE /restconf/*", WRITE, 204, spareService),
  ...[
    "",
    "/operations",
    "/yang-library-version",
    "/data",
    "/ds/ietf-datastores:running",
    "/ds/ietf-datastores:operational",
  ].map((path) => row("GET /restconf/*", READ, 200, { url: `/restconf${path}` })),

  row("GET /v1/inventory", READ, 200),
  row("GET /v1/ports", [...READ, "partner"], 200),
  row("GET /v1/ports", [...READ, "partner"], 200, {
    url: async () => `/v1/ports?element=${(await pe()).split("/").at(-1)}`,
    stranger: 404,
    rival: 200,
  }),
  own("GET /v1/inventory/{name}", READ, 200, pe),
  row("PUT /v1/inventory/{name}", OWNER, 201, { url: () => `/v1/inventory/${unique()}`, body: {} }),
  own("DELETE /v1/inventory/{name}", OWNER, 204, pe),

  own("DELETE /v1/teardowns/{id}", OWNER, 204, teardown),
  row("GET /v1/teardowns", READ, 200),

  row("POST /v1/validate", READ, 200, { body: l2Document(l2Service("other")) }),
  row("GET /v1/intents", READ, 200),
  row("GET /v1/warnings", READ, 200),
  ...["status", "warnings", "effective", "history"].map((view) =>
    own(`GET /v1/intents/${view}`, READ, 200, `/v1/intents/${view}${QUERY}`),
  ),
  row("GET /v1/intents/riders", READ, 200, { url: `/v1/intents/riders?element=${MARK}-pe&interface=ae1` }),
  own("GET /v1/intents/revision", READ, 200, `/v1/intents/revision${QUERY}&sequence=1`),
  // A stranger restores its own service of that name, as it was: absent.
  row("POST /v1/intents/rollback", WRITE, 200, { body: { path: SERVICE, sequence: 1 } }),
  row("GET /v1/elements", SLICE, 200),
  own("GET /v1/elements/{ne-id}", SLICE, 200, ELEMENT),
  own("GET /v1/elements/{ne-id}/snooping", SLICE, 200, `${ELEMENT}/snooping`),
  own("PUT /v1/elements/{ne-id}/snooping", REPORT_SLICE, 204, `${ELEMENT}/snooping`, {}),
  row("GET /v1/events", [...SLICE, "partner"], 200),
  row("GET /v1/snapshot", SLICE, 200),
  own("POST /v1/reports", REPORT_SLICE, 204, undefined, { path: SERVICE, sequence: 1, status: "op-up" }),

  row("POST /v1/pools", OWNER, 201, { body: () => ({ name: unique(), kind: "vni", ...range(100, 199) }) }),
  row("GET /v1/pools", READ, 200),
  own("GET /v1/pools/{name}", READ, 200, pool),
  own("PATCH /v1/pools/{name}", OWNER, 200, pool, range(100, 199)),
  own("DELETE /v1/pools/{name}", OWNER, 204, pool),
  own("POST /v1/pools/{name}/allocations", WRITE, 201, under(pool, "/allocations"), { holder: MARK }),
  row("POST /v1/allocations", WRITE, 201, {
    body: () => ({ allocations: [{ pool: "default-rd", holder: unique() }] }),
  }),
  row("GET /v1/allocations", READ, 200),
  own("DELETE /v1/allocations/{id}", WRITE, 204, allocation),

  row("POST /v1/webhooks", ORDER, 201, {
    body: async () => ({ url: (await startReceiver()).url, events: ["*.deleted"] }),
  }),
  row("GET /v1/webhooks", ORDER, 200),
  own("GET /v1/webhooks/{id}", ORDER, 200, webhook),
  own("PATCH /v1/webhooks/{id}", ORDER, 200, webhook, { events: ["*.created"] }),
  own("DELETE /v1/webhooks/{id}", ORDER, 204, webhook),
  own("GET /v1/webhooks/{id}/attempts", ORDER, 200, under(webhook, "/attempts")),
  ...["pause", "resume", "skip", "test", "rotate"].map((verb) =>
    own(`POST /v1/webhooks/{id}/${verb}`, ORDER, 200, under(webhook, `/${verb}`)),
  ),
  own("POST /v1/webhooks/{id}/replay", ORDER, 200, under(webhook, "/replay"), { from: 1 }),

  row("POST /v1/tokens", OWNER, 201, { body: { name: "more", role: "owner" } }),
  row("GET /v1/tokens", OWNER, 200),
  own("PATCH /v1/tokens/{id}", OWNER, 200, token, { ttl: 60 }),
  own("DELETE /v1/tokens/{id}", OWNER, 204, token),
  row("GET /v1/tenant", [...READ, "partner"], 200),
  row("PATCH /v1/tenant", OWNER, 200, { body: { "foreign-data": "keep" } }),
  row("GET /v1/export", OWNER, 200),
  row("POST /v1/import", OWNER, 200, { body: { items: [] } }),

  row("POST /v1/tenants", ADMIN, 201, { body: { name: "more", asn: 64501 } }),
  row("GET /v1/tenants", ADMIN, 200),
  row("GET /v1/tenants/{id}", ADMIN, 200, { url: tenant }),
  row("PATCH /v1/tenants/{id}", ADMIN, 200, { url: tenant, body: { suspended: true } }),
  row("DELETE /v1/tenants/{id}", ADMIN, 204, { url: tenant }),
  row("POST /v1/tenants/{id}/tokens", ADMIN, 201, {
    url: under(tenant, "/tokens"),
    body: { name: "a", role: "owner" },
  }),
  row("GET /v1/tenants/{id}/consistency", ADMIN, 200, { url: under(tenant, "/consistency") }),
  row("POST /v1/reseal", ADMIN, 200),
];

beforeAll(async () => {
  owner = await server.tenant({ name: `${MARK} carrier` });
  await owner.ok("POST", L2, l2Body(service));
  const [{ element, port }] = LAN.sites;
  await owner.ok("PUT", `/v1/inventory/${element}`, { ports: [{ name: port, customers: [MARK] }] });
  const stranger = await server.tenant();
  await stranger.ok("POST", L2, l2Body(l2Service("other")));
  const wrong = clientOf(server, `wb_0_${"0".repeat(64)}`);
  Object.assign(callers, { nobody: clientOf(server), wrong, admin: server.admin, stranger, owner });
  for (const role of READ.slice(1)) callers[role] = await owner.as(role);
  callers.domain = await owner.as("controller", { elements: [`${MARK}-*`] });
  callers.neighbour = await owner.as("controller", { elements: ["other-*"] });
  callers.partner = await owner.as("partner", { customer: MARK.toUpperCase() });
  callers.rival = await owner.as("partner", { customer: "other" });
});

test("every route has a row, and every row a route", async () => {
  const served = Object.values(ROUTES)
    .flat()
    .map(({ method, path }) => `${method} ${path}`);
  // The front that all requests pass, preflights, and the way to ROUTES.
  const [catchAll, others] = [true, false].map((wanted) => app.routes.filter(({ path }) => (path === "/*") === wanted));
  expect(catchAll).toHaveLength(3);
  for (const { method, path: pattern } of others) {
    const path = pattern.replace(/:([\w-]+)/g, "{$1}");
    let methods = [method];
    // RESTCONF's handlers take every method, and say which they serve.
    if (method === "ALL")
      methods = (await owner.request("OPTIONS", path === "/restconf/*" ? DATA : path)).headers.get("allow").split(", ");
    served.push(...methods.map((each) => `${each} ${path}`));
  }
  expect(new Set(TABLE.map(({ route }) => route))).toEqual(new Set(served));
});

test.each(TABLE)(
  "$route admits only those whom it should",
  async ({ route, who, status, url, body, stranger, rival }) => {
    const [method, path] = route.split(" ");
    const made = (given) => (typeof given === "function" ? given() : given);
    const ask = async (caller, target) =>
      callers[caller].request(method, target, await made(body), path.startsWith("/restconf") ? { accept: "*/*" } : {});

    const refused = PUBLIC.filter((caller) => !who.includes(caller));
    const target = (await made(url)) ?? path;
    for (const caller of refused) {
      const answer = await ask(caller, target);
      const expected = ["nobody", "wrong"].includes(caller) ? 401 : 403;
      expect([caller, answer.status, costOf(answer)["rows-written"]]).toEqual([caller, expected, 0]);
    }

    const strange = await ask("stranger", target);
    expect(strange.status, strange.text).toBe(who === ADMIN ? 403 : stranger);
    if (strange.status < 300 && who !== PUBLIC && !target.includes(MARK)) expect(strange.text).not.toContain(MARK);

    const neighbour = await ask("neighbour", target);
    expect(neighbour.status, neighbour.text).toBe(who.includes("domain") ? stranger : 403);
    if (neighbour.status < 300 && who !== PUBLIC) expect(neighbour.text).not.toContain(MARK);

    const rivals = await ask("rival", target);
    expect(rivals.status, rivals.text).toBe(who.includes("partner") ? rival : 403);
    if (rivals.status < 300 && who !== PUBLIC) expect(rivals.text.replace(`${MARK} carrier`, "")).not.toContain(MARK);

    for (const [index, caller] of who.entries()) {
      const answer = await ask(caller, index === 0 ? target : ((await made(url)) ?? path));
      expect(answer.status, `${caller}: ${answer.text}`).toBe(status);
      expect(answer.headers.has("set-cookie")).toBe(false);
    }
  },
);
