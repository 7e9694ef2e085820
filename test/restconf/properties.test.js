// Seeded random input to the path, JSON and XML readers. Whatever comes, the answer is well-formed and no 5xx.
import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { parseJson } from "../../yang/engine/json-text.ts";
import { L2 } from "../support/client.js";
import { l2Body } from "../support/intents.js";
import { GOLD } from "../support/paths.js";
import { valueAt } from "../support/requests.js";
import { example, useServer } from "../support/server.js";
import { ACCESS, below, GET_XML, gold, PROFILE, readXml, SEND_XML, withGold } from "./support.js";

const server = useServer();
const RUNS = Number(process.env.PROPERTY_RUNS ?? 100);
const check = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 8040, numRuns: RUNS, endOnFailure: true });
const document = example("mpls-evpn");
let tenant;
let documentXml;
beforeAll(async () => {
  tenant = await withGold(server, {}, { "foreign-data": "keep" });
  const source = await server.tenant();
  await source.load(document);
  documentXml = (await source.get("", GET_XML)).text;
});

function expectOrderly({ status, headers, text }) {
  expect(status, text).toBeLessThan(500);
  if (headers.get("content-type")?.includes("xml")) readXml(text);
  if (status >= 400) expect(text).toContain("error-message");
}

const text = fc.oneof(fc.string(), fc.string({ unit: "binary" }));
const accept = fc.constantFrom("application/json", "application/xml");
const names = fc.constantFrom(
  ...`vpn-service vpn-id vpn-nodes vpn-node status rd-auto auto vpn-target id service qos ietf-l2vpn-ntw:vpn-service
  ietf-restconf:data acme:x @acme:x @ @vpn-id __proto__ constructor toString length`.split(/\s+/),
);
const marks = fc.constantFrom(..."/ / / = = , : % %00 %2F %ff %ED%A0%80 ; ( ) ' * gold 1".split(" "));
const tail = fc
  .array(fc.oneof(names, marks, text.map(encodeURIComponent)), { maxLength: 6 })
  .map((parts) => parts.join(""));
const value = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, [null], {}, [], "", -0, 1e21, 0.5, "vpls", "65000:1", "\ud800"),
    fc.jsonValue({ maxDepth: 1 }),
    fc.array(tie("any"), { maxLength: 2 }),
    fc.dictionary(names, tie("any"), { maxKeys: 3 }),
  ),
})).any;

/** `source` with a few stretches replaced by one of `pieces`. */
const spliced = (source, pieces) =>
  fc
    .array(fc.tuple(fc.noBias(fc.nat(source.length)), fc.nat(8), fc.oneof(fc.constantFrom(...pieces), text)), {
      minLength: 1,
      maxLength: 2,
    })
    .map((edits) =>
      edits.reduce((result, [at, length, piece]) => result.slice(0, at) + piece + result.slice(at + length), source),
    );

/** The way to every value within `json`. */
const placesIn = (json) =>
  typeof json === "object" && json
    ? Object.keys(json).flatMap((key) => [[key], ...placesIn(json[key]).map((rest) => [key, ...rest])])
    : [];

/** `source` with one value replaced, or one member added. */
const mutated = (source) =>
  fc
    .tuple(fc.noBias(fc.constantFrom(...placesIn(source))), fc.option(names, { freq: 2 }), value)
    .map(([place, name, replacement]) => {
      const copy = structuredClone(source);
      const parent = place.slice(0, -1).reduce((inner, key) => inner[key], copy);
      const key = name === null || Array.isArray(parent) ? place.at(-1) : name;
      Object.defineProperty(parent, key, { value: replacement, enumerable: true });
      return copy;
    });

