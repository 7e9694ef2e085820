// Input as people send it: accepted with a warning by default, and refused under strict handling.
import { describe, expect, test } from "vitest";
import { expectRefusal, repairsOf, warningsOf } from "../support/answers.js";
import { L2, L3, SEGMENTS, STRICT } from "../support/client.js";
import { AUTO, common, l2Body, l2Document, l2Node, l2Service, l3Body, l3Service, targets } from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { gold, L2_NAMESPACE, l2, PROFILE, SEND_XML, withGold } from "./support.js";

const server = useServer();
const CONFIG = `${GOLD}?content=config`;
const charset = (name) => ({ "content-type": `application/yang-data+json; charset=${name}` });

/** Sends a request strictly and then leniently. `isConformant`: it is RFC 7951, though not canonical. */
async function expectRepair({ method = "PUT", path = GOLD, body, headers, stored, isConformant = false }) {
  const tenant = await server.tenant();
  const strict = await tenant.request(method, `${path}?dry-run=true`, body, { ...headers, ...STRICT });
  expect(strict.status, strict.text).toBe(isConformant ? 200 : 400);
  const response = await tenant.request(method, path, body, headers);
  expect(response.status, response.text).toBeLessThan(300);
  expect(repairsOf(response)).not.toEqual([]);
  expect(await tenant.ok("GET", CONFIG)).toEqual(l2Body(stored));
}

