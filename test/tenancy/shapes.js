// Tenants that are near one limit each. A shape fills a tenant by ordinary writes, and returns what to take out of it:
// `shrink` lists paths within its intents, and `remove` the rest, in an order in which nothing still refers to them.

import { bearerDocument, networksDocument, requestDocument } from "../support/circuits.js";
import { L2, L3 } from "../support/client.js";
import { common, l2Document, l2Node, l2Service, l3Document, l3Node, l3Service, nodeBody } from "../support/intents.js";
import { l2Path, nodePath, REQUESTS } from "../support/paths.js";
import { times } from "../support/repeat.js";

export const POLICIES = "/ietf-routing-policy:routing-policy/policy-definitions";
export const DEFINED_SETS = "/ietf-routing-policy:routing-policy/defined-sets";
export const BEARERS = "/ietf-bearer-svc:bearers";
const NETWORKS = "/ietf-network:networks";

const address = (number) => `10.0.${number >> 8}.${number & 255}`;
const between = (random, least, most) => least + random.below(most - least + 1);
/** Sorts as its number does. */
export const nameOf = (number) => `n${String(number).padStart(5, "0")}`;
/** Text of about so many bytes, in letters that differ in how JSON, UTF-8 and a reader of lines take them. */
function textOf(random, bytes) {
  const letter = random.pick(["x", "é", "\u2028", '"', "😀"]);
  return letter.repeat(bytes / (Buffer.byteLength(JSON.stringify(letter)) - 2));
}

export const policy = (name, ...called) => ({
  name,
  ...(called.length > 0 && {
    statements: { statement: called.map((other, at) => ({ name: `${at}`, conditions: { "call-policy": other } })) },
  }),
});
/** Of 1.4 MB. */
export const bulkyPolicy = (number) => ({
  name: nameOf(number),
  statements: { statement: times(350, (at) => ({ name: nameOf(at).padEnd(4000, "x") })) },
});
export const tagSetDocument = (...names) => ({
  "ietf-routing-policy:routing-policy": {
    "defined-sets": { "tag-sets": { "tag-set": names.map((name) => ({ name, "tag-value": [1] })) } },
  },
});
export const policyDocument = (policies) => ({
  "ietf-routing-policy:routing-policy": { "policy-definitions": { "policy-definition": policies } },
});

/** An LDP VPLS in which every PE has a pseudowire to every other. */
export function mesh(id, number, size) {
  const peersOf = (own) =>
    times(size, (peer) => ({ "peer-addr": address(peer + 1), "vc-id": `${number + 1}` })).toSpliced(own, 1);
  const nodes = times(size, (own) =>
    l2Node(`n${own}`, `pe${own}`, {
      "router-id": address(own + 1),
      "signaling-option": { "ldp-or-l2tp": { "pw-peer-list": peersOf(own) } },
    }),
  );
  return l2Service(id, { "signaling-type": common("ldp-signaling"), nodes });
}

async function meshes(tenant, ids, size) {
  for (const [number, id] of ids.entries()) await tenant.load(l2Document(mesh(id, number, size)));
  const services = ids.map((id) => `${L2}/vpn-service=${id}`);
  return { shrink: [`${services[0]}/vpn-nodes/vpn-node=n0`], remove: services };
}

/** Adds nodes until a write could not read them all, or until growth is refused. */
async function outgrown(tenant, random, type) {
  await tenant.load(l2Document(l2Service("s", { "vpn-type": common(type) })));
  for (let at = 0; at < 10; at++) {
    const node = l2Node(`n${at}`, `pe${at}`, { description: textOf(random, 1_499_700) });
    const { status, text } = await tenant.put(nodePath(l2Path("s"), `n${at}`), nodeBody(node));
    if (status === 413 && at > 1) break;
    if (status !== 201) throw new Error(text);
  }
  return { shrink: [`${nodePath(l2Path("s"), "n0")}/description`, nodePath(l2Path("s"), "n1")], remove: [l2Path("s")] };
}

const nested = (levels, wrap, core) => times(levels, () => 0).reduce(wrap, core);

