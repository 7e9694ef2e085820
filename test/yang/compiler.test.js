import { describe, expect, test } from "vitest";
import { parseStatements } from "../../yang/compiler/statements.ts";
import { emitTypes } from "../../yang/compiler/typescript.ts";
import { defaultsOf } from "../../yang/engine/values.ts";
import { schemaOf, strings } from "./inline.js";

const pathsIn = (node) => [...node.children.values()].flatMap((child) => [child.schemaPath, ...pathsIn(child)]);
const IMPORT = "import m { prefix other; }";

describe("statements (RFC 7950, 6.1)", () => {
  test.each([
    ["an unquoted argument", "a b;", "b"],
    ["joined strings", `a "b" + 'c' +\n"d";`, "bcd"],
    ["escapes in double quotes", String.raw`a "\t\n\"\\";`, '\t\n"\\'],
    ["no escapes in single quotes", String.raw`a '\n';`, String.raw`\n`],
    ["comments", 'a /* x; */ "b // c" // d\n;', "b // c"],
    ["a quoted mark", 'a ";";', ";"],
    ["indentation up to the opening quote, and trailing spaces", 'a "b  \n    c";', "b\n c"],
  ])("%s", (_, text, argument) => expect(parseStatements(text, "t").argument).toBe(argument));

  test.each([
    ['a {\n b "c;\n}', "t:2: a quoted string is not closed"],
    ["a {\n b c\n d; }", 't:2: expected ";" or "{" after b'],
    ["a { b;", "t:1: the module ends too early"],
    ["a;\nb;", "t:2: text follows the module"],
  ])("%j is refused with its line", (text, message) => expect(() => parseStatements(text, "t")).toThrow(message));
});

describe("the tree", () => {
  test.each([
    [
      "groupings nest, and the nearest of a name wins",
      `grouping g { ${strings("a")} } container c { grouping h { uses g; ${strings("b")} } uses h; }
       container d { grouping h { ${strings("e")} } uses h; }`,
      ["/m:c", "/m:c/a", "/m:c/b", "/m:d", "/m:d/e"],
    ],
    [
      "a grouping's nodes take the namespace of the module that uses it",
      { m: `grouping g { container c { ${strings("a")} } }`, n: `${IMPORT} uses other:g;` },
      ["/n:c", "/n:c/a"],
    ],
    [
      "an augment's nodes keep their own namespace",
      { m: "container c;", n: `${IMPORT} augment /other:c { container d { ${strings("a")} } }` },
      ["/m:c", "/m:c/n:d", "/m:c/n:d/a"],
    ],
    [
      "an augment may target what a later one adds",
      `container c; augment /c/d { ${strings("a")} } augment /c { container d; }`,
      ["/m:c", "/m:c/d", "/m:c/d/a"],
    ],
    [
      "an augment in a uses changes that use alone",
      `grouping g { container i; } container c { uses g { augment i { ${strings("a")} } } } container d { uses g; }`,
      ["/m:c", "/m:c/i", "/m:c/i/a", "/m:d", "/m:d/i"],
    ],
    ["every feature is on", `feature f; feature g; leaf a { if-feature "f and (g or pm:f)"; type string; }`, ["/m:a"]],
    ["operations hold no data", `rpc r; notification n; container c { action a; }`, ["/m:c"]],
  ])("%s", (_, modules, paths) => expect(pathsIn(schemaOf(modules).root)).toEqual(paths));

  test("a module that is only imported adds no nodes and no identities", () => {
    const modules = {
      m: "container c; identity base; identity one { base base; }",
      n: `${IMPORT} identity two { base other:base; }`,
    };
    const schema = schemaOf(modules, ["n"]);
    expect([pathsIn(schema.root), schema.identitiesOf(["m:base"])]).toEqual([[], ["n:two"]]);
  });

  test("choices hang beside the data nodes: shorthand, nested and augmented cases", () => {
    const schema = schemaOf(`
      choice outer { ${strings("a")} case two { choice inner { ${strings("b")} } } }
      augment /outer { ${strings("c")} } augment /outer/two { ${strings("d")} }`);
    const casesOf = (name) => schema.node(`/m:${name}`).cases.map((one) => `${one.choice.name}/${one.name}`);
    expect(["a", "b", "c", "d"].map(casesOf)).toEqual([
      ["outer/a"],
      ["outer/two", "inner/b"],
      ["outer/c"],
      ["outer/two"],
    ]);
  });

  test("a refine replaces settings and adds musts, for that use alone", () => {
    const schema = schemaOf(`
      grouping g { container i { leaf a { type int8; default 1; must ". > 0"; } leaf-list b { type int8; } ${strings("m")} } }
      container c { uses g {
        refine i { presence ""; } refine i/a { default 2; must ". < 9"; }
        refine i/b { min-elements 1; max-elements 3; } refine i/m { mandatory true; } } }
      container d { uses g { refine i { config false; } } }`);
    const factsOf = (top) => {
      const [i, a, b, m] = ["", "/a", "/b", "/m"].map((below) => schema.node(`/m:${top}/i${below}`));
      return [
        i.presence,
        defaultsOf(a),
        a.must.length,
        a.config,
        b.facts.minElements,
        b.facts.maxElements,
        m.mandatory,
      ];
    };
    expect(factsOf("c")).toEqual([true, [2], 2, true, 1, 3, true]);
    expect(factsOf("d")).toEqual([false, [1], 1, false, undefined, undefined, false]);
  });

  test("a NACM mark reaches every descendant", () => {
    const schema = schemaOf({
      "ietf-netconf-acm": "extension default-deny-write; extension default-deny-all;",
      m: `import ietf-netconf-acm { prefix nacm; } ${strings("open")}
          container c { nacm:default-deny-write; ${strings("a")} leaf b { nacm:default-deny-all; type string; } }`,
    });
    expect(["open", "c/a", "c/b"].map((path) => schema.node(`/m:${path}`).nacm)).toEqual([
      undefined,
      "deny-write",
      "deny-all",
    ]);
  });

  test("the table holds no prose", () => {
    const prose = 'description "PROSE"; reference "PROSE";';
    const schema = schemaOf(`contact "PROSE"; leaf a { ${prose} type string; must "." { error-message "PROSE"; } }`);
    expect(JSON.stringify(schema.table)).not.toContain("PROSE");
  });
});

