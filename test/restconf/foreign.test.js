import { expect, test } from "vitest";
import { expectRefusal } from "../support/answers.js";
import { L2 } from "../support/client.js";
import { l2Body, l2Node } from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { below, GET_XML, gold, L2_NAMESPACE, PE1, readXml, SEND_XML, withGold } from "./support.js";

const server = useServer();
const KEEP = { "foreign-data": "keep" };
const steering = {
  colour: 30,
  automatic: [null],
  unset: null,
  none: [],
  hops: [{ to: "a" }, { "other-vendor:to": "<b>" }],
};
const members = { "acme-l2:group": "7", nodes: [l2Node("pe1", "192.0.2.1", { "acme-l2:steering": steering })] };
const ACME = "http://acme.example/yang/acme-l2";
const xml = `<vpn-service xmlns="${L2_NAMESPACE}"><vpn-id>gold</vpn-id><steering xmlns="${ACME}"><hop>a</hop><hop>b</hop><colour xmlns="urn:other:paint">30</colour></steering></vpn-service>`;

test("a vendor's member is refused by its module's name", async () => {
  const tenant = await server.tenant();
  expectRefusal(await tenant.post(L2, l2Body(gold(members))), 400, "unknown-namespace", /acme-l2.*"foreign-data"/);
  expectRefusal(
    await tenant.post(L2, xml, { ...SEND_XML, accept: "application/json" }),
    400,
    "unknown-namespace",
    "acme-l2",
  );
});

test("with keep, it is stored, returned and delivered as it came", async () => {
  const tenant = await withGold(server, members, KEEP);
  expect(await tenant.ok("GET", GOLD)).toEqual(l2Body(gold(members)));
  expect((await tenant.list("/v1/events"))[0].data.intent).toEqual(l2Body(gold(members)));
  expect(below(readXml((await tenant.get(PE1, GET_XML)).text), "steering/colour").text).toBe("30");
  await tenant.ok("PUT", GOLD, l2Body(gold(members)));
  expect(await tenant.list("/v1/events")).toHaveLength(1);
});

test("PATCH merges its objects, and PUT drops it", async () => {
  const tenant = await withGold(server, members, KEEP);
  await tenant.ok("PATCH", PE1, {
    "ietf-l2vpn-ntw:vpn-node": [{ "vpn-node-id": "pe1", "acme-l2:steering": { colour: 31 } }],
  });
  expect((await valueAt(tenant, PE1))[0]["acme-l2:steering"]).toEqual({ ...steering, colour: 31 });
  await tenant.ok("PUT", GOLD, l2Body(gold()));
  expect(await tenant.ok("GET", GOLD)).toEqual(l2Body(gold()));
});

test("XML keeps its namespaces, also on a trip through JSON", async () => {
  const [tenant, other] = [await server.tenant(KEEP), await server.tenant(KEEP)];
  await tenant.ok("POST", L2, xml, SEND_XML);
  await other.ok("POST", L2, await tenant.ok("GET", GOLD));
  for (const each of [tenant, other]) expect((await each.get(GOLD, GET_XML)).text).toBe(xml);
});

test("keep does not excuse a mistake in a served module, or admit a foreign top-level tree", async () => {
  const tenant = await server.tenant(KEEP);
  for (const name of ["colour", "ietf-l2vpn-ntw:colour", "ietf-l3vpn-ntw:vpn-name"])
    expectRefusal(await tenant.post(L2, l2Body(gold({ [name]: "x" }))), 400, "unknown-element");
  expectRefusal(await tenant.patch("", { "acme-l2:settings": {} }), 400, "unknown-namespace", "acme-l2");
});
