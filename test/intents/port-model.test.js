// Random writes reach a few ports by every spelling and route. A model that knows only physical ports judges each answer.
import { expect, test } from "vitest";
import { leaves, verdictOf } from "../support/answers.js";
import { networksDocument, requestDocument } from "../support/circuits.js";
import {
  common,
  dot1q,
  l2Body,
  l2Node,
  l2Service,
  l3Body,
  l3Node,
  l3Service,
  qinq,
  untagged,
} from "../support/intents.js";
import { l2Path, l3Path, REQUESTS } from "../support/paths.js";
import { seeded } from "../support/random.js";
import { times } from "../support/repeat.js";
import { edit, yangPatch } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer({ sweepMilliseconds: 0 });
const ROUNDS = Number(process.env.ROUNDS ?? 45);
const SERVICES = times(8, (index) => `s${index}`);

const LISBON = { "router-id": "192.0.2.1", aliases: ["lis-pe1", "2001:db8::a"] };
/** Porto is not in the inventory. */
const SPELLINGS = {
  lisbon: ["lisbon", "lis-pe1", "192.0.2.1", "2001:db8::a", "2001:DB8:0:0::A", " lis-pe1 "],
  porto: ["2001:db8::b", "2001:0db8::000B", "2001:db8::b "],
};
const PORTS = [
  ["lisbon", "ae1"],
  ["lisbon", "ae2"],
  ["porto", "ae1"],
];
const TAGS = {
  10: (leaf) => dot1q(10, leaf),
  11: (leaf) => dot1q(11, leaf),
  100.7: (leaf) => qinq(7, leaf),
  untagged,
  priority: (leaf = "encap-type") => ({ encapsulation: { [leaf]: common("priority-tagged") } }),
};

const reference = (network, node, name) => ({ "ac-ref": name, "node-ref": node, "network-ref": network });
const riding = (network, node, name) => ({ "ietf-ac-glue:ac-ntw-ref": reference(network, node, name) });
const onPort = ({ port, tags }) => ({ "l2-connection": { ...tags(), "l2-termination-point": port } });
const lag = ({ port, tags }) => ({ ...tags(), "lag-interface": { "lag-interface-id": port } });

const network = (id, node, circuits, sap) => ({
  "network-id": id,
  "network-types": { "ietf-sap-ntw:sap-network": { "service-type": [common("vpls")] } },
  node: [
    {
      "node-id": node,
      "ietf-ac-ntw:ac": circuits,
      "ietf-sap-ntw:service": sap && [{ "service-type": common("vpls"), sap: [sap] }],
    },
  ],
});

/** Each gives an access, and what that needs. A service has a network of its own, which calls the PE `home`. */
const ROUTES = {
  direct: ({ port, tags, leaf }) => ({ access: { "interface-id": port, connection: tags(leaf) } }),
  "termination point": ({ port, tags, leaf }) => ({
    access: { connection: { ...tags(leaf), "l2-termination-point": port } },
  }),
  LAG: (wish) => ({ access: { connection: lag(wish) }, isLayer2: true }),
  circuit: (wish) => ({ access: riding(wish.id, wish.home, "c"), circuits: [{ name: "c", ...onPort(wish) }] }),
  "circuit on a LAG": (wish) => ({
    access: riding(wish.id, wish.home, "c"),
    circuits: [{ name: "c", "l2-connection": lag(wish) }],
  }),
  "circuit's port, own tags": ({ id, home, port, tags, leaf }) => ({
    access: { ...riding(id, home, "c"), connection: tags(leaf) },
    circuits: [{ name: "c", "l2-connection": { "l2-termination-point": port } }],
  }),
  parent: (wish) => ({
    access: riding(wish.id, wish.home, "c"),
    circuits: [
      { name: "c", "parent-ref": reference(wish.id, wish.home, "p") },
      { name: "p", ...onPort(wish) },
    ],
  }),
  SAP: ({ id, home, port, tags }) => ({
    access: riding(id, home, "c"),
    circuits: [{ name: "c", "l2-connection": tags() }],
    sap: { "sap-id": "sap", "attachment-interface": port, "ietf-ac-ntw:ac": [reference(id, home, "c")] },
  }),
  request: (wish) => ({
    access: { "ietf-ac-glue:ac-svc-ref": wish.id },
    circuits: [{ name: "c", "svc-ref": wish.id, ...onPort(wish) }],
  }),
  "request's tags, circuit's port": ({ id, port, tags }) => ({
    access: { "ietf-ac-glue:ac-svc-ref": id },
    request: { "l2-connection": tags("type") },
    circuits: [{ name: "c", "svc-ref": id, "l2-connection": { "l2-termination-point": port } }],
  }),
};

