import { readdirSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { beforeAll, expect, test } from "vitest";
import { clientOf } from "../support/client.js";
import { AUTO, dot1q, l2Body, l2Node, l2Service } from "../support/intents.js";
import { example, useServer } from "../support/server.js";

const server = useServer();
let accepts;
beforeAll(async () => {
  const ajv = new Ajv({ strictTypes: false, inlineRefs: false, code: { optimize: false } });
  accepts = ajv.compile(await clientOf(server).ok("GET", "/intent.schema.json"));
});

const withProfile = (profile) => l2Body(l2Service("gold", { profile }));
const withAccess = (access) =>
  l2Body(l2Service("gold", { nodes: [l2Node("pe1", "192.0.2.1", { accesses: [{ id: "a", ...access }] })] }));

test("it accepts every example, a bare service and a $schema member", () => {
  const names = readdirSync(join(import.meta.dirname, "../../examples")).filter((name) => name.endsWith(".json"));
  const documents = [
    ...names.map((name) => example(name.replace(".json", ""))),
    { $schema: "intent.schema.json", ...withProfile({ rd: "0:64500:1", "svc-mtu": 1500 }) },
    { "ietf-restconf:data": example("vpls") },
    withAccess({ connection: dot1q(4094) }),
  ];
  for (const document of documents) expect(accepts(document) ? [] : accepts.errors).toEqual([]);
});

test.each([
  ["an unknown member", withProfile({ mtu: 1500 }), "additionalProperties"],
  ["a missing key", l2Body({ "vpn-name": "Gold" }), "required"],
  ["an unknown identity", l2Body(l2Service("gold", { "vpn-type": "ietf-vpn-common:vpl" })), "enum"],
  ["a value out of range", withAccess({ connection: dot1q(4095) }), "maximum"],
  ["a value off its pattern", withProfile({ rd: "0:64500" }), "pattern"],
  ["a value of another type", withProfile({ "svc-mtu": "1500" }), "type"],
  ["two cases of one choice", withProfile({ rd: "0:64500:1", "rd-auto": AUTO }), "false schema"],
  ["a read-only leaf", withProfile({ "rd-auto": { "auto-assigned-rd": "0:64500:1" } }), "additionalProperties"],
])("it marks %s", (_, document, keyword) => {
  expect(accepts(document)).toBe(false);
  expect(accepts.errors).toMatchObject([{ keyword }]);
});
