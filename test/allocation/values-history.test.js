// Seeded histories of edits, rollbacks and imports, in which the element view is watched for values that move.
import { expect, test } from "vitest";
import { announcedOn, lostBetween, renumberedIn } from "../support/announced.js";
import {
  AUTO,
  common,
  DISCOVERY,
  dot1q,
  onSegment,
  PE1,
  PE2,
  PE3,
  RT_AUTO,
  segmentDocument,
} from "../support/intents.js";
import { l2Path, l3Path } from "../support/paths.js";
import { addPool, range } from "../support/pools.js";
import { seeded } from "../support/random.js";
import { lastSequence, putL2, putL3, putSegment, rollBack } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { exportPages, importInto } from "../support/transfer.js";

const server = useServer();
const PES = [PE1, PE2, PE3, "paris"];
const SEEDS = Array.from({ length: Number(process.env.HISTORIES ?? 3) }, (_, at) => at + 1);
const STEPS = 60;
const TYPES = { lan: "vxlan-evpn", derived: "mpls-evpn", wire: "vpws-evpn", line: "vpws-evpn", routed: undefined };
const IDS = Object.keys(TYPES);
const ESI_TYPES = ["1-lacp", "3-mac", "4-router-id", "5-asn"];
const RDS = [{ "rd-auto": AUTO }, { "rd-auto-suffix": AUTO }, { "rd-auto": { "rd-pool-name": "rds" } }];

const pathOf = (id) => (TYPES[id] ? l2Path(id) : l3Path(id));
const segmentOf = (name, type) => ({ name, "esi-type": `esi-type-${type}` });

function l2Access(id, { name, port, vlan, segment, key, pool }) {
  const lag = segment && key && { "lag-interface": { lacp: { "system-id": "00:00:5e:00:53:01", "admin-key": key } } };
  const vsis = { "local-vsi-auto": pool ? { "vsi-pool-name": pool } : AUTO, "remote-vsi-auto": AUTO };
  return {
    id: name,
    "interface-id": port,
    connection: { ...dot1q(vlan), ...lag },
    ...(segment && onSegment(segment)),
    ...(TYPES[id] === "vpws-evpn" && { "vpws-service-instance": vsis }),
  };
}

/** Writes a service whole, from the few facts that a history keeps of it. */
function put(tenant, id, { profile, rd, asn, topology, nodes }) {
  const service = { "vpn-id": id, "vpn-service-topology": common(topology) };
  const own = { "profile-id": profile, ...rd, ...RT_AUTO };
  const active = [{ "profile-id": profile }];
  const nodesWith = (more) => ({
    "vpn-node": nodes.map((node) => ({
      "vpn-node-id": node.name,
      "ne-id": node.pe,
      "router-id": node.routerId,
      ...more(node),
    })),
  });
  if (!TYPES[id]) {
    return putL3(tenant, {
      ...service,
      "vpn-instance-profiles": { "vpn-instance-profile": [{ ...own, "local-as": asn }] },
      "vpn-nodes": nodesWith(() => ({ "active-vpn-instance-profiles": { "vpn-instance-profile": active } })),
    });
  }
  return putL2(tenant, {
    ...service,
    ...DISCOVERY,
    "vpn-type": common(TYPES[id]),
    "wirebook-allocation:evi-auto": AUTO,
    ...(id === "lan" && { "wirebook-allocation:vni-auto": AUTO }),
    "global-parameters-profiles": { "global-parameters-profile": [{ ...own, "local-autonomous-system": asn }] },
    "vpn-nodes": nodesWith(({ role, accesses }) => ({
      role: role && common(role),
      "active-global-parameters-profiles": { "global-parameters-profile": active },
      ...(id === "derived" && { "bgp-auto-discovery": { "auto-rt-enable": true } }),
      "vpn-network-accesses": { "vpn-network-access": accesses.map((access) => l2Access(id, access)) },
    })),
  });
}

