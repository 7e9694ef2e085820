import { describe, expect, test } from "vitest";
import { expectRefusal } from "../support/answers.js";
import { L2, L3, SEGMENTS } from "../support/client.js";
import {
  AUTO,
  common,
  l2Body,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Service,
  segmentDocument,
} from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { ACCESS, gold, l2, PE1, PROFILE, withGold } from "./support.js";

const server = useServer();
const NETWORK = "/ietf-network:networks/network=n";
const SAP_NETWORK = {
  "ietf-network:networks": {
    network: [
      {
        "network-id": "n",
        "network-types": { "ietf-sap-ntw:sap-network": {} },
        node: [{ "node-id": "pe", "ietf-sap-ntw:service": [{ "service-type": common("vpls") }] }],
      },
    ],
  },
};

describe.each([
  [L2, "ietf-l2vpn-ntw", "vpn-service", "vpn-id", "vpn-name"],
  [`${GOLD}/vpn-nodes`, "ietf-l2vpn-ntw", "vpn-node", "vpn-node-id", "description"],
  [`${PE1}/vpn-network-accesses`, "ietf-l2vpn-ntw", "vpn-network-access", "id", "description"],
  [L3, "ietf-l3vpn-ntw", "vpn-service", "vpn-id", "vpn-name"],
  [
    `${NETWORK}/node=pe/ietf-sap-ntw:service=${encodeURIComponent(common("vpls"))}`,
    "ietf-sap-ntw",
    "sap",
    "sap-id",
    "description",
  ],
  [`${NETWORK}/node=pe`, "ietf-ac-ntw", "ac", "name", "description"],
  ["/ietf-ac-svc:attachment-circuits", "ietf-ac-svc", "ac", "name", "description"],
  ["/ietf-bearer-svc:bearers", "ietf-bearer-svc", "bearer", "name", "description"],
])("under %s", (parent, module, list, key, leaf) => {
  test(`every method works on a ${list} and on its leaf`, async () => {
    const tenant = await withGold(server);
    await tenant.load(SAP_NETWORK);
    const before = await tenant.ok("GET", "");
    const path = `${parent}/${module === "ietf-ac-ntw" ? `${module}:` : ""}${list}=x%2F1`;
    const body = (members) => ({ [`${module}:${list}`]: [{ [key]: "x/1", ...members }] });
    const stored = () => tenant.ok("GET", `${path}?content=config`);

    const created = await tenant.post(parent, body());
    expect([created.status, created.text, created.headers.get("location")]).toEqual([
      201,
      "",
      `${server.url}/restconf/data${path}`,
    ]);
    expectRefusal(await tenant.post(parent, body()), 409, "resource-denied");
    expect((await tenant.patch(path, body({ [leaf]: "merged" }))).status).toBe(204);
    expect(await stored()).toEqual(body({ [leaf]: "merged" }));
    expect((await tenant.put(path, body())).status).toBe(204);
    expect(await stored()).toEqual(body());

    const [leafPath, leafBody] = [`${path}/${leaf}`, (value) => ({ [`${module}:${leaf}`]: value })];
    expectRefusal(await tenant.patch(leafPath, leafBody("0")), 409, "data-missing");
    expect((await tenant.post(path, leafBody("1"))).status).toBe(201);
    expect((await tenant.put(leafPath, leafBody("2"))).status).toBe(204);
    expect((await tenant.patch(leafPath, leafBody("3"))).status).toBe(204);
    expect(await tenant.ok("GET", leafPath)).toEqual(leafBody("3"));
    expect((await tenant.delete(leafPath)).status).toBe(204);
    expect((await tenant.put(leafPath, leafBody("4"))).status).toBe(201);

    expect((await tenant.delete(path)).status).toBe(204);
    expectRefusal(await tenant.delete(path), 404, "data-missing");
    expectRefusal(await tenant.patch(path, body()), 409, "data-missing");
    expect(await tenant.ok("GET", "")).toEqual(before);
    expect((await tenant.put(path, body())).status).toBe(201);
  });
});

