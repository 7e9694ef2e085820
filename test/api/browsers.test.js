// What a page of another origin needs: CORS, and the assigned values in the answer to a write.
import { expect, test } from "vitest";
import { clientOf, costOf, L2 } from "../support/client.js";
import { example, useServer } from "../support/server.js";

const server = useServer({ variables: { WIREBOOK_DEMO: "true" } });
const origin = "https://portal.example";
const SHOWN = { prefer: "return=representation" };
const [service] = example("vpls")["ietf-l2vpn-ntw:l2vpn-ntw"]["vpn-services"]["vpn-service"];
const [path, body] = [`${L2}/vpn-service=${service["vpn-id"]}`, { "ietf-l2vpn-ntw:vpn-service": [service] }];

test.each(["/v1/webhooks", "/v1/nothing", "/restconf", path])("a preflight of %s needs no token", async (target) => {
  const answer = await clientOf(server).request("OPTIONS", target, undefined, {
    origin,
    "access-control-request-method": "PATCH",
    "access-control-request-headers": "authorization,if-match",
  });
  expect([answer.status, costOf(answer).trips]).toEqual([204, 0]);
  expect(Object.fromEntries(answer.headers)).toMatchObject({
    "access-control-allow-origin": "*",
    "access-control-allow-headers": "authorization,if-match",
    "access-control-allow-methods": expect.stringContaining("PATCH"),
  });
  expect(answer.headers.has("access-control-allow-credentials")).toBe(false);
});

test("a page can read every header of an answer or an error, and RESTCONF keeps its own OPTIONS", async () => {
  const tenant = await server.tenant();
  const keyed = { origin, "idempotency-key": "one", prefer: "handling=strict" };
  const answers = [
    await tenant.post(L2, body, keyed),
    await tenant.post(L2, body, keyed),
    await tenant.request("OPTIONS", path, undefined, { origin }),
    await tenant.put(path, "{", { origin }),
    await tenant.put("/v1/tenant", {}, { origin }),
    await tenant.get("/v1/nothing", { origin }),
    await clientOf(server).get("/v1/tenant", { origin }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([201, 201, 200, 400, 405, 404, 401]);
  const needsNoExposing =
    /^(access-control-|content-(type|length|encoding)|cache-control|last-modified|transfer-|x-content-)/;
  for (const { headers } of answers) {
    expect(headers.get("access-control-allow-origin")).toBe("*");
    const exposed = headers.get("access-control-expose-headers").toLowerCase().split(", ");
    expect([...headers.keys()].filter((name) => !needsNoExposing.test(name) && !exposed.includes(name))).toEqual([]);
  }
});

test("a local server gives no sandbox to a page from elsewhere", async () => {
  const statusFor = async (from) => (await clientOf(server).post("/v1/sandboxes", undefined, { origin: from })).status;
  expect([await statusFor(origin), await statusFor("null"), await statusFor("http://localhost:3000")]).toEqual([
    403, 403, 201,
  ]);
});

test("a write that prefers a representation answers as a GET would", async () => {
  const tenant = await server.tenant();
  const created = await tenant.post(L2, body, { prefer: "handling=strict, return=representation" });
  const read = await tenant.get(path);
  expect([created.status, created.body, created.headers.get("etag")]).toEqual([
    201,
    read.body,
    read.headers.get("etag"),
  ]);
  expect(created.text).toContain("auto-assigned-rd");
  expect(created.headers.get("preference-applied")).toBe("return=representation, handling=strict");
  expect(created.headers.get("content-location")).toBe(created.headers.get("location"));

  const name = { "ietf-l2vpn-ntw:vpn-name": "New" };
  const changed = await tenant.patch(
    path,
    { "ietf-l2vpn-ntw:vpn-service": [{ "vpn-id": service["vpn-id"], "vpn-name": "Old" }] },
    { ...SHOWN, "if-match": read.headers.get("etag") },
  );
  expect([changed.status, changed.body]).toEqual([200, (await tenant.get(path)).body]);
  expect(await tenant.put(`${path}/vpn-name`, name, SHOWN)).toMatchObject({ status: 200, body: name });
  const xml = await tenant.put(`${path}/vpn-name`, name, { ...SHOWN, accept: "application/yang-data+xml" });
  expect(xml.text).toMatch(/^<vpn-name .*>New<\/vpn-name>$/);
  expect((await tenant.put(`${path}/vpn-name`, name)).status).toBe(204);

  const deleted = await tenant.delete(path, SHOWN);
  expect([deleted.status, deleted.headers.has("preference-applied")]).toEqual([204, false]);
});
