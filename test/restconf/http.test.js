import { describe, expect, test } from "vitest";
import { expectRefusal, repairsOf } from "../support/answers.js";
import { L2, STRICT } from "../support/client.js";
import { common, l2Body, l2Document, l2Service } from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import {
  below,
  GET_XML,
  gold,
  L2_NAMESPACE,
  l2,
  namespace,
  PE1,
  readXml,
  SEND_XML,
  withGold,
  XML_TYPE,
} from "./support.js";

const server = useServer();
const JSON_TYPE = "application/yang-data+json";
const NAME = `${GOLD}/vpn-name`;
const etagOf = async (tenant, path) => (await tenant.get(path)).headers.get("etag");

describe("conditional requests", () => {
  test("an edit changes the ETag of its resource and of those above, and of no sibling record", async () => {
    const tenant = await withGold(server);
    await tenant.ok("POST", L2, l2Body(l2Service("lead")));
    const paths = ["", L2, GOLD, PE1, `${PE1}/ne-id`, `${GOLD}/vpn-nodes/vpn-node=pe2`, `${L2}/vpn-service=lead`];
    const tags = () => Promise.all(paths.map((path) => etagOf(tenant, path)));
    const before = await tags();
    const { headers } = await tenant.put(`${PE1}/ne-id`, l2("ne-id", "192.0.2.9"));
    const after = await tags();
    expect(after.map((tag, index) => tag !== before[index])).toEqual([true, true, true, true, true, false, false]);
    expect(headers.get("etag")).toBe(after[4]);
    expect((await tenant.get(GOLD, GET_XML)).headers.get("etag")).not.toBe(after[2]);
  });

  test("If-Match", async () => {
    const tenant = await withGold(server);
    const rename = (name, tag) =>
      tenant.patch(GOLD, l2Body({ "vpn-id": "gold", "vpn-name": name }), { "if-match": tag });
    const first = await etagOf(tenant, GOLD);
    const second = (await rename("1", first)).headers.get("etag");
    expectRefusal(await rename("2", first), 412, "operation-failed");
    expectRefusal(await tenant.delete(GOLD, { "if-match": first }), 412, "operation-failed");
    expectRefusal(await tenant.get(GOLD, { "if-match": first }), 412, "operation-failed");
    expect((await rename("3", `"other", W/${second}`)).status).toBe(204);
    expect((await rename("4", "*")).status).toBe(204);
    await tenant.ok("DELETE", GOLD);
    expectRefusal(await tenant.put(GOLD, l2Body(gold()), { "if-match": "*" }), 412, "operation-failed");
    await tenant.ok("PUT", GOLD, l2Body(gold()));
    expectRefusal(await rename("5", first), 412, "operation-failed");
  });

  test.each([
    ["a service", GOLD, (n) => l2Body({ "vpn-id": "gold", "vpn-nodes": { "vpn-node": [{ "vpn-node-id": `n${n}` }] } })],
    ["the datastore", "", (n) => ({ "ietf-restconf:data": l2Document(l2Service(`s${n}`)) })],
  ])("of parallel writers who hold one ETag of %s, one wins", async (_, path, body) => {
    const tenant = await withGold(server);
    const condition = { "if-match": await etagOf(tenant, path) };
    const answers = await Promise.all([0, 1, 2, 3, 4, 5].map((n) => tenant.patch(path, body(n), condition)));
    expect(answers.map(({ status }) => status).sort()).toEqual([204, 412, 412, 412, 412, 412]);
  });

  test("If-None-Match", async () => {
    const tenant = await server.tenant();
    const answers = await Promise.all([0, 1, 2].map(() => tenant.put(GOLD, l2Body(gold()), { "if-none-match": "*" })));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 412, 412]);
    const etag = await etagOf(tenant, GOLD);
    const cached = await tenant.get(GOLD, { "if-none-match": etag });
    expect([cached.status, cached.text, cached.headers.get("etag")]).toEqual([304, "", etag]);
    expect(cached.headers.get("cache-control")).toContain("no-store");
    expect((await tenant.get(GOLD, { "if-none-match": etag, ...GET_XML })).status).toBe(200);
    await tenant.ok("PUT", NAME, l2("vpn-name", "New"));
    expect((await tenant.get(GOLD, { "if-none-match": etag })).status).toBe(200);
  });

  test("If-Modified-Since and If-Unmodified-Since", async () => {
    const tenant = await withGold(server);
    const modified = (await tenant.get(GOLD)).headers.get("last-modified");
    const earlier = new Date(Date.parse(modified) - 1000).toUTCString();
    expect((await tenant.get(GOLD, { "if-modified-since": modified })).status).toBe(304);
    expect((await tenant.get(GOLD, { "if-modified-since": earlier })).status).toBe(200);
    expect((await tenant.get(GOLD, { "if-modified-since": "soon" })).status).toBe(200);
    expectRefusal(await tenant.delete(GOLD, { "if-unmodified-since": earlier }), 412, "operation-failed");
    expect((await tenant.delete(GOLD, { "if-unmodified-since": modified })).status).toBe(204);
  });

  test.each(["", L2, GOLD, PE1])(
    "a report keeps the ETag of %j, and a read of state is then never a 304",
    async (path) => {
      const tenant = await withGold(server);
      const etag = await etagOf(tenant, path);
      await tenant.ok("POST", "/v1/reports", { path: PE1, sequence: 1, status: "op-down" });
      const read = await tenant.get(path, { "if-none-match": etag });
      expect([read.status, read.headers.get("etag")]).toEqual([200, etag]);
      expect(read.text).toContain("op-down");
      expect((await tenant.get(`${path}?content=config`, { "if-none-match": etag })).status).toBe(304);
    },
  );
});

