import { describe, expect, test } from "vitest";
import { baseTypes, parserOf } from "../../yang/engine/values.ts";
import { networkSchema } from "../../yang/models.ts";
import { check, schemaOf } from "./inline.js";

const DEFINITIONS = `
  typedef small { type int8 { range "-5..5 | 10..max"; } }
  typedef word { type string { length "1..4"; pattern "[a-z]*"; } }
  typedef flags { type bits { bit high { position 7; } bit low { position 0; } bit middle { position 3; } } }
  identity animal; identity pet; identity dog { base animal; base pet; } identity pug { base dog; } identity wolf { base animal; }
  leaf target { type uint8; }`;
const { rawJSON: raw } = JSON;

// Each row is a type, pairs of a value and its canonical form, and values that are refused.
describe.each([
  [
    "uint8;",
    [
      [0, 0],
      [255, 255],
      [raw("1e2"), 100],
      [raw("1.5e1"), 15],
    ],
    [-1, 256, 1.5, raw("1.0"), "1", true, [1]],
  ],
  [
    "uint64;",
    [
      ["18446744073709551615", "18446744073709551615"],
      ["+007", "7"],
    ],
    ["18446744073709551616", "-1", 7, "", "1e3", "0x10"],
  ],
  [
    "int64;",
    [
      ["-9223372036854775808", "-9223372036854775808"],
      ["-0", "0"],
    ],
    ["-9223372036854775809"],
  ],
  [
    "small;",
    [
      [-5, -5],
      [127, 127],
    ],
    [-6, 6, 9, 128],
  ],
  [
    'small { range "min..0 | 12"; }',
    [
      [-5, -5],
      [12, 12],
    ],
    [1, 11],
  ],
  [
    'decimal64 { fraction-digits 2; range "-1.5..100"; }',
    [
      ["1", "1.0"],
      ["+01.50", "1.5"],
      ["-0.05", "-0.05"],
      ["-0.0", "0.0"],
    ],
    ["1.234", "100.01", "-1.51", "1.", ".5", 1.5],
  ],
  ["boolean;", [[false, false]], ["true", 1]],
  ["empty;", [[[null], [null]]], [null, true, "", {}]],
  [
    "string;",
    [
      ["", ""],
      [" a\t\n", " a\t\n"],
    ],
    [1, "\u0000", "\ud800", "\uffff"],
  ],
  ["string { length 2; }", [["é😀", "é😀"]], ["😀", "abc"]],
  [
    'word { length "2..max"; pattern "a.*"; pattern ".*z" { modifier invert-match; } }',
    [["abcd", "abcd"]],
    ["a", "abcde", "ba", "aB", "az"],
  ],
  [
    "binary { length 1..2; }",
    [
      ["QQ==", "QQ=="],
      ["QR==", "QQ=="],
    ],
    ["", "QUJD", "QQ", "Q Q=", "===="],
  ],
  ['enumeration { enum up; enum "a b"; }', [["a b", "a b"]], ["UP", " up", 0]],
  [
    "flags;",
    [
      ["high  low", "low high"],
      ["", ""],
    ],
    ["low low", "other"],
  ],
  ["flags { bit high; bit middle; }", [["high middle", "middle high"]], ["low"]],
  [
    "identityref { base animal; }",
    [
      ["wolf", "m:wolf"],
      ["m:pug", "m:pug"],
    ],
    ["animal", "pm:dog", "pet", "constructor"],
  ],
  ["identityref { base animal; base pet; }", [["pug", "m:pug"]], ["wolf"]],
  [
    "union { type small; type union { type boolean; type word; } }",
    [
      [1, 1],
      [true, true],
      ["true", "true"],
    ],
    [7, "1"],
  ],
  ['leafref { path "/target"; require-instance false; }', [[7, 7]], [256, "7"]],
])("type %s", (type, accepted, refused) => {
  const schema = schemaOf(`${DEFINITIONS} leaf a { type ${type} }`);

  test("gives canonical values", () => {
    expect(accepted.map(([value]) => check(schema, { "m:a": value }))).toEqual(
      accepted.map(([, canonical]) => ({ tree: { "m:a": canonical }, faults: [] })),
    );
  });

  test("refuses others", () => {
    for (const value of refused) {
      expect(check(schema, { "m:a": value }).faults, JSON.stringify(value)).toMatchObject([
        { path: "/m:a", tag: "invalid-value" },
      ]);
    }
  });
});

test.each([
  ["a|bc", ["a", "bc"], ["abc", "xa", "a\n"]],
  ["^a$", ["^a$"], ["a"]],
  [".", ["é", "😀", "\u2028"], ["\n", "\r"]],
  ["\\d", ["7", "٣"], ["a"]],
  ["\\w+", ["aé+"], ["a_", "a-", "a b"]],
  ["\\s\\S", ["\ta"], ["\u00a0a", "  "]],
  ["[^\\d\\-]\\-", ["a-"], ["1-", "--"]],
  ["[.^$(]\\.", ["$.", "(."], ["a.", "$a"]],
  ["\\p{Lu}\\P{L}{2,3}", ["É12"], ["é12", "É1"]],
])("the XSD pattern %s", (pattern, matching, others) => {
  const schema = schemaOf(`leaf a { type string { pattern '${pattern}'; } }`);
  expect([...matching, ...others].filter((text) => check(schema, { "m:a": text }).faults.length === 0)).toEqual(
    matching,
  );
});

// RFC 6991 and RFC 5952.
test.each([
  ["ipv6-address", "2001:0DB8:0:0:0:0:0:A", "2001:db8::a"],
  ["ipv6-address", "2001:db8:0:0:1:0:0:1", "2001:db8::1:0:0:1"],
  ["ipv6-address", "2001:0:0:1:0:0:0:1", "2001:0:0:1::1"],
  ["ipv6-address", "2001:db8::1:1:1:1:1", "2001:db8:0:1:1:1:1:1"],
  ["ipv6-address", "FE80::1%Eth0", "fe80::1%Eth0"],
  ["ipv6-address", "::ffff:c000:201", "::ffff:192.0.2.1"],
  ["ipv6-address", "::c000:201", "::192.0.2.1"],
  ["ipv6-address", "::ffff:192.0.2.01", undefined],
  ["ipv6-address", "::ffff:192.0.2.0", "::ffff:192.0.2.0"],
  ["ipv6-prefix", "2001:DB8::1/64", "2001:db8::/64"],
  ["ipv4-prefix", "192.0.2.77/26", "192.0.2.64/26"],
  ["mac-address", "00:00:5E:00:53:AB", "00:00:5e:00:53:ab"],
])("the %s %s is %s", (typedef, text, canonical) => {
  const type = networkSchema.table.types
    .flatMap((_, index) => baseTypes(networkSchema.type(index)))
    .find(({ typedefs }) => typedefs?.[0].endsWith(`:${typedef}`));
  expect(parserOf(type)(text)).toBe(canonical);
});
