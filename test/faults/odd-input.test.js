// Input whose size or shape could overflow the stack or a bound string gets an answer, never a 500 or a 503.
import { expect, test } from "vitest";
import { bearerDocument, requestDocument } from "../support/circuits.js";
import { l2Document, l2Node, l2Service } from "../support/intents.js";
import { times } from "../support/repeat.js";
import { write } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { nameOf, policy, policyDocument } from "../tenancy/shapes.js";

const server = useServer();
const writeAnew = async (document, query) => write(await server.tenant({ "foreign-data": "keep" }), document, query);

test("a vendor member may be named like a pool's name, and hold anything", async () => {
  const answer = await writeAnew(l2Document(l2Service("s", { "acme:my-pool-name": { toString: 1 } })));
  expect(answer.status).toBe(204);
});

test("a dry run lists 150,000 changes beside one of vendor data", async () => {
  const tenant = await server.tenant({ "foreign-data": "keep" });
  const documentOf = (tags, members) => ({
    "ietf-routing-policy:routing-policy": {
      "defined-sets": { "tag-sets": { "tag-set": [{ name: "t", "tag-value": tags }] } },
      ...members,
    },
  });
  await tenant.load(documentOf([0]));
  const tags = times(150_000, (at) => at + 1);
  const answer = await tenant.patch("?dry-run=true", { "ietf-restconf:data": documentOf(tags, { "acme:note": 1 }) });
  expect([answer.status, answer.body.changes?.length]).toEqual([200, 150_001]);
});

test("a /v1 body with 130,000 faults in one member has its first ones named", async () => {
  const assigned = Object.fromEntries(times(130_000, (at) => [`leaf${at}`, 1]));
  const answer = await (await server.tenant()).post("/v1/import", {
    items: [{ type: "record", path: "", config: {}, assigned }],
  });
  expect([answer.status, answer.errors[0].message]).toEqual([400, expect.stringContaining("items[0].assigned.leaf0")]);
});

test.each([
  ["an ne-id, which a row holds twice", l2Document(l2Service("s", { nodes: [l2Node("n", "x".repeat(1_050_000))] }))],
  ["a pool's name", l2Document(l2Service("s", { profile: { "rd-auto": { "rd-pool-name": "x".repeat(2_100_000) } } }))],
  ["a reference, once percent-encoded", requestDocument([{ name: "c", "parent-ref": [" ".repeat(400_000)] }])],
])("a value that D1 could not take is refused as too big: %s", async (_, document) => {
  const answer = await writeAnew(document);
  expect([answer.status, answer.errors[0]["error-tag"]]).toEqual([413, "too-big"]);
});

const LENGTH = 9000;

test("a chain of 9,000 policies is one write, and the one that all others call has the first event", async () => {
  const tenant = await server.tenant();
  const callers = times(LENGTH, (at) => policy(nameOf(at), nameOf(at + 1)));
  await tenant.load(policyDocument([...callers, policy(nameOf(LENGTH))]));
  const { items } = await tenant.ok("GET", "/v1/events?limit=2");
  expect(items.map(({ data }) => data.path.split("=")[1])).toEqual([nameOf(LENGTH), nameOf(LENGTH - 1)]);
  expect((await tenant.delete("/ietf-routing-policy:routing-policy")).status).toBe(204);
});

test("a cycle of 9,000 bearers has a dry run", async () => {
  const bearers = times(LENGTH, (at) => ({ name: nameOf(at), "bearer-parent-ref": nameOf((at + 1) % LENGTH) }));
  const answer = await writeAnew(bearerDocument(...bearers), "?dry-run=true");
  expect([answer.status, answer.body.changes?.length]).toEqual([200, LENGTH]);
});