describe("defaults", () => {
  const TYPES = `typedef t { type int8; default 5; } typedef u { type t; } identity i; identity j { base i; }`;
  test.each([
    ["from a typedef's typedef", "leaf a { type u; }", [5]],
    ["the leaf's own first", "leaf a { type u; default +07; }", [7]],
    ["none for a mandatory leaf", "leaf a { type u; mandatory true; }", []],
    ["several for a leaf-list", "leaf-list a { type u; default 1; default 2; }", [1, 2]],
    ["none for a leaf-list with a minimum", "leaf-list a { type u; min-elements 1; }", []],
    ["an identity by its module", "leaf a { type identityref { base i; } default pm:j; }", ["m:j"]],
    ["the first union member that fits", "leaf a { type union { type int8; type boolean; } default true; }", [true]],
  ])("%s", (_, leaf, values) => expect(defaultsOf(schemaOf(TYPES + leaf).node("/m:a"))).toEqual(values));

  test("none for a key", () => {
    expect(defaultsOf(schemaOf(`${TYPES} list l { key a; leaf a { type t; } }`).node("/m:l/a"))).toEqual([]);
  });
});

test.each([
  ["anydata a;", "anydata is not supported"],
  ["container c { anyxml a; }", "anyxml is not supported"],
  ["grouping g { anydata a; } uses g;", "anydata is not supported"],
  ["include sub;", "include is not supported"],
  ["deviation /c { deviate not-supported; }", "deviation is not supported"],
  ["leaf a { type instance-identifier; }", "the type instance-identifier is not supported"],
  ["extension e; container c { pm:e; }", "the extension m:e is not supported"],
  ['feature f; container c { if-feature "not f"; }', "a negated if-feature is not supported"],
  ['container c { must "." { error-app-tag x; } }', "error-app-tag is not supported"],
  ["container c { must \"re-match(., 'a')\"; }", "the function re-match() is not supported"],
  ['container c { must "following-sibling::a"; }', "the axis following-sibling is not supported"],
  ['container c { must "a//b"; }', '"//" is not supported'],
  ['container c { must "not(a, b)"; }', "not() has the wrong number of arguments"],
  ["container c { when \"derived-from(., 'none')\"; }", "derived-from() names no identity"],
  ['container c { when "x:a"; }', "the prefix of x:a is not imported"],
  ["leaf a { type string { pattern '\\i'; } }", "\\i is not supported in a pattern"],
  ["leaf a { type string { pattern '[a-z-[aeiou]]'; } }", "character class subtraction is not supported"],
  ["leaf a { type string { pattern '\\p{IsBasicLatin}'; } }", "is not supported in a pattern"],
  ["leaf a { type string { range 1; } }", "range is not supported"],
  ['leaf a { type uint8 { range "1..300"; } }', '"1..300" is not within what its type allows'],
  ["typedef t { type enumeration { enum x; } } leaf a { type t { enum y; } }", "t has no enum y"],
  ["leaf a { type uint8; default 300; }", "The default of /m:a does not fit its type"],
  ["leaf a { type nothing; }", "there is no typedef nothing"],
  ["leaf a;", "leaf a needs a type"],
  ["container c { if-feature f; }", "there is no feature f"],
  ["uses g;", "there is no grouping g"],
  ["grouping g { container c { uses g; } } uses g;", "the grouping g uses itself"],
  ["grouping g { container c; } uses g { refine d; }", "the target d does not exist"],
  ["augment /c { container d; }", "the target /c does not exist"],
  ["container c; container c;", "c is defined twice"],
  ["list l { key k; }", "the key k is no leaf of l"],
  ['leaf a { type leafref { path "../b"; } }', "../b leads to no leaf"],
])("the build stops at: %s", (body, message) => expect(() => schemaOf(body)).toThrow(message));

test("TypeScript types follow RFC 7951", () => {
  const schema =
    schemaOf(`list item { key id; leaf id { type uint32; } leaf big { type uint64; } leaf flag { type empty; }
    leaf-list mode { type enumeration { enum on; enum off; } } leaf needed { type boolean; mandatory true; } }`);
  expect(emitTypes(schema, "Root").replace(/\s+/g, " ")).toContain(
    'export type Item = { "id": number; "big"?: string; "flag"?: [null]; "mode"?: Array<"on" | "off">; "needed": boolean; }; ' +
      'export type Root = { "m:item"?: Item[]; };',
  );
});
