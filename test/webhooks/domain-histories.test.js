// Seeded histories of every kind of change, with domains that stall and restart.
import { expect, test } from "vitest";
import { warnedOf } from "../support/answers.js";
import { circuitRef, networksDocument, onCircuit, requestDocument } from "../support/circuits.js";
import {
  AUTO,
  bgpService,
  common,
  dot1q,
  l2Access,
  l2Node,
  l3Node,
  l3Service,
  onSegment,
  PE1,
  PE2,
  PE3,
  RT_AUTO,
} from "../support/intents.js";
import { l2Path, l3Path, NETWORK, REQUESTS, segmentPath } from "../support/paths.js";
import { seeded } from "../support/random.js";
import { times } from "../support/repeat.js";
import { elementOf, lastSequence, putL2, putL3, putSegment, rollBack, write } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { exportPages, importInto } from "../support/transfer.js";
import { startDomain } from "./simulated-domain.js";

const server = useServer();
/** "lisbon" has no network node, so its circuits are those of nodes with other names. */
const DOMAINS = [[PE1, "lisbon"], [PE2], [PE3]];
const PES = DOMAINS.flat();
const HOMES = [PE1, PE2, "edge"];
const profile = { "rd-auto": AUTO, ...RT_AUTO };
const STEPS = 70;

function changesOf(random) {
  const some = (items) => items.filter(() => random() < 0.5);
  const maybe = (members) => (random() < 0.5 ? members : {});
  const [segment, request, l2, l3] = ["dc", "order", "lan", "vpn"].map((stem) => () => stem + random.below(3));
  const vlan = () => 1 + random.below(400);
  const circuit = (home) => `${NETWORK}/node=${home}/ietf-ac-ntw:ac=${random.pick(["parent", "c0", "c1"])}`;
  const putCircuit = (tenant, path, members) =>
    tenant.put(path, { "ietf-ac-ntw:ac": [{ name: path.split("=").at(-1), ...members }] });
  const access = (leaf) =>
    random.pick([
      () => ({ "interface-id": "ge1", connection: dot1q(vlan(), leaf) }),
      () => onCircuit(`c${random.below(2)}`, random.pick(HOMES)),
      () => ({ "ietf-ac-glue:ac-svc-ref": request() }),
      () => (leaf === "type" ? {} : l2Access("a", "ae1", vlan(), onSegment(segment()))),
    ])();
  const nodes = (build, leaf) =>
    some(PES).map((pe) => build(random() < 0.8 ? pe : `n-${pe}`, pe, { accesses: [{ id: "a", ...access(leaf) }] }));
  const anyPath = () => random.pick([l2Path(l2()), l3Path(l3()), segmentPath(segment()), circuit(random.pick(HOMES))]);
  const putLan = (tenant) => putL2(tenant, bgpService(l2(), "mpls-evpn", nodes(l2Node, "encap-type"), { profile }));
  const putVpn = (tenant) => putL3(tenant, l3Service(l3(), { profile, nodes: nodes(l3Node, "type") }));
  return [
    putLan,
    putLan,
    putVpn,
    putVpn,
    (tenant) => tenant.delete(anyPath()),
    ...times(2, () => (tenant) => tenant.delete(random.pick([l2Path(l2()), l3Path(l3())]))),
    async (tenant) => rollBack(tenant, anyPath(), Math.floor(random() * (await lastSequence(tenant)))),
    (tenant) => {
      const name = segment();
      const member = some(PES).map((pe) => ({ "ne-id": pe, "interface-id": name }));
      return putSegment(tenant, {
        name,
        "esi-auto": AUTO,
        member,
        ...maybe({ "esi-redundancy-mode": "ietf-ethernet-segment:single-active" }),
      });
    },
    (tenant) =>
      putCircuit(tenant, `${NETWORK}/node=${random.pick(HOMES)}/ietf-ac-ntw:ac=parent`, {
        "l2-connection": { ...dot1q(vlan()), ...maybe({ "l2-termination-point": "xe1" }) },
        ...maybe({ profile: [{ "ac-profile-ref": "timers", "network-ref": "core" }] }),
      }),
    (tenant) =>
      putCircuit(tenant, `${NETWORK}/node=${random.pick(HOMES)}/ietf-ac-ntw:ac=c${random.below(2)}`, {
        ...maybe({ "parent-ref": circuitRef("parent", random.pick(HOMES)) }),
        ...maybe({ "l2-connection": dot1q(vlan()) }),
        ...maybe({ "svc-ref": request() }),
      }),
    (tenant) => {
      const home = random.pick(HOMES);
      const sap = {
        "sap-id": "s",
        "attachment-interface": `et${random.below(3)}`,
        ...maybe({ "ietf-ac-ntw:ac": [circuitRef("parent", home)] }),
      };
      return tenant.put(`${NETWORK}/node=${home}/ietf-sap-ntw:service=${common("vpls")}`, {
        "ietf-sap-ntw:service": [{ "service-type": common("vpls"), sap: [sap] }],
      });
    },
    (tenant) => write(tenant, networksDocument({ "network-id": "core", "ietf-ac-ntw:ac-profile": [timers(vlan())] })),
    (tenant) => write(tenant, requestDocument(undefined, [{ name: "group", "l2-connection": dot1q(vlan(), "type") }])),
    (tenant) => {
      const name = request();
      const ac = { name, ...maybe({ "group-profile-ref": ["group"] }), ...(random() < 0.2 && { "test-only": [null] }) };
      return tenant.put(`${REQUESTS}/ac=${name}`, { "ietf-ac-svc:ac": [ac] });
    },
  ];
}

