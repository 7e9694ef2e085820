// The release's data is not only read: it is written to, delivered and imported.
import { Webhook } from "standardwebhooks";
import { describe, expect, test } from "vitest";
import { run } from "../cli/command.js";
import { L2, L3, SEGMENTS } from "../support/client.js";
import { AUTO, dot1q, l2Body, l2Node, l2Service, l3Body } from "../support/intents.js";
import { about } from "../support/paths.js";
import { startReceiver } from "../support/receiver.js";
import { differences } from "./answers.js";
import { uncorrected } from "./corrected.js";
import { frozenRelease, useFrozenServer } from "./support.js";

const release = frozenRelease();
const answers = release.json("answers.json");
const [CAMPUS, RETIRED] = ["campus-lan", "retired-lan"].map((id) => `${L2}/vpn-service=${id}`);
const BRANCHES = `${L3}/vpn-service=branches`;
const KEY_CHAIN = "/ietf-key-chain:key-chains/key-chain=core";

const answerOf = (tenant, path) => answers.find((one) => one.tenant === tenant && one.path === path).answer;
const released = (path, tenant = "examples") => answerOf(tenant, path).body;
const revisionPath = (path, sequence) => `${about("revision", path)}&sequence=${sequence}`;

/** Compares a body with the released answer to a path, or with the part of that answer that `pick` returns. */
function expectAsReleased(body, path, { tenant = "examples", pick = (whole) => whole } = {}) {
  const changes = differences({ body: pick(released(path, tenant)) }, { body });
  expect(uncorrected(changes.map((change) => ({ request: `${tenant} owner ${path}`, ...change })))).toEqual([]);
}

/** Leaves out what controllers have reported, which an export does not carry. */
const withoutReports = (data) =>
  JSON.parse(JSON.stringify(data), (name, value) => {
    const isEmptied = value?.constructor === Object && Object.keys(value).length === 0;
    return name === "oper-status" || name === "learned" || isEmptied ? undefined : value;
  });

/** Points an endpoint at a receiver, and checks that its backlog arrives as the release would have sent it. */
async function expectBacklog(tenant, { id, events, backlog }, secrets) {
  const receiver = await startReceiver();
  await tenant.ok("PATCH", `/v1/webhooks/${id}`, { url: receiver.url });
  await tenant.ok("POST", `/v1/webhooks/${id}/resume`);
  const ids = Object.values(backlog);
  await receiver.events(ids.length);
  const deliveries = receiver.deliveries.slice(0, ids.length);

  expect(deliveries.map(({ headers }) => headers["webhook-id"])).toEqual(ids);
  const pick = ({ items }) => ({ items: items.filter(({ data }) => data.sequence in backlog) });
  expectAsReleased({ items: deliveries.map(({ event }) => event) }, events, { pick });
  for (const { headers, text } of deliveries) {
    // `verify` would hold the Worker's clock against this one.
    const sentAt = new Date(headers["webhook-timestamp"] * 1000);
    const signatures = secrets.map((secret) => new Webhook(secret).sign(headers["webhook-id"], sentAt, text));
    expect(headers["webhook-signature"]).toBe(signatures.join(" "));
  }
}

describe("on the day of the upgrade", () => {
  const server = useFrozenServer({ release });
  const { examples } = server.frozen;

  test.for(Object.keys(examples.webhooks))("the endpoint %s gets its backlog, signed with its secrets", (name) =>
    expectBacklog(examples, examples.webhooks[name], examples.webhooks[name].secrets),
  );

  test("a repeat with a remembered Idempotency-Key gets the first answer", async () => {
    const { path, body, key, answer } = examples.repeatable;
    const repeat = await examples.post(path, body, { "idempotency-key": key });
    expect([repeat.status, repeat.body]).toEqual([answer.status, answer.body]);
    expect(repeat.headers.get("idempotent-replayed")).toBe("true");
  });

  test.for(Object.keys(release.tenants))("the export of %s imports, and reads back equal", async (name) => {
    const copy = await server.tenant({ asn: 1 });
    const file = release.path(`export-${name}.json`);
    expect(await run(["import", file, "--url", server.url, "--token", copy.token])).toMatchObject({ code: 0 });
    const data = withoutReports(await copy.ok("GET", "?content=all"));
    expectAsReleased(data, "?content=all", { tenant: name, pick: withoutReports });

    const itemsOf = (pages) => pages.flatMap(({ items }) => items);
    // A rank only orders the entries of a list, and the read above has shown their order.
    const byName = (items) =>
      Object.fromEntries(
        items.map(({ rank: _, ...item }) => [`${item.type} ${item.path ?? item.id ?? item.name}`, item]),
      );
    const exported = byName(await copy.list("/v1/export"));
    expect(differences(byName(itemsOf(release.json(`export-${name}.json`))), exported)).toEqual([]);
  });
});

