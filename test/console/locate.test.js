import * as fc from "fast-check";
import { expect, test } from "vitest";
import { originText, percentage, pretty } from "../../console/logic/format.ts";
import { placeRemarks, readerOf, syntaxError } from "../../console/logic/locate.ts";
import { parsePath, shortPath } from "../../console/logic/paths.ts";

const PARENT = "/m:top/services";
const TEXT = `{
  "m:service": [{
    "id": "gold",
    "nodes": { "node": [
      { "name": "a]/b", "mtu": 1 },
      { "mtu": 2,
        "name": "it's \\"x\\"" },
      { "name": "FE80::1", "tags": [7,
        8] }
    ] },
    "peer": { "address": "p", "vc": 5 }
  }]
}`;

function marked(path, fields) {
  const [{ at }] = placeRemarks(TEXT, PARENT, [{ severity: "error", message: "", path, ...fields }]);
  return at && [at.line, TEXT.slice(at.offset, at.offset + at.length)];
}

test.each([
  ["a leaf, by a key that holds a bracket and a slash", "[id='gold']/nodes/node[name='a]/b']/mtu", [5, '"mtu": 1']],
  ["the same by a RESTCONF path", "=gold/nodes/node=a%5D%2Fb/mtu", [5, '"mtu": 1']],
  ["a key with both quotes", `[id='gold']/nodes/node[name=concat('it',"'",'s "x"')]/mtu`, [6, '"mtu": 2']],
  ["a key that is not written first", "=gold/nodes/node=it%27s%20%22x%22/mtu", [6, '"mtu": 2']],
  ["a leaf-list entry below a key in another spelling", "[id='gold']/nodes/node[name='fe80::1']/tags[.='8']", [9, "8"]],
  ["an entry, at its first member", "[id='gold']", [3, '"id": "gold"']],
  ["an object in place of a list", "[id='gold']/peer[address='p'][vc='5']/vc", [11, '"vc": 5']],
  ["a missing leaf, at its parent", "[id='gold']/nodes/other:missing", [4, '"nodes"']],
  ["an entry that is not found, at its list", "[id='gold']/nodes/node[name='z']/mtu", [4, '"node"']],
])("marks %s", (_, path, expected) => {
  expect(marked(`${PARENT}/service${path}`)).toEqual(expected);
});

test("marks an unknown member by the name that the message quotes", () => {
  const fields = { tag: "unknown-element", message: 'service has no "peer".' };
  expect(marked(`${PARENT}/service[id='gold']`, fields)).toEqual([11, '"peer"']);
});

test.each(["/", "", "/m:segments/segment[name='gold']"])("gives no line to %j, which is outside the text", (path) => {
  expect(marked(path)).toBeUndefined();
});

test("finds the first place that is not JSON", () => {
  expect(syntaxError(TEXT)).toBeUndefined();
  expect(syntaxError('{\n"a": 1\n"b": 2 }')).toMatchObject({
    message: "This is not JSON: comma expected.",
    at: { line: 3 },
  });
  expect(syntaxError("")).toMatchObject({ at: { line: 1 } });
});

test("reads a value only where the whole path is found", () => {
  const valueAt = readerOf(TEXT, PARENT);
  expect(valueAt(`${PARENT}/service=gold/peer=p,5/vc`)).toBe(5);
  expect(valueAt(`${PARENT}/service=gold/peer=q,5/vc`)).toBeUndefined();
});

test("any key survives a RESTCONF path", () => {
  const property = fc.property(fc.array(fc.string({ unit: "grapheme" }), { minLength: 1 }), (keys) => {
    const [step] = parsePath(`/m:list=${keys.map(encodeURIComponent).join(",")}/leaf`);
    expect(step.keys.map(({ value }) => value)).toEqual(keys);
  });
  fc.assert(property, { seed: 8 });
});

test("any value survives being printed", () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    expect(JSON.stringify(JSON.parse(pretty(value)))).toBe(JSON.stringify(value));
  });
  fc.assert(property, { seed: 8 });
});

test("paths, origins and shares read plainly", () => {
  const node = `${PARENT}/service=gold/vpn-nodes/vpn-node=pe%201`;
  expect(shortPath(`${node}/mtu`, `${PARENT}/service=gold`)).toBe("vpn-node pe 1 › mtu");
  expect([node, `${node}/active/global-parameters-profile=main`, "default"].map(originText)).toEqual([
    "Node pe 1",
    "Node's override of profile main",
    "Model default",
  ]);
  expect(["0", "1", "25000", "99999", "100000"].map((used) => percentage(used, "100000"))).toEqual([
    "0%",
    "<0.1%",
    "25%",
    ">99.9%",
    "100%",
  ]);
});