const timers = (holdtime) => ({ name: "timers", oam: { bfd: { holdtime } } });

const FOUNDATION = {
  ...networksDocument({
    "network-id": "core",
    "network-types": { "ietf-sap-ntw:sap-network": { "service-type": [common("vpls")] } },
    "ietf-ac-ntw:ac-profile": [timers(1)],
    node: HOMES.map((home) => ({
      "node-id": home,
      "ietf-ac-ntw:ac": [
        { name: "parent" },
        ...times(2, (n) => ({ name: `c${n}`, "parent-ref": circuitRef("parent", home) })),
      ],
    })),
  }),
  ...requestDocument(
    times(3, (n) => ({ name: `order${n}` })),
    [{ name: "group" }],
  ),
  "ietf-ethernet-segment:ethernet-segments": {
    "ethernet-segment": times(3, (n) => ({
      name: `dc${n}`,
      "esi-auto": AUTO,
      member: [{ "ne-id": PES[n], "interface-id": `dc${n}` }],
    })),
  },
};

/** What two services share on the PEs, by what each domain has been told so far. */
function sharedValues(domains) {
  const holders = new Map();
  for (const node of domains.flatMap((domain) => domain.services)) {
    const tags = node.accesses
      .filter((access) => access["interface-id"])
      .map(({ attachment }) => `${node["ne-id"]} ${attachment.port} ${attachment.tags}`);
    for (const value of [...node["export-targets"], `RD ${node.rd}`, ...tags])
      holders.set(value, (holders.get(value) ?? new Set()).add(node["vpn-id"]));
  }
  return [...holders].filter(([, services]) => services.size > 1);
}

/** The automatic values of what is in service, by where each is. */
async function announcedValues(tenant) {
  const values = new Map();
  for (const { effective } of await tenant.list("/v1/snapshot?include-effective=true")) {
    for (const node of effective.services)
      values.set(`${node.path} ${node["ne-id"]}`, `${node.rd} ${node["export-targets"]}`);
    for (const { path, esi } of effective["ethernet-segments"]) values.set(path, esi);
  }
  return values;
}

const byPath = (entries) => entries.toSorted((a, b) => a.path.localeCompare(b.path));
const withoutElection = ({ elements, "designated-forwarders": forwarders, ...segment }) => segment;
const comparable = (view) => ({
  services: byPath(view.services),
  circuits: byPath(view["attachment-circuits"]),
  segments: byPath(view["ethernet-segments"].map(withoutElection)),
});

async function expectAtRest(tenant, domains) {
  for (const domain of domains) {
    await domain.catchUp();
    const held = [...domain.intents].map(([path, { intent }]) => ({ path, intent }));
    expect(byPath(held)).toEqual(byPath((await domain.snapshot()).map(({ path, intent }) => ({ path, intent }))));
    for (const element of domain.elements)
      expect(comparable(domain.carriedBy(element))).toEqual(comparable(await elementOf(tenant, element)));
  }
}

async function startDomains(tenant, shared) {
  const domains = [];
  for (const elements of DOMAINS)
    domains.push(
      await startDomain(tenant, elements, () =>
        shared.push(...sharedValues(domains.filter((one) => one.isBetweenCommits))),
      ),
    );
  for (const name of PES) await tenant.ok("PUT", `/v1/inventory/${name}`, {});
  return domains;
}

test.for([2, 3])(
  "domains hold what the element view says, and share no value: seed %i",
  { timeout: 180_000 },
  async (seed) => {
    const random = seeded(seed);
    const changes = changesOf(random);
    const shared = [];
    let tenant = await server.tenant();
    let domains = await startDomains(tenant, shared);
    await tenant.load(FOUNDATION);
    let [values, accepted] = [await announcedValues(tenant), 0];
    for (let step = 1; step <= STEPS; step++) {
      let answer;
      if (step === STEPS / 2) {
        await expectAtRest(tenant, domains);
        const pages = await exportPages(tenant, 10);
        tenant = await server.tenant();
        domains = await startDomains(tenant, shared);
        await importInto(tenant, pages);
      } else {
        answer = await random.pick(changes)(tenant);
        expect(answer.status).toBeLessThan(500);
        if (answer.status < 300) accepted++;
      }
      const now = await announcedValues(tenant);
      const moved = [...values].filter(([place, value]) => now.has(place) && now.get(place) !== value);
      const warned = answer ? [...warnedOf(answer), ...(answer.body?.warnings ?? []).map(({ rule }) => rule)] : [];
      if (!warned.includes("renumbered")) expect(moved, `step ${step}`).toEqual([]);
      values = now;

      const [domain, chance] = [random.pick(domains), random()];
      if (chance < 0.25) domain.isStalled = true;
      else if (chance < 0.32) await domain.catchUp();
      else if (chance < 0.37) await domain.restart();
      if (step % 20 === 0) await expectAtRest(tenant, domains);
    }
    await expectAtRest(tenant, domains);
    expect(shared).toEqual([]);
    expect(accepted).toBeGreaterThan(STEPS / 3);
  },
);