/** Circuits that stay, and all lead to VLAN 10 on Lisbon's ae9. */
const STANDING = {
  ...requestDocument([{ name: "standing" }]),
  ...networksDocument(
    network("core", "lis-pe1", [
      { name: "p", ...onPort({ port: "ae9", tags: TAGS[10] }) },
      { name: "c", "parent-ref": reference("core", "lis-pe1", "p") },
      { name: "r", "parent-ref": reference("core", "lis-pe1", "p"), "svc-ref": "standing" },
    ]),
  ),
};
const RIDES = [
  riding("core", "lis-pe1", "p"),
  riding("core", "lis-pe1", "c"),
  { "ietf-ac-glue:ac-svc-ref": "standing" },
];

/** A change of one service, which is one customer's. `place` is the PE, port and tags that it would then have. */
function randomChange(random, id, last) {
  const paths = { l2: l2Path(id), l3: l3Path(id), network: `/ietf-network:networks/network=${id}` };
  const editsFor = (values) =>
    Object.entries({ ...paths, request: `${REQUESTS}/ac=${id}` }).map(([name, path]) =>
      edit(values[name] ? "replace" : "remove", path, values[name]),
    );
  if (last && random() < 0.15) return { id, route: "deletion", edits: editsFor({}) };

  // Some moves keep the route and the names, so that only the circuit or the SAP is edited.
  const kept = last?.route in ROUTES && random() < 0.3 ? last : undefined;
  const [pe, port] = random.pick(PORTS.filter(([name]) => name === (kept?.pe ?? name)));
  const route = kept?.route ?? random.pick([...Object.keys(ROUTES), ...(pe === "lisbon" ? ["ride", "ride"] : [])]);
  const { name, home, layer, hasNeId } = kept ?? {
    name: random.pick(SPELLINGS[pe]),
    home: random.pick(SPELLINGS[pe]),
    layer: random.pick([2, 3]),
    hasNeId: pe === "porto" || random() < 0.75,
  };
  const tags = random.pick(Object.keys(TAGS));
  const leaf = layer === 2 ? "encap-type" : "type";
  const wish = { id, home, leaf, port: random.pick([port, `${port} `, ` ${port}`]), tags: TAGS[tags] };
  const { access, circuits, sap, request, isLayer2 } = ROUTES[route]?.(wish) ?? { access: random.pick(RIDES) };
  const [kind, body, service, node] =
    layer === 2 || isLayer2 ? ["l2", l2Body, l2Service, l2Node] : ["l3", l3Body, l3Service, l3Node];
  const accesses = [{ id: "site", ...access }];
  const nodes = [hasNeId ? node("pe", name, { accesses }) : node(name, undefined, { accesses })];
  const edits = editsFor({
    [kind]: body(service(id, { "customer-name": id, nodes })),
    network: circuits && { "ietf-network:network": [network(id, home, circuits, sap)] },
    request: circuits?.[0]["svc-ref"] && { "ietf-ac-svc:ac": [{ name: id, ...request }] },
  });
  const place = route === "ride" ? "lisbon ae9 10" : `${pe} ${port} ${tags}`;
  return { id, route, pe, name, home, layer, hasNeId, place, edits };
}

test.for([1, 2])("no port's tags get two holders, and every refusal has a holder to blame (seed %i)", async (seed) => {
  const random = seeded(seed);
  const tenant = await server.tenant();
  await tenant.ok("PUT", "/v1/inventory/lisbon", LISBON);
  await tenant.load(STANDING);
  const held = new Map();
  const [accepted, refused] = [new Set(), new Set()];

  for (let round = 0; round < ROUNDS; round++) {
    const ids = new Set(times(random.pick([1, 4, 8]), () => random.pick(SERVICES)));
    const changes = [...ids].map((id) => randomChange(random, id, held.get(id)));
    const answers = await Promise.all(changes.map(({ edits }) => yangPatch(tenant, edits)));
    const before = [...held.values()];
    for (const [index, change] of changes.entries()) {
      if (answers[index].status >= 300) continue;
      accepted.add(change.route);
      if (change.place) held.set(change.id, change);
      else held.delete(change.id);
    }

    const after = [...held.values()];
    const story = `round ${round}: ${JSON.stringify({ before, changes }, (name, value) => (name === "edits" ? undefined : value))}`;
    const places = after.map(({ place }) => place);
    expect(places, story).toEqual([...new Set(places)]);
    for (const [index, { id, place, route }] of changes.entries()) {
      const { status, text, body } = answers[index];
      if (status < 300) continue;
      refused.add(route);
      const errors = leaves(body, "error").flat();
      expect(verdictOf({ status, errors }), `${text} ${story}`).toEqual([409, "vlan-in-use"]);
      // In a parallel round, the holder may have come or gone meanwhile.
      const rivals = [...before, ...after].filter((other) => other.id !== id && other.place === place);
      const isNamed = (rival) => new RegExp(`in use at \\S*=${rival.id}/`).test(text);
      expect(rivals.some(isNamed), `${text} ${story}`).toBe(true);
    }
  }

  // Races decide which routes win, but a run in which few do has tested little.
  expect(Math.min(accepted.size, refused.size)).toBeGreaterThan(6);
  expect(await tenant.list("/v1/warnings?rule=vlan-in-use")).toEqual([]);
});