test.each([
  [SEGMENTS, "ietf-ethernet-segment:ethernet-segment", { name: "x" }, { "split-horizon-filtering": true }],
  ["/ietf-network:networks", "ietf-network:network", { "network-id": "x" }, { node: [{ "node-id": "pe" }] }],
])("every method works under %s", async (parent, member, key, more) => {
  const tenant = await server.tenant();
  const path = `${parent}/${member.split(":")[1]}=x`;
  expect((await tenant.post(parent, { [member]: [key] })).status).toBe(201);
  expect((await tenant.patch(path, { [member]: [{ ...key, ...more }] })).status).toBe(204);
  expect(await valueAt(tenant, `${path}?content=config`)).toEqual([{ ...key, ...more }]);
  expect((await tenant.put(path, { [member]: [key] })).status).toBe(204);
  expect(await valueAt(tenant, `${path}?content=config`)).toEqual([key]);
  expect((await tenant.delete(path)).status).toBe(204);
  expect(await valueAt(tenant, "")).toEqual({});
});

test("POST takes one child, under a parent that exists", async () => {
  const tenant = await withGold(server);
  expectRefusal(
    await tenant.post(L2, l2("vpn-service", [l2Service("a"), l2Service("b")])),
    400,
    "invalid-value",
    "one vpn-service",
  );
  expectRefusal(
    await tenant.post(GOLD, { ...l2("vpn-name", "a"), ...l2("customer-name", "b") }),
    400,
    "invalid-value",
    "one child",
  );
  expectRefusal(await tenant.post(L2, ""), 400, "malformed-message", "empty");
  const orphan = await tenant.post(`${L2}/vpn-service=lead/vpn-nodes`, l2("vpn-node", [l2Node("pe1", "192.0.2.1")]));
  expectRefusal(orphan, 404, "data-missing", "vpn-service=lead does not exist. Create it first");
  expectRefusal(await tenant.post("", l2Document(l2Service("a"))), 409, "resource-denied");
  expect((await tenant.post("", segmentDocument({ name: "es" }))).headers.get("location")).toBe(
    `${server.url}/restconf/data${SEGMENTS}`,
  );
});

test("PUT drops omitted children, records among them, and PATCH keeps them", async () => {
  const tenant = await withGold(server, { "vpn-name": "Gold" });
  await tenant.ok(
    "PATCH",
    GOLD,
    l2Body({ "vpn-id": "gold", "vpn-nodes": { "vpn-node": [{ "vpn-node-id": "pe2", description: "d" }] } }),
  );
  expect(await valueAt(tenant, `${GOLD}/vpn-nodes/vpn-node`)).toEqual([
    gold()["vpn-nodes"]["vpn-node"][0],
    l2Node("pe2", "192.0.2.2", { description: "d" }),
  ]);
  const smaller = l2Body(gold({ nodes: [l2Node("pe2", "192.0.2.2")] }));
  await tenant.ok("PUT", GOLD, smaller);
  expect(await tenant.ok("GET", GOLD)).toEqual(smaller);
});

test("keys agree with the URL, and cannot be edited", async () => {
  const tenant = await withGold(server);
  for (const method of ["PUT", "PATCH"]) {
    expectRefusal(
      await tenant.request(method, GOLD, l2Body(l2Service("lead"))),
      400,
      "invalid-value",
      /"gold" in the path but "lead"/,
    );
    expectRefusal(
      await tenant.request(method, `${GOLD}/vpn-id`, l2("vpn-id", "lead")),
      400,
      "invalid-value",
      "is a key",
    );
  }
  expectRefusal(await tenant.delete(`${GOLD}/vpn-id`), 400, "invalid-value", "is a key");
  expectRefusal(await tenant.delete(`${L2}/vpn-service`), 400, "invalid-value", "vpn-service=KEY");
  expectRefusal(await tenant.put(GOLD, l2("vpn-node", [])), 400, "unknown-element", "ietf-l2vpn-ntw:vpn-service");
});

