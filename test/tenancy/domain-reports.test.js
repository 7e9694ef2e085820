// What a domain's token can report on, and what it hears of others' reports.
import { expect, test } from "vitest";
import { networksDocument, onCircuit, requestDocument, sapNetwork } from "../support/circuits.js";
import {
  bgpService,
  dot1q,
  l2Access,
  l2Document,
  l2Node,
  l2Service,
  onSegment,
  segmentDocument,
} from "../support/intents.js";
import { about, accessPath, GOLD, l2Path, NETWORK, nodePath, REQUESTS, segmentPath } from "../support/paths.js";
import { useServer } from "../support/server.js";

const server = useServer();

const node = (neId, access) => l2Node(neId, neId, { accesses: [access ?? l2Access("a", "ge1", 10)] });
const members = (...names) => names.map((name) => ({ "ne-id": name, "interface-id": "ae1" }));
const esi = (last) => `00:11:22:33:44:55:66:77:88:0${last}`;

async function domains(...documents) {
  const owner = await server.tenantWith(...documents);
  const { sequence } = await owner.ok("GET", "/v1/tenant");
  async function domain(side) {
    const client = await owner.as("controller", { elements: [`${side}-*`] });
    const report = (path, more, headers) =>
      client.post("/v1/reports", { path, sequence, status: "op-up", ...more }, headers);
    return { ...client, report };
  }
  return { owner, sequence, west: await domain("west"), east: await domain("east") };
}

const statuses = async (owner, path) =>
  Object.fromEntries((await owner.ok("GET", about("status", path))).nodes.map((one) => [one["ne-id"], one.status]));

const gold = l2Document(l2Service("gold", { nodes: ["west-1", "west-2", "east-1"].map((name) => node(name)) }));

test("a report on a service speaks for the domain's own nodes, and only it hears of that", async () => {
  const { owner, sequence, west, east } = await domains(gold);
  expect((await west.report(GOLD, { status: "op-down", message: "west is dark" })).status).toBe(204);
  expect(await statuses(owner, GOLD)).toEqual({ "west-1": "op-down", "west-2": "op-down", "east-1": "op-unknown" });
  expect(await east.list(`/v1/events?after=${sequence}`)).toEqual([]);
  expect((await east.report(GOLD)).status).toBe(204);
  expect((await west.report(GOLD, { element: "west-2" })).status).toBe(204);
  expect(await statuses(owner, GOLD)).toEqual({ "west-1": "op-down", "west-2": "op-up", "east-1": "op-up" });
  const heard = await west.list(`/v1/events?after=${sequence}`);
  expect(heard.map(({ data }) => data.report.status)).toEqual(["op-down", "op-up"]);
  expect(JSON.stringify(heard)).not.toContain("east");
});

test("what is another domain's is refused exactly as if it did not exist", async () => {
  const theirs = [
    segmentDocument({ name: "s", "ethernet-segment-identifier": esi(1), member: members("east-1", "east-2") }),
    networksDocument(sapNetwork("core", "east-1", { name: "c" })),
    l2Document(l2Service("theirs", { nodes: [node("east-3")] })),
  ];
  const full = await domains(gold, ...theirs);
  const bare = await domains(l2Document(l2Service("gold", { nodes: [node("west-1")] })));
  const paths = [
    l2Path("theirs"),
    nodePath(GOLD, "east-1"),
    accessPath(GOLD, "east-1", "a"),
    segmentPath("s"),
    `${NETWORK}/node=east-1`,
    `${NETWORK}/node=east-1/ietf-ac-ntw:ac=c`,
  ];
  for (const path of paths) {
    // This would make a 409 of a report on an earlier event.
    expect((await full.east.report(path)).status).toBe(204);
    for (const more of [{}, { element: "west-1" }, { element: "east-1" }, { esi: "02:00:00:5e:00:53:01:80:00:00" }]) {
      const [there, absent] = await Promise.all(
        [full, bare].map(({ west }) => west.report(path, { ...more, sequence: 1 })),
      );
      expect([there.status, there.text]).toEqual([404, absent.text]);
    }
  }
  expect((await full.west.report(GOLD, { element: "east-1" })).status).toBe(404);
  const elsewhere = await full.west.report(GOLD, { element: "west-9" });
  expect([elsewhere.status, elsewhere.text.includes("east")]).toEqual([404, false]);
});

