import { expect, test } from "vitest";
import { inWords } from "../../yang/engine/expressions.ts";
import { holds } from "../../yang/engine/xpath.ts";
import { schemaOf, strings } from "./inline.js";

const modelWith = (expression) =>
  schemaOf(`
    identity animal; identity dog { base animal; } identity pug { base dog; }
    container c {
      must "${expression}";
      ${strings("text", "blank", "unset")}
      leaf n { type int8; } leaf big { type uint64; } leaf no { type boolean; } leaf flag { type empty; }
      leaf pet { type identityref { base animal; } }
      leaf-list numbers { type int8; }
      list row { key id; ${strings("id")} leaf size { type int8; default 3; } }
      container hollow { leaf preset { type int8; default 7; } }
      container optional { presence ""; leaf preset { type int8; default 7; } }
      leaf guarded { when "../n > 100"; type int8; default 1; }
      choice mode { default usual; leaf usual { type int8; default 1; } leaf rare { type int8; default 2; } }
    }`);
const DATA = {
  ...{ text: "b", blank: "", n: 10, big: "9", no: false, flag: [null], pet: "m:pug", numbers: [1, 2] },
  row: [{ id: "a", size: 5 }, { id: "b" }],
};

function evaluate(expression) {
  const schema = modelWith(expression);
  const node = schema.node("/m:c");
  return holds(node.must[0].parsed, { node, value: DATA, parent: { node: schema.root, value: { "m:c": DATA } } });
}

test.each([
  // XPath 1.0, 3.4: a node-set compares by any of its nodes, and is true if it has one.
  ...["numbers = 2", "numbers != 2", "numbers < n", "no", "no = 'false'", "no = true()", "blank", "flag", "flag = ''"],
  ...["big < n", "n = '10'", "n = 10.0", "'1' = 1", "'a' = true()", "unset = false()", "false() or 'text'"],
  ...["1 + 2 * 3 = 7", "7 - 2 - 1 = 4", "7 div 2 = 3.5", "-7 mod 2 = -1", "true() or false() and false()"],
  ...[
    "count(row | row | n) = 3",
    "count(row/..) = 1",
    "count(row[1]/*) = 2",
    "row[2]/id = 'b'",
    "row[size > 4]/id = 'a'",
  ],
  ...["row[id = current()/text]/size = 3", "/c/pm:n = ./n", "row/ancestor::c/n = 10", "ancestor-or-self::c"],
  ...["contains('abc', text)", "starts-with(n, '1')", "string(numbers) = '1'", "number(big) = 9", "boolean(row)"],
  // RFC 7950, 10.4.
  ...["derived-from(pet, 'animal')", "derived-from-or-self(pet, 'pm:pug')", "pet = 'pm:pug'"],
  // RFC 7950, 6.4.1: defaults in use and non-presence containers exist.
  ...["hollow", "hollow/preset = 7", "usual = 1"],
])("true: %s", (expression) => expect(evaluate(expression)).toBe(true));

test.each([
  ...["unset", "unset = ''", "unset != ''", "unset = unset", "numbers = 3", "n = '10.0'", "text < 'c'", "not(no)"],
  ...["number(blank) = 0", "number('0x10') = 16", "0", "''", "0 div 0", "row[3]", "nowhere", "../../c"],
  ...["derived-from(pet, 'pug')", "derived-from-or-self(unset, 'animal')", "pet = 'pm:dog'"],
  ...["optional", "optional/preset", "guarded", "rare"],
])("false: %s", (expression) => expect(evaluate(expression)).toBe(false));

test.each([
  ["derived-from-or-self(../pet, 'pm:dog')", "pet is m:dog"],
  ["not(derived-from-or-self(., 'dog') or derived-from-or-self(., 'pug'))", "c is not m:dog and c is not m:pug"],
  ["hollow/preset = 7 and not(flag)", "hollow/preset is 7 and flag is not set"],
  [". <= ../n", "c is at most n"],
  ["(n or big) and flag", "(n or big) and flag"],
  ["not(n = 1)", "not(n = 1)"],
  ["row[id = 'a']", "row[id = 'a']"],
])("%s reads as: %s", (expression, words) => {
  expect(inWords(modelWith(expression).node("/m:c").must[0], "c")).toBe(words);
});