test("setting one case of a choice removes the others", async () => {
  const tenant = await withGold(server, { profile: { rd: "0:64500:7" } });
  await tenant.ok("PUT", `${PROFILE}/rd-auto/auto`, l2("auto", [null]));
  expect(await valueAt(tenant, `${PROFILE}?content=config`)).toEqual([{ "profile-id": "main", "rd-auto": AUTO }]);
  await tenant.ok("PATCH", PROFILE, l2("global-parameters-profile", [{ "profile-id": "main", "no-rd": [null] }]));
  expect(await valueAt(tenant, PROFILE)).toEqual([{ "profile-id": "main", "no-rd": [null] }]);
  const both = l2("global-parameters-profile", [{ "profile-id": "main", rd: "0:1:1", "rd-suffix": 1 }]);
  expectRefusal(await tenant.patch(PROFILE, both), 400, "bad-element", "different cases");
});

test("a when that turns false removes what is stored, and refuses what the request sets", async () => {
  const nodes = [l2Node("pe1", "192.0.2.1", { "bgp-auto-discovery": { rd: "0:64500:9" } })];
  const tenant = await withGold(server, { "bgp-ad-enabled": true, nodes });
  const refused = await tenant.patch(GOLD, l2Body(gold({ "bgp-ad-enabled": false, nodes })));
  expectRefusal(refused, 400, "unknown-element", "bgp-ad-enabled");
  await tenant.ok("PUT", `${GOLD}/bgp-ad-enabled`, l2("bgp-ad-enabled", false));
  expect(await valueAt(tenant, PE1)).toEqual([l2Node("pe1", "192.0.2.1")]);
  expectRefusal(await tenant.put(`${PE1}/bgp-auto-discovery/rd`, l2("rd", "0:64500:9")), 400, "unknown-element");
  await tenant.ok("POST", L2, l2Body(l2Service("heir", { profile: { rd: "0:64500:9" } })));
});

test("a bad type, must or rule in the merged result is a 400 that changes nothing", async () => {
  const tenant = await withGold(server, { "signaling-type": common("ldp-signaling") });
  const before = await tenant.get(GOLD);
  const patch = (members) => tenant.patch(GOLD, l2Body({ "vpn-id": "gold", "vpn-name": "new", ...members }));
  expectRefusal(await patch({ "bgp-ad-enabled": "perhaps" }), 400, "invalid-value", "true or false");
  expect(expectRefusal(await patch({ "vpn-type": common("l3vpn") }), 400, "operation-failed")["error-app-tag"]).toBe(
    "must-violation",
  );
  expect((await patch({ "vpn-type": common("mpls-evpn") })).status).toBe(400);
  const after = await tenant.get(GOLD);
  expect([after.body, after.headers.get("etag")]).toEqual([before.body, before.headers.get("etag")]);
});