test("on a segment it speaks for its own PEs", async () => {
  const shared = { name: "s", "ethernet-segment-identifier": esi(1), member: members("west-1", "west-2", "east-1") };
  const { owner, west, east } = await domains(segmentDocument(shared));
  const path = segmentPath("s");
  const state = () => owner.ok("GET", about("status", path));
  await west.report(path);
  expect((await state()).sync).toBe("pending");
  await east.report(path, { status: "op-down" });
  expect((await west.report(path, { element: "east-1" })).status).toBe(404);
  await west.report(path, { message: "again" });
  expect((await state()).sync).toBe("failed");
  await east.report(path);
  expect(await state()).toMatchObject({ sync: "applied", status: "op-up" });
});

test("it learns an ESI for its own segment, and is not told who holds one", async () => {
  const learning = (side) => ({
    name: side,
    "esi-type": "ietf-ethernet-segment:esi-type-2-bridge",
    member: members(`${side}-1`),
  });
  const { west, east } = await domains(segmentDocument(learning("west"), learning("east")));
  const learned = { esi: "02:00:00:5e:00:53:01:80:00:00" };
  expect((await east.report(segmentPath("east"), learned)).status).toBe(204);
  const clash = await west.report(segmentPath("west"), learned);
  expect([clash.status, clash.text.includes("east")]).toEqual([409, false]);
});

test("what is on no PE is reported on by those who use it, and tells nobody else of them", async () => {
  const { owner, west, east } = await domains(
    segmentDocument({ name: "s", "ethernet-segment-identifier": esi(1) }),
    requestDocument([{ name: "r" }]),
    l2Document(
      bgpService("gold", "mpls-evpn", [
        node("east-1", l2Access("a", "ae1", 10, onSegment("s"))),
        node("east-2", { id: "a", "ietf-ac-glue:ac-svc-ref": "r" }),
      ]),
    ),
  );
  for (const path of [segmentPath("s"), `${REQUESTS}/ac=r`]) {
    expect((await west.report(path)).status).toBe(404);
    expect((await east.report(path, { message: "east-1 is fine" })).status).toBe(204);
  }
  for (const route of ["/v1/events", "/v1/snapshot"]) {
    const text = async (client, query = "") =>
      JSON.stringify(await client.list(`${route}?include-effective=true${query}`));
    expect(await text(owner, "&elements=west-*")).toContain("east-1");
    expect(await text(west)).not.toContain("east");
    expect(await text(east)).toContain('"elements":["east-1"]');
  }
});

test("the cause of a change is never another domain's circuit", async () => {
  const circuits = (vlan) => {
    const [one, other] = ["east-1", "west-1"].map((pe) =>
      sapNetwork("core", pe, { name: "c", "l2-connection": dot1q(vlan) }),
    );
    return networksDocument({ ...one, node: [...one.node, ...other.node] });
  };
  const nodes = ["east-1", "west-1"].map((pe) => node(pe, { id: "a", ...onCircuit("c", pe) }));
  const { owner, sequence, west, east } = await domains(circuits(10), l2Document(l2Service("gold", { nodes })));
  await owner.load(circuits(20));
  const heard = await Promise.all(
    [west, east].map((client) => client.list(`/v1/events?after=${sequence}&events=l2vpn.*`)),
  );
  expect(heard.flat().filter(({ data }) => data.cause)).toHaveLength(1);
  expect(JSON.stringify(heard[0])).not.toContain("east");
  expect(JSON.stringify(heard[1])).not.toContain("west");
});

test("an Idempotency-Key of another token replays nothing", async () => {
  const { west, east } = await domains(gold);
  const [path, key] = [nodePath(GOLD, "east-1"), { "idempotency-key": "one" }];
  expect([(await east.report(path, {}, key)).status, (await west.report(path, {}, key)).status]).toEqual([204, 404]);
});
