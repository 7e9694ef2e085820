// What is stored through a release's server before it is frozen, and which of its answers are kept.
import { setTimeout as sleep } from "node:timers/promises";
import { clientOf, L2, L3, SEGMENTS } from "../support/client.js";
import { AUTO, common, l2Body, l3Document, l3Node, l3Service } from "../support/intents.js";
import { keyChain, keyChainDocument } from "../support/keys.js";
import { about } from "../support/paths.js";
import { lastSequence } from "../support/requests.js";
import { CLASHES } from "./clashes.js";

const EXAMPLES = "vpls vpws vpws-evpn mpls-evpn pbb-evpn vxlan-evpn l3vpn attachment-circuit snooping".split(" ");
const [LISBON, PORTO, MADRID, PARIS] = [11, 12, 13, 14].map((host) => `192.0.2.${host}`);
const CAMPUS = `${L2}/vpn-service=campus-lan`;
const RETIRED = `${L2}/vpn-service=retired-lan`;
const BRANCHES = `${L3}/vpn-service=branches`;
const CIRCUIT = `/ietf-network:networks/network=core/node=${PARIS}/ietf-ac-ntw:ac=on-ramp`;
const KEY_CHAIN = "/ietf-key-chain:key-chains/key-chain=core";

async function until(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries === 600) throw new Error(`This never came true: ${condition}`);
    await sleep(50);
  }
}

/** Returns the owner's client, and what is kept of the tenant. */
async function createTenant({ server, admin }, settings) {
  const { id, token } = await admin.ok("POST", "/v1/tenants", { asn: 64500, ...settings });
  const owner = clientOf(server, token);
  const tokens = { owner: token };
  for (const [role, ttl] of [["writer", 30 * 86_400], ["controller"], ["reader"]])
    tokens[role] = (await owner.ok("POST", "/v1/tokens", { name: role, role, ttl })).token;
  return [owner, { id, tokens }];
}

/** Edits, keys that change, and a service that comes and goes. Returns sequences to roll back to. */
async function makeHistory(owner, writer, example) {
  const sequences = { "first-campus-lan": await lastSequence(owner) };
  await writer.ok("PATCH", CAMPUS, l2Body({ "vpn-id": "campus-lan", "vpn-description": "Lisboa – Porto" }));
  await writer.ok("DELETE", `${CAMPUS}/vpn-nodes/vpn-node=porto`);
  await writer.load(example("vpls"));

  const bgp = `${BRANCHES}/vpn-nodes/vpn-node=lisbon/vpn-network-accesses/vpn-network-access=site/routing-protocols/routing-protocol=ce/bgp`;
  for (const age of ["old", "current"]) {
    const authentication = { enable: true, "keying-material": { "key-id": 1, key: `${age}-bgp-key` } };
    await writer.ok("PATCH", bgp, { "ietf-l3vpn-ntw:bgp": { authentication } });
    await owner.load(keyChainDocument(keyChain("core", `${age}-chain-key`)));
    sequences["old-keys"] ??= await lastSequence(owner);
  }

  await writer.load(
    JSON.parse(JSON.stringify(example("vpls")).replace("campus-lan", "retired-lan").replaceAll(":110}", ":111}")),
  );
  sequences["retired-lan"] = await lastSequence(owner);
  await writer.ok("DELETE", RETIRED);
  return sequences;
}

/** Returns the request whose answer is remembered. */
async function reserve(owner) {
  await owner.ok("POST", "/v1/pools", { name: "access-vlans", kind: "vlan", ranges: [{ from: 100, to: 199 }] });
  await owner.ok("POST", "/v1/pools", {
    name: "links",
    kind: "ipv4-prefix",
    prefix: "10.9.0.0/24",
    "prefix-length": 31,
  });
  await owner.ok("POST", "/v1/pools", {
    name: "legacy-rds",
    kind: "rd",
    ranges: [{ from: "0:64999:1", to: "0:64999:9" }],
  });
  const allocations = [
    { pool: "legacy-rds", holder: "plain" },
    { pool: "links", holder: "with-ttl", ttl: 7 * 86_400 },
    { pool: "access-vlans", holder: "with-scope", scope: `${LISBON}/xe-0/0/1` },
    { pool: "access-vlans", holder: "with-scope-and-ttl", scope: `${PORTO}/xe-0/0/1`, ttl: 7 * 86_400 },
  ];
  for (const { pool, ...body } of allocations) await owner.ok("POST", `/v1/pools/${pool}/allocations`, body);

  const request = { path: "/v1/pools/links/allocations", body: { holder: "sent-twice" }, key: "order-1" };
  const { status, body } = await owner.post(request.path, request.body, { "idempotency-key": request.key });
  return { ...request, answer: { status, body } };
}