describe("references", () => {
  const group = l2("group", [{ "group-id": "g", "ethernet-segment-identifier": "es" }]);

  test("hold across records in both directions", async () => {
    const tenant = await withGold(server);
    const dangling = expectRefusal(
      await tenant.post(ACCESS, group),
      409,
      "data-missing",
      `${SEGMENTS}/ethernet-segment=es`,
    );
    expect(dangling).toMatchObject({
      "error-app-tag": "instance-required",
      "error-path": `${L2}/vpn-service[vpn-id='gold']/vpn-nodes/vpn-node[vpn-node-id='pe1']/vpn-network-accesses/vpn-network-access[id='a']/group[group-id='g']/ethernet-segment-identifier`,
    });
    await tenant.load(segmentDocument({ name: "es" }));
    await tenant.ok("POST", ACCESS, group);
    expectRefusal(await tenant.delete(`${SEGMENTS}/ethernet-segment=es`), 409, "in-use", "vpn-service=gold");
    expectRefusal(await tenant.delete(SEGMENTS), 409, "in-use");
    expectRefusal(await tenant.put(SEGMENTS, segmentDocument({ name: "other" })), 409, "in-use");
    await tenant.ok("DELETE", `${ACCESS}/group=g`);
    await tenant.ok("DELETE", SEGMENTS);
  });

  test("hold between a service and its nodes", async () => {
    const tenant = await withGold(server);
    expect(expectRefusal(await tenant.delete(PROFILE), 409, "data-missing")["error-app-tag"]).toBe("instance-required");
  });

  test("a write to the datastore is one commit across modules", async () => {
    const tenant = await server.tenant();
    const nodes = [l2Node("pe1", "192.0.2.1", { accesses: [{ id: "a", group: group["ietf-l2vpn-ntw:group"] }] })];
    const broken = { ...l3Document(l3Service("blue")), ...l2Document(gold({ nodes })) };
    for (const method of ["PUT", "PATCH"])
      expectRefusal(await tenant.request(method, "", { "ietf-restconf:data": broken }), 409, "data-missing");
    expect([await valueAt(tenant, ""), await tenant.list("/v1/events")]).toEqual([{}, []]);

    const whole = { ...broken, ...segmentDocument({ name: "es" }) };
    expect((await tenant.patch("", { "ietf-restconf:data": whole })).status).toBe(204);
    expect(await valueAt(tenant, "?content=config")).toEqual(whole);
    expect((await tenant.put("", { "ietf-restconf:data": l3Document(l3Service("red")) })).status).toBe(204);
    expect(await valueAt(tenant, "")).toEqual(l3Document(l3Service("red")));
    expectRefusal(await tenant.delete(""), 405, "operation-not-supported");
  });
});

test("insert and point order a user-ordered list, and no other", async () => {
  const tenant = await withGold(server);
  const policy = `${ACCESS}/service/qos/qos-classification-policy`;
  const rule = (id) => l2("rule", [{ id }]);
  const point = (id) => `point=${encodeURIComponent(`${policy}/rule=${encodeURIComponent(id)}`)}`;
  const order = async () => (await valueAt(tenant, policy)).rule.map(({ id }) => id);
  await tenant.ok("POST", policy, rule("m/1"));
  await tenant.ok("POST", `${policy}?insert=first`, rule("z"));
  await tenant.ok("POST", `${policy}?insert=before&${point("m/1")}`, rule("b"));
  await tenant.ok("PUT", `${policy}/rule=a?insert=after&${point("z")}`, rule("a"));
  await tenant.ok("PUT", `${policy}/rule=b`, l2("rule", [{ id: "b", "target-class-id": "c" }]));
  expect(await order()).toEqual(["z", "a", "b", "m/1"]);
  await tenant.ok("PUT", `${policy}/rule=z?insert=last`, rule("z"));
  expect(await order()).toEqual(["a", "b", "m/1", "z"]);

  expectRefusal(await tenant.post(`${policy}?insert=after`, rule("c")), 400, "invalid-value", "needs a point");
  expectRefusal(await tenant.post(`${policy}?${point("a")}`, rule("c")), 400, "invalid-value", "insert=before");
  expectRefusal(await tenant.post(`${policy}?insert=after&${point("gone")}`, rule("c")), 400, "bad-attribute");
  expectRefusal(await tenant.post(`${L2}?insert=first`, l2Body(l2Service("a"))), 400, "invalid-value", "user orders");

  const transport = `${GOLD}/underlay-transport`;
  await tenant.ok("POST", transport, l2("protocol", [common("ldp")]));
  await tenant.ok("POST", `${transport}?insert=first`, l2("protocol", [common("sr")]));
  expect(await valueAt(tenant, transport)).toEqual({ protocol: [common("sr"), common("ldp")] });
});