describe("media types", () => {
  test("Accept", async () => {
    const tenant = await withGold(server);
    for (const [accept, type] of [
      ["*/*", JSON_TYPE],
      ["application/json", JSON_TYPE],
      ["application/xml", XML_TYPE],
      ["APPLICATION/YANG-DATA+XML; charset=utf-8", XML_TYPE],
      [`${JSON_TYPE};q=0.2, ${XML_TYPE};q=0.9`, XML_TYPE],
      [`${JSON_TYPE};q=0, */*`, XML_TYPE],
      [`text/html, application/*;q=0.1`, JSON_TYPE],
    ])
      expect((await tenant.get(GOLD, { accept })).headers.get("content-type"), accept).toBe(type);
    for (const accept of ["text/html", `${JSON_TYPE};q=0`])
      expectRefusal(await tenant.get(GOLD, { accept }), 406, "invalid-value");
  });

  test("Content-Type", async () => {
    const tenant = await withGold(server);
    const put = (type, body = l2("vpn-name", "n")) => tenant.put(NAME, body, { "content-type": type });
    expect((await put("Application/YANG-Data+JSON ; charset=UTF-8")).status).toBe(201);
    expect((await put("application/json")).status).toBe(204);
    expect((await put("application/xml", `<vpn-name xmlns="${L2_NAMESPACE}">n</vpn-name>`)).status).toBe(204);
    for (const type of ["text/plain", "application/x-www-form-urlencoded", "application/yang-patch+json"])
      expectRefusal(await put(type), 415, "invalid-value", JSON_TYPE);
    expectRefusal(await put(JSON_TYPE, "<a/>"), 400, "malformed-message", "Content-Type");
  });

  test.each([
    ["", "OPTIONS, HEAD, GET, POST, PUT, PATCH", "DELETE"],
    [NAME, "OPTIONS, HEAD, GET, PUT, PATCH, DELETE", "POST"],
    [GOLD, "OPTIONS, HEAD, GET, POST, PUT, PATCH, DELETE", "PROPFIND"],
    [`${GOLD}/status/oper-status`, "OPTIONS, HEAD, GET", "PUT"],
  ])("OPTIONS and a 405 on %j say what is allowed", async (path, allow, refused) => {
    const tenant = await withGold(server);
    for (const [method, status] of [
      ["OPTIONS", 200],
      [refused, 405],
    ]) {
      const { headers, ...response } = await tenant.request(method, path);
      expect([response.status, headers.get("allow")]).toEqual([status, allow]);
      expect(headers.get("accept-patch")).toContain("application/yang-patch+json");
    }
  });
});

