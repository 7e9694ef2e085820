import { beforeAll, expect, test } from "vitest";
import { L2, STRICT } from "./support/client.js";
import { AUTO, common, dot1q, l2Document, l2Node, l2Service, onSegment } from "./support/intents.js";
import { EXAMPLES, example, useServer } from "./support/server.js";

const server = useServer();
let tenant;
beforeAll(async () => {
  tenant = await server.tenant();
});

const validate = (document, headers) => tenant.ok("POST", "/v1/validate", document, headers);
const summary = ({ errors }) => errors.map(({ layer, tag, path }) => `${layer} ${tag} ${path.replace(L2, "")}`);
const PROFILE = "/vpn-service=a/global-parameters-profiles/global-parameters-profile=main";
const ACCESS = "/vpn-service=a/vpn-nodes/vpn-node=pe1/vpn-network-accesses/vpn-network-access=1";
const withAccess = (members, service) =>
  l2Service("a", { nodes: [l2Node("pe1", "192.0.2.1", { accesses: [{ id: "1", ...members }] })], ...service });

test.each(EXAMPLES)("examples/%s.json is valid under strict handling", async (name) => {
  expect(await validate(example(name), STRICT)).toMatchObject({ valid: true, errors: [] });
});

test("every fault is listed, each with a path, a tag and what to change", async () => {
  const connection = { encapsulation: { "encap-type": common("qinq"), dot1q: { "cvlan-id": 10 } } };
  const service = withAccess(
    { connection, ...onSegment("es1") },
    { "vpn-nmae": "A", "vpn-type": common("l3vpn"), profile: { "svc-mtu": -1, rd: "0:64500:1", "rd-auto": AUTO } },
  );
  const verdict = await validate(l2Document(service), STRICT);
  const messages = Object.fromEntries(summary(verdict).map((line, index) => [line, verdict.errors[index].message]));
  expect(verdict.valid).toBe(false);
  expect(messages).toMatchObject({
    "yang unknown-element /vpn-service=a": expect.stringContaining('"vpn-name"'),
    "yang operation-failed /vpn-service=a/vpn-type": expect.stringContaining("vpn-type is not ietf-vpn-common:l3vpn"),
    [`yang invalid-value ${PROFILE}/svc-mtu`]: expect.stringContaining("0..4294967295"),
    [`yang bad-element ${PROFILE}/rd-auto`]: expect.stringContaining("rd and rd-auto"),
    [`yang unknown-element ${ACCESS}/connection/encapsulation/dot1q`]: expect.stringContaining(
      "encap-type is ietf-vpn-common:dot1q",
    ),
    [`yang data-missing ${ACCESS}/group=g/ethernet-segment-identifier`]:
      expect.stringContaining("/ethernet-segment=es1"),
  });
});

test("a rule's errors are a layer of their own", async () => {
  const profile = { rd: "0:64500:1" };
  const nodes = [l2Node("pe1", "192.0.2.1")];
  const { valid, errors } = await validate(
    l2Document(l2Service("a", { profile, nodes }), l2Service("b", { profile, nodes })),
  );
  expect(valid).toBe(false);
  expect(errors).toMatchObject([{ layer: "rule", tag: "in-use" }]);
});

test("a document is judged alone, and nothing is stored or allocated", async () => {
  const own = await server.tenant();
  const service = withAccess({ "interface-id": "1/1", connection: dot1q(10) }, { profile: { rd: "0:64500:1" } });
  await own.load({
    ...l2Document({ ...service, "vpn-id": "stored" }),
    "ietf-ethernet-segment:ethernet-segments": { "ethernet-segment": [{ name: "es1" }] },
  });
  const state = () => Promise.all([own.ok("GET", ""), own.list("/v1/events"), own.list("/v1/allocations")]);
  const before = await state();
  const judge = async (...services) => summary(await own.ok("POST", "/v1/validate", l2Document(...services)));

  expect(await judge(service, l2Service("b", { profile: { "rd-auto": AUTO } }))).toEqual([]);
  expect(await judge(withAccess(onSegment("es1")))).toEqual([
    `yang data-missing ${ACCESS}/group=g/ethernet-segment-identifier`,
  ]);
  expect(await state()).toEqual(before);
});

test("a repair is a warning by default, and an error under strict handling", async () => {
  const text = JSON.stringify(
    l2Document(l2Service("a", { profile: { "svc-mtu": JSON.rawJSON("1500.0"), rd: "64500:1" } })),
  );
  const { valid, warnings } = await validate(text);
  expect(valid).toBe(true);
  expect(warnings.filter(({ rule }) => rule === "repair").map(({ path }) => path)).toEqual([
    `${L2}${PROFILE}/svc-mtu`,
    `${L2}${PROFILE}/rd`,
  ]);
  expect(summary(await validate(text, STRICT))).toEqual([
    `yang invalid-value ${PROFILE}/svc-mtu`,
    `yang invalid-value ${PROFILE}/rd`,
  ]);
});

test("a document may be wrapped, XML or empty", async () => {
  const xml = `<l2vpn-ntw xmlns="urn:ietf:params:xml:ns:yang:ietf-l2vpn-ntw"><vpn-services><vpn-service>
    <vpn-id>a</vpn-id><bgp-ad-enabled>yes</bgp-ad-enabled></vpn-service></vpn-services></l2vpn-ntw>`;
  const wrapped = { "ietf-restconf:data": l2Document({ "vpn-id": "a", "bgp-ad-enabled": "yes" }) };
  const faults = ["yang invalid-value /vpn-service=a/bgp-ad-enabled"];
  expect(summary(await validate(xml, { "content-type": "application/xml" }))).toEqual(faults);
  expect(summary(await validate(wrapped))).toEqual(faults);
  expect(await validate({})).toEqual({ valid: true, errors: [], warnings: [] });
});

test("at most 100 errors are listed", async () => {
  const services = Array.from({ length: 150 }, (_, index) => ({ "vpn-id": `s${index}`, "bgp-ad-enabled": 2 }));
  expect((await validate(l2Document(...services))).errors).toHaveLength(100);
});

test("text that is no JSON is a 400 that names the place", async () => {
  const { status, text } = await tenant.post("/v1/validate", '{\n"a": }');
  expect([status, text]).toEqual([400, expect.stringContaining("line 2")]);
});
