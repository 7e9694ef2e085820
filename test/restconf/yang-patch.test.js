import { expect, test } from "vitest";
import { expectRefusal } from "../support/answers.js";
import { L2, SEGMENTS, STRICT } from "../support/client.js";
import { l2Body, l2Node, l2Service } from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { valueAt, yangPatch } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { ACCESS, below, gold, L2_NAMESPACE, l2, namespace, readXml, withGold } from "./support.js";

const server = useServer();
const STATUS = "ietf-yang-patch:yang-patch-status";
const send = (tenant, path, edits, type = "application/yang-patch+json") =>
  yangPatch(tenant, edits, path, { "content-type": type, ...STRICT });
const rename = { operation: "merge", target: "/vpn-name", value: l2("vpn-name", "New") };

test("all seven operations apply in order, as one commit", async () => {
  const tenant = await withGold(server);
  const policy = `${ACCESS.slice(GOLD.length)}/service/qos/qos-classification-policy`;
  const rule = (operation, id, members) => ({
    operation,
    target: `${policy}/rule=${id}`,
    value: l2("rule", [{ id, ...members }]),
  });
  const response = await send(tenant, GOLD, [
    rule("create", "a", { "match-application": "ietf-vpn-common:web" }),
    rule("create", "b"),
    { ...rule("insert", "c"), where: "before", point: `${policy}/rule=b` },
    { operation: "move", target: `${policy}/rule=a`, where: "last" },
    rule("replace", "a", { "target-class-id": "1" }),
    rule("merge", "b", { "target-class-id": "2" }),
    { operation: "delete", target: "/vpn-nodes/vpn-node=pe2" },
    { operation: "remove", target: "/vpn-nodes/vpn-node=pe2" },
  ]);
  expect([response.status, response.body]).toEqual([200, { [STATUS]: { "patch-id": "p", ok: [null] } }]);
  expect((await valueAt(tenant, GOLD + policy)).rule).toEqual([
    { id: "c" },
    { id: "b", "target-class-id": "2" },
    { id: "a", "target-class-id": "1" },
  ]);
  expect(await valueAt(tenant, `${GOLD}/vpn-nodes/vpn-node`)).toHaveLength(1);
  expect(await tenant.list("/v1/events")).toHaveLength(2);
});

test("only the result is validated, so an edit may refer to what a later one creates", async () => {
  const tenant = await withGold(server);
  const response = await send(tenant, "", [
    {
      operation: "create",
      target: `${ACCESS}/group=g`,
      value: l2("group", [{ "group-id": "g", "ethernet-segment-identifier": "es" }]),
    },
    {
      operation: "create",
      target: `${SEGMENTS}/ethernet-segment=es`,
      value: { "ietf-ethernet-segment:ethernet-segment": [{ name: "es" }] },
    },
  ]);
  expect(response.status).toBe(200);
});

test("an edit sees those before it, and the target / is the resource itself", async () => {
  const tenant = await withGold(server);
  const recreate = { operation: "create", target: "/vpn-service=gold", value: l2Body(l2Service("gold")) };
  expect((await send(tenant, L2, [{ operation: "delete", target: "/vpn-service=gold" }, recreate])).status).toBe(200);
  await send(tenant, GOLD, [
    { operation: "merge", target: "/", value: l2Body({ "vpn-id": "gold", "vpn-name": "New" }) },
  ]);
  expect(await valueAt(tenant, GOLD)).toEqual([l2Service("gold", { "vpn-name": "New" })]);
});

test.each([
  [
    409,
    "data-exists",
    { operation: "create", target: "/vpn-nodes/vpn-node=pe2", value: l2("vpn-node", [l2Node("pe2", "x")]) },
  ],
  [404, "data-missing", { operation: "delete", target: "/vpn-nodes/vpn-node=pe3" }],
  [400, "invalid-value", { operation: "merge", target: "/bgp-ad-enabled", value: l2("bgp-ad-enabled", 7) }],
  [
    400,
    "invalid-value",
    { operation: "merge", target: "/vpn-nodes/vpn-node=pe2", value: l2("vpn-node", [l2Node("pe3", "x")]) },
  ],
  [400, "invalid-value", { operation: "move", target: "/vpn-nodes/vpn-node=pe2", where: "first" }],
  [400, "invalid-value", { operation: "update", target: "/vpn-name" }],
  [400, "invalid-value", { operation: "create", target: "/customer-name" }],
  [400, "unknown-element", { operation: "remove", target: "/nonsense" }],
  [
    400,
    "operation-failed",
    { operation: "replace", target: "/vpn-type", value: l2("vpn-type", "ietf-vpn-common:l3vpn") },
  ],
  [
    409,
    "data-missing",
    {
      operation: "create",
      target: `${ACCESS.slice(GOLD.length)}/active-vpn-node-profile`,
      value: l2("active-vpn-node-profile", "x"),
    },
  ],
])("a failure (%i %s) names its edit and undoes the others: %j", async (status, tag, edit) => {
  const tenant = await withGold(server);
  const response = await send(tenant, GOLD, [rename, edit, rename]);
  expect(response.status).toBe(status);
  expect(response.body[STATUS]).toMatchObject({
    "patch-id": "p",
    "edit-status": { edit: [{ "edit-id": "e2", errors: { error: [{ "error-tag": tag }] } }] },
  });
  expect(await valueAt(tenant, GOLD)).toEqual([gold()]);
});

test("a patch of an absent resource is a 404, and a malformed patch a plain error", async () => {
  const tenant = await withGold(server);
  expect((await send(tenant, `${L2}/vpn-service=lead`, [rename])).status).toBe(404);
  expectRefusal(
    await send(tenant, GOLD, [rename, { ...rename, "edit-id": "e1" }]),
    400,
    "invalid-value",
    "same edit-id",
  );
  expectRefusal(
    await send(tenant, GOLD, [rename], "application/yang-data+json"),
    400,
    "invalid-value",
    "application/yang-patch+json",
  );
});

test("a patch may be sent as application/json, and as a dry run", async () => {
  const tenant = await withGold(server);
  const { body } = await send(tenant, `${GOLD}?dry-run=true`, [rename]);
  expect(body.changes).toMatchObject([{ target: `${GOLD}/vpn-name`, value: rename.value }]);
  expect((await send(tenant, GOLD, [rename], "application/json")).body[STATUS].ok).toEqual([null]);
});

test("in XML", async () => {
  const tenant = await withGold(server);
  const xml = `<yang-patch xmlns="${namespace("ietf-yang-patch")}" xmlns:c="${namespace("ietf-vpn-common")}">
    <patch-id>p&amp;q</patch-id>
    <edit><edit-id>add</edit-id><operation>create</operation><target>/vpn-service=lead</target>
      <value><vpn-service xmlns="${L2_NAMESPACE}"><vpn-id>lead</vpn-id><vpn-type>c:vpws</vpn-type></vpn-service></value>
    </edit></yang-patch>`;
  const apply = () => tenant.patch(L2, xml, { "content-type": "application/yang-patch+xml", ...STRICT });
  const done = readXml((await apply()).text);
  expect([done.name, done.uri, below(done, "patch-id").text, below(done, "ok").text]).toEqual([
    "yang-patch-status",
    namespace("ietf-yang-patch"),
    "p&q",
    "",
  ]);
  expect(await valueAt(tenant, `${L2}/vpn-service=lead/vpn-type`)).toBe("ietf-vpn-common:vpws");
  const failed = below(readXml((await apply()).text), "edit-status/edit");
  expect([below(failed, "edit-id").text, below(failed, "errors/error/error-tag").text]).toEqual(["add", "data-exists"]);
});