describe("XML", () => {
  const COMMON = namespace("ietf-vpn-common");
  const service = (content, xmlns = L2_NAMESPACE) =>
    `<vpn-service xmlns="${xmlns}"><vpn-id>gold</vpn-id>${content}</vpn-service>`;
  const asJson = { ...SEND_XML, accept: JSON_TYPE };

  test("prefixes are resolved, whatever they are called", async () => {
    const tenant = await server.tenant();
    const xml = `<?xml version="1.0" encoding="UTF-8"?>
      <!-- a comment --><vpn-common:vpn-service xmlns:vpn-common="${L2_NAMESPACE}" xmlns:l2vpn-ntw="${COMMON}">
        <vpn-common:vpn-type>l2vpn-ntw:vpls</vpn-common:vpn-type>
        <vpn-common:vpn-service-topology xmlns="${COMMON}">hub-spoke</vpn-common:vpn-service-topology>
        <vpn-common:vpn-name> a &lt; <![CDATA[<b>]]>&#13;</vpn-common:vpn-name>
        <vpn-common:vpn-id>007</vpn-common:vpn-id>
      </vpn-common:vpn-service>`;
    await tenant.ok("POST", L2, xml, { ...SEND_XML, ...STRICT });
    expect(await valueAt(tenant, `${L2}/vpn-service`)).toEqual([
      {
        "vpn-id": "007",
        "vpn-type": common("vpls"),
        "vpn-service-topology": common("hub-spoke"),
        "vpn-name": " a < <b>\r",
      },
    ]);
    const read = readXml((await tenant.get(`${L2}/vpn-service=007`, GET_XML)).text);
    const { text, prefixes } = below(read, "vpn-type");
    expect([read.uri, read.children[0].name, prefixes[text.split(":")[0]]]).toEqual([L2_NAMESPACE, "vpn-id", COMMON]);
    expect(below(read, "vpn-name").text).toBe(" a < <b>\r");
  });

  test.each([
    [
      "a familiar prefix of another namespace",
      service('<vpn-type xmlns:vpn-common="urn:other">vpn-common:vpls</vpn-type>'),
      "invalid-value",
      "urn:other",
    ],
    [
      "another model's element",
      service("", namespace("ietf-l3vpn-ntw")),
      "unknown-element",
      "ietf-l3vpn-ntw:vpn-service",
    ],
    [
      "another model's leaf",
      service(`<vpn-name xmlns="${namespace("ietf-l3vpn-ntw")}">n</vpn-name>`),
      "unknown-element",
      "vpn-name",
    ],
    ["a namespace that only ends alike", service("", "urn:other:ietf-l2vpn-ntw"), "unknown-namespace", L2_NAMESPACE],
    ["a DTD", `<!DOCTYPE x [<!ENTITY e "gold">]>${service("<vpn-name>&e;</vpn-name>")}`, "malformed-message", "DTD"],
    ["a leaf twice", service("<vpn-id>gold</vpn-id>"), "malformed-message", "duplicate"],
    ["a NETCONF operation", service('<vpn-name operation="delete"/>'), "malformed-message", "YANG Patch"],
    ["a broken tag", service("\n  <vpn-name>n</vpn-nam>"), "malformed-message", /line 2, column \d+/],
    ["text in a container", service("<vpn-nodes>pe1</vpn-nodes>"), "invalid-value", "vpn-nodes"],
  ])("%s is refused", async (_, xml, tag, message) =>
    expectRefusal(await (await server.tenant()).post(L2, xml, asJson), 400, tag, message),
  );

  test("repairs apply, but not under strict handling", async () => {
    const tenant = await server.tenant();
    const xml = `<vpn-service xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><vpn-id>gold</vpn-id>
      <vpn-type>vpn-common:vpls</vpn-type><vpn-name xsi:nil="true"/>
      <global-parameters-profiles><global-parameters-profile><profile-id>main</profile-id><rd-auto/>
      </global-parameters-profile></global-parameters-profiles></vpn-service>`;
    expect((await tenant.post(L2, xml, { ...SEND_XML, ...STRICT })).status).toBe(400);
    expect(repairsOf(await tenant.post(L2, xml, SEND_XML))).not.toEqual([]);
    expect(await valueAt(tenant, `${GOLD}?content=config`)).toEqual([
      l2Service("gold", { profile: { "rd-auto": { auto: [null] } } }),
    ]);
  });

  test("an error comes in the request's encoding, with a path whose prefixes resolve", async () => {
    const tenant = await server.tenant();
    const response = await tenant.post(L2, service("<bgp-ad-enabled>&lt;</bgp-ad-enabled>"), SEND_XML);
    const errors = readXml(response.text);
    const { text, prefixes } = below(errors, "error/error-path");
    expect([response.status, response.headers.get("content-type"), errors.uri]).toEqual([
      400,
      XML_TYPE,
      namespace("ietf-restconf"),
    ]);
    const prefix = Object.keys(prefixes).find((name) => prefixes[name] === L2_NAMESPACE);
    expect(text).toBe(
      "/p:l2vpn-ntw/p:vpn-services/p:vpn-service[p:vpn-id='gold']/p:bgp-ad-enabled".replaceAll("p:", `${prefix}:`),
    );
  });

  test("the datastore and a whole list each have one top element", async () => {
    const tenant = await withGold(server);
    const [data, list] = [await tenant.get("", GET_XML), await tenant.get(`${GOLD}/vpn-nodes/vpn-node`, GET_XML)];
    expect(readXml(data.text)).toMatchObject({
      name: "data",
      uri: namespace("ietf-restconf"),
      children: [{ uri: L2_NAMESPACE }],
    });
    expect(readXml(list.text)).toMatchObject({
      name: "collection",
      children: [{ uri: L2_NAMESPACE }, { name: "vpn-node" }],
    });
  });
});