test("a dry run shows what a write would do, or its error, and leaves nothing", async () => {
  const tenant = await server.tenant();
  const body = l2Body(gold({ profile: { "rd-auto": AUTO }, "vpn-type": "vpls" }));
  const preview = await tenant.post(`${L2}?dry-run=true`, body);
  expect([preview.status, preview.headers.has("location")]).toEqual([200, false]);
  expect(preview.body).toMatchObject({
    changes: [{ operation: "create", target: GOLD }],
    allocations: [{ path: `${PROFILE}/rd-auto/auto-assigned-rd`, value: "0:64500:1" }],
    warnings: expect.arrayContaining([expect.objectContaining({ rule: "repair", path: `${GOLD}/vpn-type` })]),
  });
  expect([await valueAt(tenant, ""), await tenant.list("/v1/events")]).toEqual([{}, []]);

  await tenant.ok("POST", L2, body);
  expectRefusal(await tenant.post(`${L2}?dry-run=true`, body), 409, "resource-denied");
  const rival = l2Body(l2Service("rival", { profile: { rd: "0:64500:1" } }));
  expectRefusal(await tenant.post(`${L2}?dry-run=true`, rival), 409, "in-use", "vpn-service=gold");
  expect((await tenant.ok("DELETE", `${GOLD}?dry-run=true`)).changes).toMatchObject([
    { operation: "delete", target: GOLD },
  ]);
  expect((await tenant.ok("PUT", `${GOLD}?dry-run=true`, body)).changes).toEqual([]);
  expect(await tenant.list("/v1/events")).toHaveLength(1);
});

test("a write that changes nothing keeps its ETag and emits no event", async () => {
  const tenant = await withGold(server, { profile: { "rd-auto": AUTO } });
  const { body, headers } = await tenant.get(GOLD);
  const reordered = gold({ profile: { "rd-auto": AUTO } });
  reordered["vpn-nodes"]["vpn-node"].reverse();
  for (const [method, same] of [
    ["PUT", body],
    ["PUT", l2Body(reordered)],
    ["PATCH", l2Body({ "vpn-id": "gold" })],
  ]) {
    const response = await tenant.request(method, GOLD, same);
    expect([response.status, response.headers.get("etag")]).toEqual([204, headers.get("etag")]);
  }
  expect(await tenant.list("/v1/events")).toHaveLength(1);
});

describe("Idempotency-Key", () => {
  const key = { "idempotency-key": "order-17" };
  const body = l2Body(gold({ profile: { "rd-auto": AUTO } }));

  test("repeats, parallel or late, get the first answer and do nothing", async () => {
    const tenant = await server.tenant();
    const answers = await Promise.all(Array.from({ length: 8 }, () => tenant.post(L2, body, key)));
    await tenant.ok("DELETE", GOLD);
    answers.push(await tenant.post(L2, body, key));
    for (const { status, headers } of answers)
      expect([status, headers.get("location")]).toEqual([201, `${server.url}/restconf/data${GOLD}`]);
    expect(answers.filter(({ headers }) => !headers.has("idempotent-replayed"))).toHaveLength(1);
    expect((await tenant.list("/v1/events")).map(({ type }) => type)).toEqual(["l2vpn.created", "l2vpn.deleted"]);
  });

  test("a key belongs to one request of one caller, and a refusal or a dry run does not use it up", async () => {
    const [tenant, other] = [await server.tenant(), await server.tenant()];
    expect((await tenant.post(L2, l2Body({}), key)).status).toBe(400);
    expect((await tenant.post(`${L2}?dry-run=true`, body, key)).status).toBe(200);
    expect((await tenant.post(L2, body, key)).status).toBe(201);
    expectRefusal(await tenant.post(L2, l2Body(l2Service("lead")), key), 422, "invalid-value", "different request");
    expect((await other.post(L2, body, key)).headers.has("idempotent-replayed")).toBe(false);
  });

  test("works in /v1", async () => {
    const tenant = await server.tenant();
    const [first, second] = await Promise.all(
      [1, 2].map(() => tenant.post("/v1/tokens", { name: "t", role: "reader" }, key)),
    );
    expect([second.status, second.body]).toEqual([201, first.body]);
  });
});
