import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Element } from "../../schema/contracts/intents.ts";
import { warnedOf } from "../support/answers.js";
import { STRICT } from "../support/client.js";
import { about } from "../support/paths.js";
import { EXAMPLES, example, useServer } from "../support/server.js";

const server = useServer();

async function expectClean(tenant, name) {
  const stored = await tenant.patch("", { "ietf-restconf:data": example(name) }, STRICT);
  expect([name, stored.status, stored.text, warnedOf(stored)]).toEqual([name, 204, "", []]);
}

test.for(EXAMPLES)("%s is stored alone with no warning", async (name) => expectClean(await server.tenant(), name));

test("all are stored together with no warning, and cover every type of service", async () => {
  const tenant = await server.tenant();
  for (const name of EXAMPLES) await expectClean(tenant, name);
  const intents = await tenant.list("/v1/intents");
  for (const { path } of intents) expect(await tenant.list(about("warnings", path))).toEqual([]);
  const types = ["vpls", "vpws", "vpws-evpn", "pbb-evpn", "mpls-evpn", "vxlan-evpn", "l3vpn"];
  expect(intents.map(({ type }) => type?.split(":")[1])).toEqual(expect.arrayContaining(types));

  const elements = await tenant.list("/v1/elements");
  expect(elements.length).toBeGreaterThan(1);
  for (const { "ne-id": id } of elements) {
    const element = await tenant.ok("GET", `/v1/elements/${id}`);
    expect(Element.parse(element)).toEqual(element);
  }
});

test("the README lists each one", () => {
  const text = readFileSync(new URL("../../examples/README.md", import.meta.url), "utf8");
  expect(EXAMPLES.filter((name) => !text.includes(`\`${name}.json\``))).toEqual([]);
});
