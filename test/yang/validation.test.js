import { describe, expect, test } from "vitest";
import { faultsIn, strings } from "./inline.js";

const NEEDED = "leaf a { type int8; mandatory true; }";
const ON = "leaf on { type boolean; }";
const GROUPING = `grouping g { ${NEEDED} }`;

// Each model has rows of members and the faults that RFC 7950 gives them.
describe.each([
  ["a mandatory leaf", NEEDED, [[{ a: 1 }], [{}, "missing-element a"], [{ a: "x" }, "invalid-value a"]]],
  ["a mandatory leaf in a non-presence container", `container i { ${NEEDED} }`, [[{}, "missing-element i/a"]]],
  [
    "a mandatory leaf in a presence container",
    `container i { presence ""; ${NEEDED} }`,
    [[{}], [{ i: {} }, "missing-element i/a"]],
  ],
  [
    "a mandatory leaf in a case",
    `choice x { case one { ${NEEDED} ${strings("b")} } ${strings("z")} }`,
    [[{}], [{ z: "" }], [{ b: "" }, "missing-element a"]],
  ],
  ["state", "leaf a { type int8; mandatory true; config false; }", [[{}], [{ a: 1 }, "invalid-value a"]]],
  [
    "a mandatory choice",
    `choice x { mandatory true; ${strings("a", "b")} }`,
    [[{ a: "" }], [{}, "missing-choice"], [{ a: "", b: "" }, "bad-element b"], [{ a: 1 }, "invalid-value a"]],
  ],
  [
    "a mandatory choice in a case",
    `choice x { case one { ${strings("a")} choice y { mandatory true; ${strings("b")} } } ${strings("z")} }`,
    [[{}], [{ b: "" }], [{ a: "" }, "missing-choice"], [{ b: "", z: "" }, "bad-element z"]],
  ],
  [
    "a when on a leaf",
    `${ON} leaf a { when "../on = 'true'"; type int8; mandatory true; }`,
    [[{}], [{ on: true, a: 1 }], [{ on: true }, "missing-element a"], [{ on: false, a: 1 }, "when-violation a"]],
  ],
  [
    "a when on a uses",
    `${ON} uses g { when "on = 'true'"; }`,
    [[{}], [{ on: true, a: 1 }], [{ a: 1 }, "when-violation a"]],
  ],
  [
    "a when on a choice",
    `${ON} choice x { when on; mandatory true; ${strings("a")} }`,
    [[{}], [{ on: true }, "missing-choice"], [{ a: "" }, "when-violation a"]],
  ],
  [
    "a when that reads a default",
    `leaf on { type boolean; default true; } leaf a { when "../on = 'true'"; type int8; }`,
    [[{ a: 1 }], [{ on: false, a: 1 }, "when-violation a"]],
  ],
  [
    "a when on an empty container",
    `${ON} container i { when "../on"; ${strings("a")} }`,
    [[{ i: {} }], [{ i: { a: "" } }, "when-violation i"]],
  ],
  [
    "a must on a default",
    'leaf low { type int8; default 5; must ". <= ../high"; } leaf high { type int8; default 9; }',
    [[{}], [{ high: 4 }, "must-violation low"], [{ high: 4, low: 4 }]],
  ],
  [
    "a must on a non-presence container",
    `container i { must "../on"; } ${ON}`,
    [[{ on: true }], [{}, "must-violation i"]],
  ],
  [
    "a must on each entry",
    'leaf-list a { type int8; must ". > 0"; }',
    [[{ a: [1, 0, -1] }, "must-violation a=0", "must-violation a=-1"]],
  ],
  [
    "counts",
    "leaf-list a { type int8; min-elements 1; max-elements 2; }",
    [
      [{ a: [1, 2] }],
      [{}, "too-few-elements a"],
      [{ a: [1, 2, 3] }, "too-many-elements a"],
      [{ a: [1, 1] }, "bad-element a"],
    ],
  ],
  [
    "keys",
    `list l { key "a b"; ${strings("a")} leaf b { type uint64; } }`,
    [
      [
        {
          l: [
            { a: "", b: "1" },
            { a: "", b: "2" },
          ],
        },
      ],
      [
        {
          l: [
            { a: "", b: "1" },
            { a: "", b: "01" },
          ],
        },
        "bad-element l",
      ],
      [{ l: [{ a: "" }] }, "missing-element l/b"],
    ],
  ],
  [
    "unique",
    `list l { key k; unique "a i/b"; ${strings("k", "a")} container i { leaf b { type int8; default 1; } } }`,
    [
      [{ l: [{ k: "1" }, { k: "2" }] }],
      [
        {
          l: [
            { k: "1", a: "" },
            { k: "2", a: "", i: { b: 2 } },
          ],
        },
      ],
      [
        {
          l: [
            { k: "1", a: "" },
            { k: "2", a: "", i: { b: 1 } },
          ],
        },
        "data-not-unique l=2",
      ],
    ],
  ],
  [
    "a leafref",
    `leaf-list t { type uint64; } leaf-list r { type leafref { path "../t"; } }`,
    [[{ t: ["1"], r: ["01"] }], [{ t: ["1"], r: ["1", "2"] }, "instance-required r=2"]],
  ],
  [
    "a leafref to a default",
    `leaf t { type int8; default 1; } leaf r { type leafref { path "/c/t"; } default 1; }`,
    [[{}], [{ t: 2 }, "instance-required r"]],
  ],
  [
    "a leafref in a union",
    `${strings("t")} leaf r { type union { type int8; type leafref { path "../t"; } } }`,
    [[{ r: 1 }], [{ t: "a", r: "a" }], [{ r: "a" }, "instance-required r"]],
  ],
  [
    "a leafref that needs no instance",
    `${strings("t")} leaf r { type leafref { path "../t"; require-instance false; } }`,
    [[{ r: "a" }]],
  ],
  [
    "a relative leafref in each entry",
    `list l { key k; ${strings("k", "t")} leaf r { type leafref { path "../t"; } } }`,
    [
      [
        {
          l: [
            { k: "1", t: "a", r: "a" },
            { k: "2", r: "a" },
          ],
        },
        "instance-required l=2/r",
      ],
    ],
  ],
  [
    "a leafref with a predicate",
    `list t { key k; ${strings("k", "v")} } list l { key k; ${strings("k")} leaf r { type leafref { path "/c/t[k = current()/../k]/v"; } } }`,
    [
      [
        {
          t: [{ k: "1", v: "a" }],
          l: [
            { k: "1", r: "a" },
            { k: "2", r: "a" },
          ],
        },
        "instance-required l=2/r",
      ],
    ],
  ],
])("%s", (_, body, rows) => {
  test.each(rows.map(([members, ...faults]) => [members, faults]))("%j has the faults %j", (members, faults) => {
    expect(faultsIn(body, members, GROUPING)).toEqual(faults);
  });
});

test("a when on an augment is evaluated at the target", () => {
  const augment = `augment /c { when "on = 'true'"; ${strings("a")} }`;
  expect(faultsIn(ON, { on: true, a: "" }, augment)).toEqual([]);
  expect(faultsIn(ON, { on: false, a: "" }, augment)).toEqual(["when-violation a"]);
});

test("a refused value hides the faults that follow from it, and no others", () => {
  const body = `list l { key k; ${strings("k")} ${ON} leaf a { when "../on"; type int8; }
    leaf t { type int8; mandatory true; } leaf r { type leafref { path "../t"; } } }`;
  const entries = [
    { k: "1", on: "x", a: 1, t: "x", r: 1 },
    { k: "10", a: 1, r: 1 },
  ];
  expect(faultsIn(body, { l: entries })).toEqual([
    "invalid-value l=1/on",
    "invalid-value l=1/t",
    "when-violation l=10/a",
    "instance-required l=10/r",
    "missing-element l=10/t",
  ]);
});