describe("text", () => {
  const stored = { "vpn-id": "gold", "vpn-name": "Zürich" };
  const json = JSON.stringify(l2Body(stored));
  const xml = `<vpn-service xmlns="${L2_NAMESPACE}"><vpn-id>gold</vpn-id><vpn-name>Zürich</vpn-name></vpn-service>`;
  const folded = (marks, fold) =>
    `=========== NOTE: '${marks}' line wrapping per RFC 8792 ===========\r\n\r\n${json.replace("Zür", `Zür${fold}`)}`;

  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${json}`)],
    ["UTF-16 with a mark", Buffer.from(`\ufeff${json}`, "utf16le")],
    ["big-endian UTF-16 with none", Buffer.from(json, "utf16le").swap16()],
    ["a declared charset", Buffer.from(json, "latin1"), charset("ISO-8859-1")],
    [
      "XML that declares its charset",
      Buffer.from(`<?xml version="1.0" encoding="windows-1252"?>${xml}`, "latin1"),
      SEND_XML,
    ],
    ["XML in UTF-16", Buffer.from(`\ufeff<?xml version="1.0" encoding="utf-16"?>${xml}`, "utf16le"), SEND_XML],
    ["lines folded with one backslash", folded("\\", "\\\r\n   ")],
    ["lines folded with two", folded("\\\\", "\\\n   \\")],
  ])("%s", (_, body, headers) => expectRepair({ body, headers, stored }));

  test("undecodable bytes are refused with their place", async () => {
    const tenant = await server.tenant();
    const latin = Buffer.from(`\n${json}`, "latin1");
    expectRefusal(await tenant.put(GOLD, latin), 400, "malformed-message", `line 2, column ${json.indexOf("ü") + 1}`);
    expectRefusal(await tenant.put(GOLD, latin, charset("us-ascii")), 400, "malformed-message", "ASCII");
    expectRefusal(await tenant.put(GOLD, json, charset("klingon")), 400, "malformed-message", "klingon");
    expectRefusal(await tenant.put(GOLD, json.replace("ü", "\\ud800")), 400, "invalid-value", "Unicode");
  });

  test("a label that the bytes show to be UTF-8 is no obstacle", async () => {
    const tenant = await server.tenant();
    await tenant.ok("PUT", GOLD, l2Body({ "vpn-id": "gold" }), { ...charset("us-ascii"), ...STRICT });
    await tenant.ok("PUT", GOLD, `<?xml version="1.0" encoding="utf-16"?>${xml}`, SEND_XML);
    expect(await valueAt(tenant, GOLD)).toEqual([stored]);
  });
});

describe("values", () => {
  const inService = (members) => gold(members);
  const inProfile = (profile) => gold({ profile });
  const inAccess = (members) => gold({ nodes: [l2Node("pe1", "192.0.2.1", { accesses: [{ id: "a", ...members }] })] });
  const cir = (value) =>
    inAccess({
      service: {
        "svc-pe-to-ce-bandwidth": { "pe-to-ce-bandwidth": [{ "bw-type": common("bw-per-port"), cir: value }] },
      },
    });
  const mac = (value) => inAccess({ connection: { "lag-interface": { lacp: { "system-id": value } } } });
  const peer = (value) =>
    gold({
      nodes: [
        l2Node("pe1", "192.0.2.1", {
          "signaling-option": { "ldp-or-l2tp": { "pw-peer-list": [{ "peer-addr": value, "vc-id": "1" }] } },
        }),
      ],
    });
  const member = (shape, name) => (value) => shape({ [name]: value });
  const [rd, name, type] = [member(inProfile, "rd"), member(inService, "vpn-name"), member(inService, "vpn-type")];
  const rt = (value) => inProfile({ "vpn-target": targets(value) });

  test.each([
    ['"1500"', 1500, member(inProfile, "svc-mtu")],
    ["20480000", "20480000", cir],
    ["18446744073709551615", "18446744073709551615", cir],
    ["9007199254740993", "9007199254740993", cir],
    ["1543", "1543", name],
    ["1.10", "1.10", name],
    ['"true"', true, member(inService, "bgp-ad-enabled")],
    ['"vpls"', common("vpls"), type],
    ['"vpn-common:vpls"', common("vpls"), type],
    ["true", [null], member(inProfile, "no-rd")],
    ['"65000:100"', "0:65000:100", rd],
    ['"192.0.2.1:7"', "1:192.0.2.1:7", rd],
    ['"0:65550:1"', "2:65550:1", rd],
    ['"4200000001:9"', "2:4200000001:9", rt],
    ['"0011.2233.44AA"', "00:11:22:33:44:aa", mac],
    ['"00-11-22-33-44-55"', "00:11:22:33:44:55", mac],
    ['"00:11:22:33:44:AA"', "00:11:22:33:44:aa", mac, true],
    ['"2001:0DB8:0:0:0:0:0:1"', "2001:db8::1", peer, true],
    [
      '"2026-01-02 03:04:05+0530"',
      "2026-01-02T03:04:05+05:30",
      (time) => gold({ status: { "admin-status": { "last-change": time } } }),
    ],
    ["null", undefined, name],
    ["null", undefined, member(inProfile, "rd-auto")],
    ["[]", undefined, member(inProfile, "vpn-target"), true],
    ["{}", undefined, member(inService, "status"), true],
    ["{}", AUTO, member(inProfile, "rd-auto"), true],
    ["{}", AUTO, member(inProfile, "wirebook-allocation:rt-auto"), true],
    [JSON.stringify(targets("0:1:1")[0]), targets("0:1:1"), member(inProfile, "vpn-target")],
    ['"ietf-vpn-common:ldp"', [common("ldp")], (protocol) => gold({ "underlay-transport": { protocol } })],
  ])("%s is read as %j", (sent, read, shape, isConformant) =>
    expectRepair({ body: JSON.stringify(l2Body(shape("?"))).replace('"?"', sent), stored: shape(read), isConformant }),
  );

  test.each([
    ["1500.5", member(inProfile, "svc-mtu"), "an integer in 0..4294967295"],
    ["18446744073709551616", cir, "0..18446744073709551615"],
    ['"yes"', member(inService, "bgp-ad-enabled"), "true or false"],
    ['"ietf-l2vpn-ntw:vpls"', type, 'Did you mean "ietf-vpn-common:vpls"'],
    ['"evpn-mpls"', type, "ietf-vpn-common:mpls-evpn"],
    ['"65536:65536"', rd, "an RD looks like 0:65000:100"],
    ['"0011.2233"', mac, "a MAC address such as"],
    ["false", member(inProfile, "no-rd"), "[null]"],
  ])("%s has no one meaning, and the refusal says what would do", async (sent, shape, message) => {
    const body = JSON.stringify(l2Body(shape("?"))).replace('"?"', sent);
    expectRefusal(await (await server.tenant()).put(GOLD, body), 400, "invalid-value", message);
  });

  test("esi-auto with no mode is full-auto", async () => {
    const tenant = await server.tenant();
    await tenant.ok("POST", SEGMENTS, { "ethernet-segment": { name: "es", "esi-auto": {} } });
    expect(await valueAt(tenant, `${SEGMENTS}/ethernet-segment=es/esi-auto`)).toEqual({
      ...AUTO,
      "auto-ethernet-segment-identifier": expect.stringMatching(/^(\w\w:){9}\w\w$/),
    });
  });
});

describe("shapes", () => {
  const stored = gold({ profile: { "wirebook-allocation:rt-auto": AUTO } });

  test.each([
    ["a top member with no module", { body: { "vpn-service": [stored] } }],
    ["an augment with no module", { body: l2Body(gold({ profile: { "rt-auto": AUTO } })) }],
    ["a redundant module", { body: JSON.stringify(l2Body(stored)).replace('"vpn-id"', '"ietf-l2vpn-ntw:vpn-id"') }],
    ["one object for the list", { body: l2("vpn-service", stored) }],
    ["a key that only the URL has", { body: l2Body({ ...stored, "vpn-id": undefined }) }],
    [
      "a POST of the container itself",
      { method: "POST", path: L2, body: l2("vpn-services", { "vpn-service": [stored] }) },
    ],
    ["a POST of the entry itself", { method: "POST", body: l2Body(stored) }],
    ["a POST to the list", { method: "POST", path: `${L2}/vpn-service`, body: l2Body(stored) }],
    ["a datastore with no wrapper", { path: "", body: l2Document(stored) }],
    ["a trailing slash", { path: `${GOLD}/`, body: l2Body(stored) }],
    ["a URL with no module", { path: "/restconf/data/l2vpn-ntw/vpn-services/vpn-service=gold", body: l2Body(stored) }],
  ])("%s", (_, request) => expectRepair({ ...request, stored }));

  test("a POST of the container itself creates each child, or none", async () => {
    const tenant = await withGold(server);
    const post = (...ids) => tenant.post(L2, l2("vpn-services", { "vpn-service": ids.map((id) => l2Service(id)) }));
    expectRefusal(await post("a", "gold"), 409, "resource-denied");
    expect((await post("a", "b")).status).toBe(201);
    expect(await valueAt(tenant, `${L2}/vpn-service`)).toHaveLength(3);
    expectRefusal(await tenant.post(GOLD, l2Body(gold())), 409, "resource-denied");
  });

  test("a key in a URL is repaired too", async () => {
    const tenant = await withGold(server, { profile: { "vpn-target": targets("0:65000:1") } });
    const response = await tenant.get(`${PROFILE}/vpn-target=1/route-targets=65000:1`);
    expect([response.body, repairsOf(response).length]).toEqual([
      l2("route-targets", [{ "route-target": "0:65000:1" }]),
      1,
    ]);
  });

  test.each(["application/json", "application/xml"])("a GET in %s, state and all, can be PUT back", async (accept) => {
    const tenant = await withGold(server, { profile: { "rd-auto": AUTO } });
    await tenant.ok("POST", "/v1/reports", { path: GOLD, sequence: 1, status: "op-up" });
    const { text, headers } = await tenant.get(GOLD, { accept });
    const type = { "content-type": headers.get("content-type") };
    expect((await tenant.put(GOLD, text, { ...type, ...STRICT })).status).toBe(400);
    const response = await tenant.put(GOLD, text, type);
    expect([response.status, response.headers.get("etag")]).toEqual([204, headers.get("etag")]);
    expect(repairsOf(response).map(({ path }) => path)).toContain(`${PROFILE}/rd-auto/auto-assigned-rd`);
  });
});

describe("warnings", () => {
  test("conformant input has none, and strict handling is acknowledged", async () => {
    const tenant = await server.tenant();
    expect(repairsOf(await tenant.put(GOLD, l2Body(gold())))).toEqual([]);
    const { headers } = await tenant.put(GOLD, l2Body(gold()), { prefer: "return=minimal, Handling=strict" });
    expect(headers.get("preference-applied")).toBe("handling=strict");
  });

  test("the header carries any text, and stays small however many there are", async () => {
    const tenant = await server.tenant();
    const nodes = Array.from({ length: 500 }, (_, index) => l2Node(index, "192.0.2.1"));
    const response = await tenant.post(L2, l2Body(l2Service('東"\n', { "vpn-type": "\u3000vpls", nodes })));
    const warnings = warningsOf(response);
    expect(warnings[0]).toEqual({
      rule: "repair",
      message: 'Read vpn-type: "\u3000vpls" as "ietf-vpn-common:vpls".',
      path: `${L2}/vpn-service=%E6%9D%B1%22%0A/vpn-type`,
    });
    expect(warnings.at(-1).rule).toBe("more");
    expect(response.headers.get("wirebook-warning").length).toBeLessThan(12_000);
  });
});

describe("errors", () => {
  test.each([
    ["vpn-nmae", 'Did you mean "vpn-name"'],
    ["customer_name", 'Did you mean "customer-name"'],
    ["vpn-node", "further down, at vpn-nodes/vpn-node"],
    ["zzz", "It takes vpn-id, vpn-name"],
    ["__proto__", "__proto__"],
  ])("the unknown member %s", async (name, message) =>
    expectRefusal(
      await (await server.tenant()).put(GOLD, l2Body({ "vpn-id": "gold", [name]: "x" })),
      400,
      "unknown-element",
      message,
    ),
  );

  test.each([
    ['{"a": 1,\n "a": 2}', /line 2, column 2.*duplicate/],
    ['{"a": 1,\n "\\u0061": 2}', "duplicate"],
    ['{\n  "a": [1,]\n}', /line 2, column 11.*comma/],
    ["{'a': 1}", "double quotes"],
    ['{"a": 1} // why', "no comments"],
    ['{"a": {', '"}" is expected'],
    ["[]", "JSON object"],
  ])("the broken JSON %j", async (body, message) =>
    expectRefusal(await (await server.tenant()).put(GOLD, body), 400, "malformed-message", message),
  );

  test("a node that is one level too deep is named, and so is what is wrong within it", async () => {
    const body = l2Body({
      "vpn-id": "gold",
      status: { "vpn-nodes": { "vpn-node": [{ "vpn-node-id": "a", role: "boss" }] } },
    });
    const response = await (await server.tenant()).put(GOLD, body);
    expectRefusal(response, 400, "unknown-element", "one level up, beside status");
    expect(response.errors[1]["error-message"]).toContain('"boss" is not a valid role');
  });

  test("one node under two spellings is a duplicate", async () => {
    const body = l2Body({ "vpn-id": "gold", "vpn-name": "a", "ietf-l2vpn-ntw:vpn-name": "b" });
    expectRefusal(await (await server.tenant()).put(GOLD, body), 400, "bad-element", "twice");
  });

  test("every fault is listed, up to 100", async () => {
    const tenant = await server.tenant();
    const { errors } = await tenant.post(
      L3,
      l3Body(l3Service("blue", { colour: 1, profile: { rd: "x", "local-as": -1 } })),
    );
    expect(errors.map((error) => error["error-path"].split("/").at(-1)).sort()).toEqual([
      "local-as",
      "rd",
      "vpn-service[vpn-id='blue']",
    ]);
    const nodes = Array.from({ length: 150 }, (_, index) => l2Node(`n${index}`, "pe", { role: "boss" }));
    expect((await tenant.post(L2, l2Body(gold({ nodes })))).errors).toHaveLength(100);
  });
});