export const SHAPES = {
  "more claims than one write may hold": (tenant, random) => meshes(tenant, times(22, nameOf), between(random, 45, 47)),

  "claims that are far larger than their records": (tenant, random) =>
    meshes(
      tenant,
      times(6, (number) => nameOf(number).padEnd(between(random, 3800, 3900), "x")),
      30,
    ),

  async "long paths"(tenant, random) {
    const names = times(1000, (number) => nameOf(number) + " ".repeat(between(random, 1330, 1350)));
    for (const part of times(4, (at) => names.slice(at * 250, at * 250 + 250)))
      await tenant.load(bearerDocument(...part.map((name) => ({ name }))));
    return { shrink: [`${BEARERS}/bearer=${encodeURIComponent(names[0])}`], remove: [BEARERS] };
  },

  "a VPLS that outgrows one write, in records near their limit": (tenant, random) => outgrown(tenant, random, "vpls"),

  "a VPWS-EVPN, whose rules read all of it, as large as it may get": (tenant, random) =>
    outgrown(tenant, random, "vpws-evpn"),

  async "a record with more values than a body may have"(tenant, random) {
    const values = times(between(random, 220_000, 245_000), () => []);
    for (const member of ["acme:a", "acme:b"]) await tenant.load(bearerDocument({ name: "b", [member]: values }));
    await tenant.load(bearerDocument({ name: "c", description: "c", "acme:a": values }));
    return { shrink: [`${BEARERS}/bearer=c/description`], remove: [BEARERS] };
  },

  async "vendor data that starts deep and goes deeper"(tenant, random) {
    await tenant.load(l3Document(l3Service("s", { nodes: [l3Node("n", "pe", { accesses: [{ id: "a" }] })] })));
    const access = `${L3}/vpn-service=s/vpn-nodes/vpn-node=n/vpn-network-accesses/vpn-network-access=a`;
    const json = nested(62, (inner) => (random() < 0.5 ? [inner] : { inner }), 1);
    await tenant.ok("PUT", `${access}/connection`, { "ietf-l3vpn-ntw:connection": { "acme:deep": json } });
    const xml = nested(62, (inner) => `<a>${inner}</a><a/>`, "1");
    await tenant.ok(
      "PUT",
      `${access}/service`,
      `<service xmlns="urn:ietf:params:xml:ns:yang:ietf-l3vpn-ntw"><deep xmlns="urn:acme">${xml}</deep></service>`,
      { "content-type": "application/yang-data+xml" },
    );
    return { shrink: [`${access}/service`], remove: [`${L3}/vpn-service=s`] };
  },

  async "a long chain of policies, each of which calls the next"(tenant, random) {
    const length = between(random, 5100, 5500);
    const policies = times(length, (at) => policy(nameOf(at), nameOf(at + 1))).concat(policy(nameOf(length)));
    for (let end = policies.length; end > 0; end -= 2000)
      await tenant.load(policyDocument(policies.slice(Math.max(0, end - 2000), end)));
    return { shrink: [`${POLICIES}/policy-definition=${nameOf(9)}/statements`], remove: [POLICIES] };
  },

  async "a policy that calls more than fit a page"(tenant, random) {
    const names = times(between(random, 5100, 5500), nameOf);
    await tenant.load(policyDocument([policy("a", ...names), ...names.map((name) => policy(name))]));
    return { shrink: [`${POLICIES}/policy-definition=a/statements/statement=0`], remove: [POLICIES] };
  },

  async "a cycle of bearers that is larger than one write"(tenant, random) {
    const count = between(random, 9, 10);
    for (const at of times(count, (at) => at))
      await tenant.load(bearerDocument({ name: nameOf(at), description: textOf(random, 1_400_000) }));
    for (const at of times(count, (at) => at))
      await tenant.load(bearerDocument({ name: nameOf(at), "bearer-parent-ref": nameOf((at + 1) % count) }));
    return { shrink: [`${BEARERS}/bearer=${nameOf(0)}/bearer-parent-ref`], remove: [BEARERS] };
  },

  async "circuits whose ancestors sort later and fill more than a body"(tenant, random) {
    // The eldest is the last, and only the second names it.
    const parents = times(6, (at) => `parent${at}`);
    const circuits = [{ name: "parent6" }, ...parents.map((name) => ({ name }))];
    circuits[2]["parent-ref"] = ["parent6"];
    for (const circuit of circuits)
      await tenant.load(requestDocument([{ ...circuit, description: textOf(random, 1_250_000) }]));
    await tenant.load(
      requestDocument(times(between(random, 20, 40), (at) => ({ name: nameOf(at), "parent-ref": parents }))),
    );
    return { shrink: [`${REQUESTS}/ac=parent4/description`], remove: [REQUESTS] };
  },

  async "a circuit whose parents have outgrown one write, a little in each member"(tenant, random) {
    const names = times(between(random, 135, 145), nameOf);
    const child = { name: "z", description: "z", "parent-ref": names };
    await tenant.load(requestDocument([...names.map((name) => ({ name })), child]));
    const members = Object.fromEntries(times(10, (at) => [at ? `acme:m${at}` : "description", "x".repeat(9500)]));
    for (let at = 0; at < names.length; at += 50)
      await tenant.load(requestDocument(names.slice(at, at + 50).map((name) => ({ name, ...members }))));
    return { shrink: [`${REQUESTS}/ac=z/parent-ref=${names[0]}`], remove: [`${REQUESTS}/ac=z`, REQUESTS] };
  },

  async "defined sets beside more policies than one write may read"(tenant, random) {
    await tenant.load(tagSetDocument("a", "b"));
    for (const at of times(between(random, 9, 10), (at) => at)) await tenant.load(policyDocument([bulkyPolicy(at)]));
    return { shrink: [`${DEFINED_SETS}/tag-sets/tag-set=a`, DEFINED_SETS], remove: [POLICIES] };
  },

  async "circuits that share a VLAN through parents in later networks"(tenant, random) {
    const length = between(random, 12, 16);
    const connection = {
      encapsulation: { "encap-type": common("dot1q"), dot1q: { "cvlan-id": 7 } },
      "l2-termination-point": "port",
    };
    const parentOf = (at) => ({ "ac-ref": "c", "node-ref": "pe", "network-ref": nameOf(at + 1) });
    const network = times(length, (at) => ({
      "network-id": nameOf(at),
      "network-types": { "ietf-sap-ntw:sap-network": {} },
      node: [
        {
          "node-id": "pe",
          "ietf-ac-ntw:ac": [
            { name: "c", "l2-connection": connection, ...(at < length - 1 && { "parent-ref": parentOf(at) }) },
          ],
        },
      ],
    }));
    await tenant.load(networksDocument(...network));
    return { shrink: [`${NETWORKS}/network=${nameOf(0)}/node=pe`], remove: [NETWORKS] };
  },

  async "pools of many ranges"(tenant, random) {
    const esi = (number) => `00:00:00:00:00:00:00:00:01:${number.toString(16).padStart(2, "0")}`;
    const ranges = times(100, (at) => ({ from: esi(2 * at), to: esi(2 * at) }));
    const items = times(990, (at) => ({ type: "pool", name: nameOf(at).padEnd(200, "語"), kind: "esi", ranges }));
    for (const part of [items.slice(0, 500), items.slice(500)]) await tenant.ok("POST", "/v1/import", { items: part });
    return { shrink: [], remove: [`/v1/pools/${encodeURIComponent(random.pick(items).name)}`] };
  },

  async "reservations of prefixes, each in a scope of its own"(tenant, random) {
    const pool = { name: "p", kind: "ipv6-prefix", prefix: "2001:db8::/32", "prefix-length": 64 };
    await tenant.ok("POST", "/v1/pools", pool);
    const allocations = times(between(random, 180, 200), (at) => ({
      pool: "p",
      holder: "h",
      value: "2001:db8::/64",
      scope: nameOf(at).padEnd(500, "語"),
    }));
    for (let at = 0; at < allocations.length; at += 20)
      await tenant.ok("POST", "/v1/allocations", { allocations: allocations.slice(at, at + 20) });
    const [{ id }] = (await tenant.ok("GET", "/v1/allocations?limit=1")).items;
    return { shrink: [], remove: [`/v1/allocations/${id}`] };
  },

  async "webhooks with long filters"(tenant, random) {
    const elements = times(1000, (at) => nameOf(at).padEnd(200, "語"));
    const remove = [];
    for (const _ of times(between(random, 15, 22), nameOf))
      remove.push(
        `/v1/webhooks/${(await tenant.ok("POST", "/v1/webhooks", { url: "http://127.0.0.1:9", elements })).id}`,
      );
    return { shrink: [], remove };
  },
};
