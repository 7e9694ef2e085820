import { beforeAll, expect, test } from "vitest";
import { networkDocument } from "../support/circuits.js";
import {
  common,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  PE2,
  segmentDocument,
} from "../support/intents.js";
import { BLUE, GOLD } from "../support/paths.js";
import { useServer } from "../support/server.js";

const server = useServer();
let tenant;

beforeAll(async () => {
  tenant = await server.tenant();
  const gold = { "vpn-name": "Gold 100%", "vpn-description": "Stores\nand Émile's depot", "customer-name": "Acme" };
  await tenant.load({
    ...l2Document(
      l2Service("gold", { ...gold, nodes: [l2Node("a", PE1), l2Node("b", PE1), l2Node("c", PE2)] }),
      l2Service("a/b c", { "customer-name": "Acme Labs", nodes: [l2Node("a", PE2)] }),
    ),
    ...l3Document(l3Service("blue", { "customer-name": "Acme", nodes: [l3Node("a", PE1)] })),
    ...segmentDocument({ name: "es/1", member: [{ "ne-id": PE2, "interface-id": "e0" }] }),
    ...networkDocument({ circuits: [{ name: "uplink", description: "To the depot" }] }),
  });
  for (const [path, status] of [
    [GOLD, "op-up"],
    [BLUE, "op-down"],
  ]) {
    const { sequence } = (await tenant.list("/v1/intents")).find((summary) => summary.path === path);
    await tenant.ok("POST", "/v1/reports", { path, sequence, status });
  }
  await (await server.tenant()).load(
    l2Document(l2Service("theirs", { "customer-name": "Acme", nodes: [l2Node("a", PE1)] })),
  );
});

test.for([
  [{}, ["uplink", "es/1", "a/b c", "gold", "blue", "core", PE1]],
  [{ kind: "l2vpn" }, ["a/b c", "gold"]],
  [{ kind: "bearer" }, []],
  [{ q: "DEPOT" }, ["uplink", "gold"]],
  [{ q: "b c" }, ["a/b c"]],
  [{ q: "labs" }, ["a/b c"]],
  [{ q: "%" }, ["gold"]],
  [{ q: "_" }, []],
  [{ q: "Émile's" }, ["gold"]],
  [{ q: "éMILE" }, ["gold"]],
  [
    {
      q: "абвгдеёжзийклмнопрстуфхцчшщъыьэюяαβγδεζηθικλμνξοπρστυφχψω",
      element: PE1,
      customer: "Acme",
      kind: "l2vpn",
      status: "op-up",
    },
    [],
  ],
  [{ element: PE1 }, ["uplink", "gold", "blue", PE1]],
  [{ element: PE2 }, ["es/1", "a/b c", "gold"]],
  [{ element: PE2, kind: "l2vpn", q: "gold" }, ["gold"]],
  [{ customer: "Acme" }, ["gold", "blue"]],
  [{ customer: "Acme", element: PE2 }, ["gold"]],
  [{ status: "op-up" }, ["gold"]],
  [{ status: common("op-down") }, ["blue"]],
  [{ status: "op-unknown", kind: "l2vpn" }, ["a/b c"]],
  [{ status: "failed" }, ["blue"]],
  [{ sync: "applied" }, ["gold"]],
  [{ kind: "", q: "", element: "", customer: "Acme Labs", status: "" }, ["a/b c"]],
])("%j finds %j, in one page or in many", async ([filters, ids]) => {
  for (const limit of [1000, 1]) {
    const found = await tenant.list(`/v1/intents?${new URLSearchParams({ ...filters, limit })}`);
    expect(found.map(({ id }) => id)).toEqual(ids);
  }
});

test("a summary has the intent's path, last change, status and sync", async () => {
  const { data } = (await tenant.list("/v1/events")).find((event) => event.data.path === GOLD);
  expect((await tenant.ok("GET", "/v1/intents?q=gold")).items).toMatchObject([
    {
      path: GOLD,
      kind: "l2vpn",
      name: "Gold 100%",
      customer: "Acme",
      type: common("vpls"),
      sequence: data.sequence,
      status: "op-up",
      sync: "applied",
    },
  ]);
});

test.for(["kind=vpls", "status=up", "limit=0", "limit=1001", "cursor=e30", "costumer=Acme"])(
  "%s is refused",
  async (query) => {
    expect((await tenant.get(`/v1/intents?${query}`)).status).toBe(400);
  },
);