/** Each takes a service and one of its nodes. Those that ask may renumber, and the others may not. */
function editsOf(random) {
  let count = 0;
  const fresh = (stem) => `${stem}${++count}`;
  const access = () => {
    const segment = random.pick([undefined, undefined, "es0", "es1", "es2"]);
    const key = random() < 0.5 ? 1 + Number(segment?.at(-1)) : undefined;
    return { name: fresh("a"), port: fresh("ge"), vlan: 300 + random.below(2), segment, key };
  };
  const node = (pe) => ({ name: fresh("n"), pe, accesses: [access()] });
  const freePe = ({ nodes }) => random.pick(PES.filter((pe) => nodes.every((other) => other.pe !== pe)));
  const create = () => ({
    profile: fresh("p"),
    rd: random.pick(RDS),
    topology: "any-to-any",
    nodes: PES.toSpliced(random.below(4), 1).slice(-2).map(node),
  });
  const harmless = {
    "rename the profile": (service) => Object.assign(service, { profile: fresh("p") }),
    "rename a node": (_, one) => Object.assign(one, { name: fresh("n") }),
    "rename the accesses": (_, one) => one.accesses.map((each) => Object.assign(each, { name: fresh("a") })),
    "reverse the lists": ({ nodes }) => nodes.reverse().map(({ accesses }) => accesses.reverse()),
    "set a router ID": (_, one) => Object.assign(one, { routerId: random.pick([undefined, `10.0.0.${++count}`]) }),
    "set the local AS": (service) => Object.assign(service, { asn: random.pick([undefined, 65001, 65550]) }),
    "add a node": (service) => freePe(service) && service.nodes.push(node(freePe(service))),
    "add an access": (_, one) => one.accesses.push(access()),
  };
  const removals = {
    "remove a node": ({ nodes }, one) => nodes.length > 1 && nodes.splice(nodes.indexOf(one), 1),
    "remove an access": (_, { accesses }) => accesses.length > 1 && accesses.shift(),
  };
  const asking = {
    "choose an RD": (service) => Object.assign(service, { rd: random.pick(RDS) }),
    "choose a topology": (service) => Object.assign(service, { topology: random.pick(["any-to-any", "hub-spoke"]) }),
    "give a role": (_, one) => Object.assign(one, { role: random.pick(["hub-role", "spoke-role"]) }),
    "name a VSI pool": (_, { accesses: [one] }) => Object.assign(one, { pool: one.pool ? undefined : "vsis" }),
    "change segments": (_, { accesses: [one] }) => Object.assign(one, { segment: access().segment, key: undefined }),
    retag: ({ nodes }) => {
      const vlan = 300 + random.below(3);
      for (const one of nodes.flatMap(({ accesses }) => accesses)) one.vlan = vlan;
    },
  };
  return { create, harmless, removals, asking };
}

test.for(SEEDS)("no announced value changes without the warning, seed %i", { timeout: 120_000 }, async (seed) => {
  const random = seeded(seed);
  const { create, harmless, removals, asking } = editsOf(random);
  const edits = { ...harmless, ...removals, ...asking };
  let tenant = await server.tenantWith(segmentDocument(...[0, 1, 2].map((at) => segmentOf(`es${at}`, ESI_TYPES[at]))));
  // With no controller to report, all that is given up stays held back.
  if (seed % 2 === 0) await tenant.ok("PATCH", "/v1/tenant", { teardown: "reported" });
  await addPool(tenant, "rds", "rd", range("0:1:1", "0:1:99"));
  await addPool(tenant, "vsis", "vsi", range(500, 599));
  const services = {};
  let revisions = [];

  /** Returns what was done, and the answer. */
  async function act(id) {
    const roll = random();
    const past = random.pick(revisions.filter((revision) => revision.id === id));
    if (past && roll < (services[id] ? 0.15 : 0.7)) {
      services[id] = structuredClone(past.service);
      return ["roll back", await rollBack(tenant, pathOf(id), past.sequence)];
    }
    if (!services[id]) {
      services[id] = create();
      return ["create", await put(tenant, id, services[id])];
    }
    if (roll < 0.2) {
      delete services[id];
      return ["delete", await tenant.delete(pathOf(id))];
    }
    if (roll < 0.25)
      return ["choose an ESI", await putSegment(tenant, segmentOf(`es${random.below(3)}`, random.pick(ESI_TYPES)))];
    const name = random.pick(Object.keys(edits));
    edits[name](services[id], random.pick(services[id].nodes));
    return [name, await put(tenant, id, services[id])];
  }

  let [before, moves] = [{}, 0];
  for (let step = 1; step <= STEPS; step++) {
    const id = random.pick(IDS);
    const [name, answer] = await act(id);
    const place = `step ${step}: ${name}, ${id}`;
    expect(answer.status, `${place}: ${answer.text}`).toBeLessThan(300);
    const [after, messages] = [await announcedOn(tenant, PES), renumberedIn(answer)];
    const lost = lostBetween(before, after);
    const isTold = ({ from, to }) =>
      messages.some((message) => [from, ...to].every((value) => message.split(/[,.]? /).includes(value)));
    expect(
      lost.filter((loss) => !isTold(loss)),
      place,
    ).toEqual([]);
    if (name in harmless || name === "create" || name === "delete") expect(messages, place).toEqual([]);
    // Only an end that has lost its far end, and faces another, changes.
    if (name in removals)
      expect(
        messages.filter((text) => !text.startsWith("The remote VSI")),
        place,
      ).toEqual([]);
    moves += lost.length;
    before = after;
    if (services[id])
      revisions.push({ id, sequence: await lastSequence(tenant), service: structuredClone(services[id]) });
    if (step % 30 > 0) continue;
    tenant = await importInto(await server.tenant(), await exportPages(tenant, random.pick([1, 3, 1000])));
    revisions = [];
    before = await announcedOn(tenant, PES);
    expect(lostBetween(after, before), `the import after ${place}`).toEqual([]);
    expect(Object.keys(before).sort()).toEqual(Object.keys(after).sort());
  }
  expect(moves).toBeGreaterThan(0);
});