test("paths and queries", () =>
  check(
    fc.constantFrom("GET", "GET", "DELETE", "POST", "PUT", "PATCH"),
    fc.constantFrom("/", `${L2}/`, `${L2}/vpn-service=`, `${GOLD}/`, `${PROFILE}/vpn-target=`, `${ACCESS}/`),
    tail,
    fc.constantFrom("", "fields=", "depth=", "cursor=", "insert=after&point="),
    tail,
    value,
    accept,
    async (method, start, rest, parameter, argument, body, type) => {
      const query = [method !== "GET" && "dry-run=true", parameter && parameter + argument].filter(Boolean).join("&");
      const url = new URL(`${server.url}/restconf/data${start}${rest}?${query}`);
      fc.pre(url.pathname.startsWith("/restconf/"));
      const sent = method === "GET" ? undefined : JSON.stringify(body);
      expectOrderly(await tenant.request(method, url.pathname + url.search, sent, { accept: type }));
    },
  ));

test("JSON of the wrong shape", () =>
  check(mutated(document), accept, fc.constantFrom("strict", "lenient"), async (body, type, handling) =>
    expectOrderly(await tenant.patch("?dry-run=true", body, { accept: type, prefer: `handling=${handling}` })),
  ));

test("YANG Patches of the wrong shape", () => {
  const edit = [
    { "edit-id": "1", operation: "replace", target: "/vpn-service=gold", value: l2Body(gold({ nodes: undefined })) },
    {
      "edit-id": "2",
      operation: "move",
      target: "/vpn-service=gold/underlay-transport/protocol=ldp",
      where: "after",
      point: "/",
    },
  ];
  return check(mutated({ "ietf-yang-patch:yang-patch": { "patch-id": "p", edit } }), accept, async (body, type) =>
    expectOrderly(
      await tenant.patch(`${L2}?dry-run=true`, body, { accept: type, "content-type": "application/yang-patch+json" }),
    ),
  );
});

test("broken XML", () =>
  check(
    spliced(documentXml, [
      "<",
      ">",
      "&",
      "&#0;",
      "<a/>",
      "<x:y/>",
      "]]>",
      "<![CDATA[",
      "<!--",
      "<?p?>",
      '<a xmlns="urn:a">1</a>',
      ' xmlns=""',
      "",
    ]),
    async (body) => expectOrderly(await tenant.patch("?dry-run=true", body, SEND_XML)),
  ));

test("arbitrary bytes", () =>
  check(
    fc.uint8Array(),
    accept,
    fc.constantFrom("utf-8", "utf-16", "shift_jis", "iso-2022-kr", "x"),
    async (body, type, charset) =>
      expectOrderly(await tenant.put(GOLD, body, { "content-type": `${type}; charset=${charset}` })),
  ));

test("the JSON reader refuses what JSON.parse refuses, with a line and a column", () => {
  const source = JSON.stringify(l2Body(gold({ "vpn-name": 1.5 })), null, 1);
  const property = fc.property(
    spliced(source, ['"', "\\", "{", "]", ",", "1e", "-", "01", "\u00a0", "\v", "/*", ""]),
    (broken) => {
      try {
        JSON.parse(broken);
      } catch {
        expect(() => parseJson(broken)).toThrow(/line \d+, column \d+/);
      }
    },
  );
  fc.assert(property, { seed: 7951, numRuns: 20 * RUNS });
});

test("any text that is stored comes back the same in JSON and in XML", () =>
  check(
    fc.string({
      unit: fc.oneof(
        fc.constantFrom(..."<>&\"'\r\n\t ]\u0085\u2028"),
        fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 }),
      ),
    }),
    async (name) => {
      const path = `${GOLD}/vpn-name`;
      await tenant.ok("PUT", path, { "ietf-l2vpn-ntw:vpn-name": name });
      const xml = (await tenant.get(`${GOLD}?fields=vpn-name`, GET_XML)).text;
      expect(below(readXml(xml), "vpn-name").text).toBe(name);
      await tenant.ok("PATCH", GOLD, xml, SEND_XML);
      expect(await valueAt(tenant, path)).toBe(name);
    },
  ));