describe("writes", () => {
  const server = useFrozenServer({ release });
  const { examples } = server.frozen;
  const { writer, sequences } = examples;
  const rollBack = (path, sequence) => examples.ok("POST", "/v1/intents/rollback", { path, sequence });

  const service = (members, node) =>
    l2Body(l2Service("newcomer", { nodes: [l2Node("pe", "192.0.2.11", node)], ...members }));
  const onPort = (vlan) =>
    service({}, { accesses: [{ id: "a", "interface-id": "xe-0/0/1", connection: dot1q(vlan) }] });
  const held = released("/v1/allocations").items;
  const heldBy = (kind, holder) => held.find((one) => one.kind === kind && one.holder.endsWith(holder)).value;

  const segment = { name: "newcomer", "ethernet-segment-identifier": heldBy("esi", "studio") };
  const rd = heldBy("rd", "campus-lan");
  const reservation = { holder: "newcomer", value: heldBy("vlan", "with-scope"), scope: "192.0.2.11/xe-0/0/1" };

  test.for([
    ["an assigned RD", L2, service({ profile: { rd } }), "campus-lan"],
    ["an assigned ESI", SEGMENTS, { "ietf-ethernet-segment:ethernet-segment": [segment] }, "studio"],
    ["a VLAN on a port", L2, onPort(110), "campus-lan"],
    ["a reserved VLAN", "/v1/pools/access-vlans/allocations", reservation, "with-scope"],
  ])("%s is still taken, and its holder is named", async ([, path, body, holder]) => {
    const { status, errors } = await writer.post(path, body);
    expect([status, errors?.[0]["error-tag"] ?? errors?.[0].tag]).toEqual([409, "in-use"]);
    expect(JSON.stringify(errors)).toContain(holder);
  });

  test("what a service refers to cannot be deleted", async () => {
    const { status, text } = await writer.delete(`${SEGMENTS}/ethernet-segment=studio`);
    expect([status, text]).toEqual([409, expect.stringContaining("studio-feed")]);
  });

  test("the pools hand out no value that the release has handed out", async () => {
    const profile = { "rd-auto": AUTO, "wirebook-allocation:rt-auto": AUTO };
    const { allocations } = await writer.ok("POST", `${L2}?dry-run=true`, service({ profile }));
    allocations.push(await writer.ok("POST", "/v1/pools/links/allocations", { holder: "newcomer" }));
    expect(allocations).toHaveLength(3);
    expect(
      held.filter((old) => allocations.some(({ pool, value }) => pool === old.pool && value === old.value)),
    ).toEqual([]);
  });

  test("a released ETag still guards a write", async () => {
    const put = async (etag) =>
      (await writer.put(CAMPUS, await writer.ok("GET", `${CAMPUS}?content=config`), { "if-match": etag })).status;
    expect(await put(answerOf("examples", KEY_CHAIN).headers.etag)).toBe(412);
    expect(await put(answerOf("examples", CAMPUS).headers.etag)).toBe(204);
  });

  test.for(["examples", "clashes"])(
    "in %s, every service can be replaced with an edited copy, and keeps its values and keys",
    async (name) => {
      const tenant = server.frozen[name];
      const before = await tenant.ok("GET", "?content=all");
      const services = (await tenant.list("/v1/intents")).filter(({ kind }) => /^l[23]vpn$/.test(kind));
      expect(services.length).toBeGreaterThan(8);
      for (const { path, kind } of services) {
        const [config] = Object.values(await tenant.ok("GET", `${path}?content=config`))[0];
        await tenant.writer.ok("PUT", path, (kind === "l2vpn" ? l2Body : l3Body)({ ...config, "vpn-name": "Edited" }));
      }
      const changes = differences(before, await tenant.ok("GET", "?content=all"));
      expect(changes.filter(({ at, now }) => !(at.endsWith("/vpn-name") && now === "Edited"))).toEqual([]);
      expect(await tenant.list("/v1/intents?q=Edited")).toHaveLength(services.length);
    },
  );

  test.for([
    ["an edited service", CAMPUS, "first-campus-lan"],
    ["a deleted service, with its values", RETIRED, "retired-lan"],
    ["an earlier BGP key", BRANCHES, "old-keys"],
    ["an earlier key of a key chain", KEY_CHAIN, "old-keys"],
  ])("a rollback brings back %s", async ([, path, moment]) => {
    const { sequence } = await rollBack(path, sequences[moment]);
    const { intent } = await examples.ok("GET", revisionPath(path, sequence));
    expectAsReleased({ intent }, revisionPath(path, sequences[moment]), { pick: (old) => ({ intent: old.intent }) });
    expect(JSON.stringify(intent)).not.toMatch(/Lisboa|Edited/);
  });
});

describe("ten years later", () => {
  const server = useFrozenServer({ release, daysLater: 3653 });
  const { examples, vendor } = server.frozen;

  test("what had a time limit has lapsed, and the rest is there, with the backlog", async () => {
    await server.sweep();
    expect((await examples.writer.get("/v1/tenant")).status).toBe(401);
    expect((await vendor.get("/v1/events?after=0")).status).toBe(410);
    const reservations = (await examples.list("/v1/allocations")).filter(({ type }) => type === "reservation");
    expect(reservations.map(({ holder }) => holder).sort()).toEqual(["plain", "sent-twice", "with-scope"]);
    expectAsReleased(await examples.ok("GET", "?content=all"), "?content=all");
    await expectBacklog(examples, examples.webhooks.all, examples.webhooks.all.secrets.slice(0, 1));
  });
});