async function report(controller) {
  const sequence = await lastSequence(controller);
  const node = (service, id) => `${L2}/vpn-service=${service}/vpn-nodes/vpn-node=${id}`;
  for (const [path, status, message] of [
    [node("campus-lan", "lisbon"), "op-up"],
    [node("campus-lan", "porto"), "op-up"],
    [node("backup-line", "madrid"), "op-down", "The LDP session is down"],
    [`${node("dc-stretch", "lisbon")}/vpn-network-accesses/vpn-network-access=dc`, "op-testing"],
    [`${L2}/vpn-service=fabric-blue`, "op-up"],
    [`${SEGMENTS}/ethernet-segment=studio`, "op-up"],
    [CIRCUIT, "op-up"],
  ])
    await controller.ok("POST", "/v1/reports", { path, sequence, status, message });

  const [type, draft] = ["ietf-igmp-mld-snooping:igmp-snooping", "ietf-igmp-mld-snooping-l2vpn"];
  const source = [{ address: "*", "up-time": 90, [`${draft}:l2vpn-outgoing-ac`]: ["xe-0/0/7.170"] }];
  const learned = {
    [`${draft}:l2vpn-mrouter-interface-pw`]: [`${LISBON}:170`],
    group: [{ address: "233.252.0.20", "up-time": 90, source }],
  };
  await controller.ok("PUT", `/v1/elements/${PORTO}/snooping`, {
    "ietf-routing:routing": {
      "control-plane-protocols": {
        "control-plane-protocol": [{ type, name: "iptv-igmp", [`${type}-instance`]: learned }],
      },
    },
  });
}

/** The examples, with some of everything that a tenant can hold. */
async function examples(release) {
  const { server, receiver, example } = release;
  const [owner, kept] = await createTenant(release, { name: "Examples", quotas: { webhooks: 10 } });
  const act = ({ id }, action, body) => owner.ok("POST", `/v1/webhooks/${id}/${action}`, body);
  const endpoint = ({ id }) => owner.ok("GET", `/v1/webhooks/${id}`);

  // Both endpoints end up paused, so that a server on this data sends nothing to a port that is no longer theirs.
  const all = await owner.ok("POST", "/v1/webhooks", { url: receiver.url, events: ["*"] });
  const domain = await owner.ok("POST", "/v1/webhooks", {
    url: receiver.url,
    elements: [LISBON],
    "include-secrets": true,
  });
  await act(domain, "pause");
  const [first, ...others] = EXAMPLES;
  await owner.load(example(first));
  await until(async () => (await endpoint(all)).backlog === 0);
  receiver.status = 503;
  for (const name of others) await owner.load(example(name));
  await until(async () => (await endpoint(all)).failures > 0);
  await act(all, "pause");
  const rotated = await act(all, "rotate", { overlap: 86_400 });

  const sequences = await makeHistory(owner, clientOf(server, kept.tokens.writer), example);
  const repeatable = await reserve(owner);
  await report(clientOf(server, kept.tokens.controller));

  const paths = (await owner.list("/v1/intents")).map(({ path }) => path);
  const pools = await owner.list("/v1/pools");
  const { next } = await owner.ok("GET", "/v1/intents?limit=2");
  const webhooks = {
    all: { id: all.id, secrets: [rotated.secret, all.secret], events: "/v1/events" },
    domain: { id: domain.id, secrets: [domain.secret], events: `/v1/events?elements=${LISBON}&include-secrets=true` },
  };
  const reads = {
    owner: [
      ...["?content=all", "?content=config", CAMPUS, `${CAMPUS}/vpn-nodes/vpn-node=porto`, RETIRED],
      ...["tenant", "tokens", "intents", "elements", "pools", "allocations", "webhooks"].map((name) => `/v1/${name}`),
      `/v1/intents?limit=2&cursor=${next}`,
      ...["q=porto", "customer=Example%20Bank", `element=${PARIS}`, "sync=failed"].map((by) => `/v1/intents?${by}`),
      ...paths.flatMap((path) => [about("status", path), about("warnings", path)]),
      ...[CAMPUS, RETIRED, BRANCHES, KEY_CHAIN].map((path) => about("history", path)),
      `${about("revision", CAMPUS)}&sequence=${sequences["first-campus-lan"]}`,
      `${about("revision", RETIRED)}&sequence=${sequences["retired-lan"]}`,
      ...[BRANCHES, KEY_CHAIN].map((path) => `${about("revision", path)}&sequence=${sequences["old-keys"]}`),
      ...[CAMPUS, `${L3}/vpn-service=cloud-access`].map((path) => about("effective", path)),
      ...[CIRCUIT, `${SEGMENTS}/ethernet-segment=studio`].map((path) => about("riders", path)),
      `/v1/intents/riders?element=${LISBON}&interface=ae1`,
      ...[LISBON, PARIS, `${PORTO}/snooping`].map((element) => `/v1/elements/${element}`),
      ...pools.map(({ name }) => `/v1/pools/${name}`),
      `/v1/webhooks/${all.id}/attempts`,
      ...Object.values(webhooks).map(({ events }) => events),
    ],
    writer: ["/v1/tenant", KEY_CHAIN],
    controller: ["/v1/tenant", `/v1/snapshot?elements=${MADRID}`],
    reader: ["/v1/tenant", KEY_CHAIN, `${BRANCHES}/vpn-nodes/vpn-node=lisbon`],
  };
  return { ...kept, sequences, repeatable, webhooks, reads };
}

