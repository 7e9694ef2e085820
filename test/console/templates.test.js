import { expect, test } from "vitest";
import { pretty } from "../../console/logic/format.ts";
import { placeRemarks, topMember } from "../../console/logic/locate.ts";
import { PARENTS, serialOf, TEMPLATES } from "../../console/logic/templates.ts";
import { topologyOf } from "../../console/logic/topology.ts";
import { clientOf, L2, STRICT } from "../support/client.js";
import { example, useServer } from "../support/server.js";

const server = useServer({ variables: { WIREBOOK_DEMO: "true" } });
const sandbox = async () => clientOf(server, (await clientOf(server).ok("POST", "/v1/sandboxes")).token);
const textOf = (id) => pretty(TEMPLATES.find((template) => template.id === id).build(200));

test.each([
  ["an empty tenant", () => server.tenant()],
  ["a sandbox", sandbox],
])("every template commits twice in %s, with no warning or repair", async (_, open) => {
  const tenant = await open();
  for (const { id, build } of [...TEMPLATES, ...TEMPLATES]) {
    const text = pretty(build(serialOf((await tenant.ok("GET", "/v1/tenant")).sequence)));
    const { status, errors, headers } = await tenant.post(PARENTS.get(topMember(text)), text, STRICT);
    expect([id, status, errors, headers.get("wirebook-warning")]).toEqual([id, 201, undefined, null]);
  }
});

test.each([
  ["a value out of range", /"cvlan-id": 200(?![\s\S]*cvlan-id)/, '"cvlan-id": 5000', '"cvlan-id": 5000'],
  ["an unknown member", '"ne-id": "192.0.2.12"', '"ne-idd": "192.0.2.12"', '"ne-idd"'],
  ["a member of an unknown module", '"svc-mtu"', '"acme:colour": 1, "svc-mtu"', '"acme:colour"'],
  ["a profile that does not exist", '{ "profile-id": "main" }', '{ "profile-id": "other" }', '"profile-id": "other"'],
])("the server's fault for %s is marked at its place", async (_, from, to, marked) => {
  const text = textOf("vpls").replace(from, to);
  const { errors } = await (await server.tenant()).post(`${L2}?dry-run=true`, text);
  const remarks = errors.map((error) => ({
    path: error["error-path"],
    tag: error["error-tag"],
    message: error["error-message"],
  }));
  expect(placeRemarks(text, L2, remarks).map(({ at }) => at)).toContainEqual(
    expect.objectContaining({ offset: text.indexOf(marked), length: marked.length }),
  );
});

test.each([
  ["vpws", ["pseudowire lisbon madrid"]],
  ["vpws-evpn", ["pseudowire madrid porto", "pseudowire paris porto"]],
  ["vpls", ["core lisbon", "core porto"]],
  ["l3vpn", ["hub-spoke lisbon madrid", "hub-spoke lisbon paris", "hub-spoke lisbon porto"]],
])("the example %s is drawn with its links", async (name, expected) => {
  const tenant = await server.tenant();
  await tenant.load(example(name));
  const { path } = (await tenant.list("/v1/intents")).find(({ kind }) => kind.endsWith("vpn"));
  const { services } = await tenant.ok("GET", `/v1/intents/effective?path=${path}`);
  const { links } = topologyOf(services, []);
  expect(links.map(({ kind, from, to }) => [kind, ...[from, to].sort()].join(" ").trim()).sort()).toEqual(expected);
});

test("pages come under a policy that allows nothing inline and no other host", async () => {
  for (const path of ["/", "/docs"]) {
    const response = await fetch(server.url + path);
    const policy = response.headers.get("content-security-policy");
    expect(policy).toContain("default-src 'none'");
    expect(policy).not.toMatch(/unsafe|https?:|\*/);
    const assets = [...(await response.text()).matchAll(/"(\/assets\/[^"]+)"/g)];
    expect(assets.length).toBeGreaterThan(2);
    for (const [, asset] of assets)
      expect((await fetch(server.url + asset, { method: "HEAD" })).status, asset).toBe(200);
  }
  expect((await fetch(`${server.url}/assets/missing.js`)).status).toBe(404);
});