/** Vendor members. Release 0.1.0 seals the one under BGP's authentication, and stores those under BFD's in the clear. */
async function vendor(release) {
  const [owner, kept] = await createTenant(release, { name: "Vendor", "foreign-data": "keep" });
  const bgp = { "peer-as": 64510, authentication: { enable: true, "acme:password": "sealed-vendor-key" } };
  const service = (id, password) => {
    const access = {
      id: "site",
      "acme:colour": "green",
      oam: { bfd: { authentication: { meticulous: true, "acme:password": password } } },
      "routing-protocols": { "routing-protocol": [{ id: "ce", type: common("bgp-routing"), bgp }] },
    };
    const nodes = [l3Node("pe", LISBON, { accesses: [access] })];
    return l3Document(l3Service(id, { profile: { "rd-auto": AUTO }, nodes }));
  };
  const keys = { old: "old-bfd-vendor-key", current: "current-bfd-vendor-key", deleted: "deleted-bfd-vendor-key" };
  const [live, deleted] = ["bfd-key", "deleted-bfd-key"].map((id) => `${L3}/vpn-service=${id}`);
  await owner.load(service("bfd-key", keys.old));
  await owner.load(service("bfd-key", keys.current));
  await owner.load(service("deleted-bfd-key", keys.deleted));
  await owner.ok("DELETE", deleted);
  // Only reads that are meant to show key material. The others leak it, and must not stay as they are.
  const reads = {
    owner: [
      "?content=all",
      `${about("revision", live)}&sequence=1`,
      `${about("revision", deleted)}&sequence=3`,
      `/v1/elements/${LISBON}`,
      "/v1/snapshot?include-secrets=true",
    ],
  };
  return { ...kept, keys, reads };
}

async function clashes(release) {
  const [owner, kept] = await createTenant(release, { name: "Clashes" });
  for (const document of CLASHES) {
    const { status, errors } = await owner.patch("", { "ietf-restconf:data": document });
    // A later release rightly refuses some.
    if (status >= 300) console.error(`Not stored (${status}): ${errors[0]["error-message"]}`);
  }
  return { ...kept, reads: { owner: ["?content=all", "/v1/intents", "/v1/pools"] } };
}

/** Each fills a tenant, and returns what a test needs to know of it, with the `reads` to keep by role. */
export const TENANTS = { examples, vendor, clashes };

/** Lets an endpoint catch up. Returns the [sequence, webhook-id] of each delivery. */
export async function drain(owner, id, receiver) {
  Object.assign(receiver, { status: 204, deliveries: [] });
  await owner.ok("POST", `/v1/webhooks/${id}/resume`);
  await until(async () => (await owner.ok("GET", `/v1/webhooks/${id}`)).backlog === 0);
  return receiver.deliveries;
}
