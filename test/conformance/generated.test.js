// Generated documents, valid and broken, judged by the engine and by libyang. docs/models.md explains the differences.
import { beforeAll, expect, test } from "vitest";
import { judge } from "../../functions/operations/judge.ts";
import { FaultError, isMultiple } from "../../yang/engine/data.ts";
import { Input } from "../../yang/engine/input.ts";
import { baseTypes } from "../../yang/engine/values.ts";
import { childInstances } from "../../yang/engine/xpath.ts";
import { seeded } from "../support/random.js";
import { generateCases } from "./generator/cases.js";
import { configChildren, ROOT, rootOf, UNSETTABLE, unsetBy } from "./generator/documents.js";
import { comparable, libyangEach } from "./libyang.js";

const written = ({ value }) => JSON.stringify(value) ?? "";
const derivesFrom = ({ type }, pattern) =>
  type !== undefined && baseTypes(type).some(({ typedefs = [] }) => typedefs.some((name) => pattern.test(name)));

/** Where the verdicts may differ, each with the verdict that the RFCs give. */
const OTHER_VERDICTS = {
  "an empty non-presence container is absent (RFC 7950, 7.5.1)": [
    true,
    ({ kind, node }) => kind === "empty" && !node.presence,
  ],
  "a needless module name (RFC 7951, 4)": [false, ({ kind, node }) => kind === "name" && node.member === node.name],
  "a noncharacter (RFC 7950, 9.4)": [false, (one) => /\p{Noncharacter_Code_Point}/u.test(written(one))],
  "no number (RFC 7950, 9.2.1 and 9.3.1)": [false, (one) => /^\[?("0x10"|"\+"|"-"|-?0\.0)\]?$/.test(written(one))],
  "an identity after a bare colon (RFC 7951, 6.8)": [false, (one) => /^\[?":[a-z]/.test(written(one))],
  "an exponent that libyang misreads": [true, (one) => /^\[?0\.1e1\]?$/.test(written(one))],
};

/** Where libyang 2.1 prints something other than the canonical form. */
const OTHER_FORMS = {
  "hexadecimal is lower case (RFC 6991)": (one) =>
    derivesFrom(one.node, /:(hex-string|mac-address|phys-address)$/) && /[A-F]/.test(written(one)),
  "a leading zero is not octal (RFC 7950, 9.2.1)": (one) => /^\[?"010"/.test(written(one)),
  "base64 has no stray bits (RFC 4648, 3.5)": ({ value }) => value === "QR==",
};

function ourVerdict(text) {
  const input = new Input({ strict: true });
  try {
    const tree = input.datastore(ROOT, input.parse(new TextEncoder().encode(text), "json"));
    return { tree, errors: judge(tree, input, 64500).errors.filter(({ layer }) => layer === "yang") };
  } catch (error) {
    if (error instanceof FaultError) return { errors: [error.fault] };
    throw error;
  }
}

const describeCase = (one) =>
  `${one.kind} ${one.node.schemaPath} ${written(one).slice(0, 80)}: ${one.ours.errors[0]?.message ?? one.theirs.errors[0]}`;

let cases;
beforeAll(() => {
  const generated = generateCases(seeded(Number(process.env.SEED ?? 1)));
  const verdicts = libyangEach(generated.map(({ text }) => text));
  cases = generated.map((one, index) => ({ ...one, theirs: verdicts[index], ours: ourVerdict(one.text) }));
}, 900_000);

test("documents that libyang accepts set every configurable leaf", () => {
  const valid = cases.filter(({ kind, theirs }) => kind === "valid" && theirs.valid);
  expect(unsetBy(valid.map(({ text }) => JSON.parse(text)))).toEqual(UNSETTABLE);
});

test.each([
  "When condition",
  "Mandatory node",
  "Mandatory choice",
  "Data for both cases",
  "Duplicate instance",
  "missing its key",
  "Invalid leafref value",
  "current()",
  "Invalid union value",
  "not derived from",
  "Unsatisfied range",
  "Unsatisfied length",
  "Unsatisfied pattern",
  "state node",
])("both refuse documents of which libyang says: %s", (phrase) => {
  const refused = cases.filter(({ theirs, ours }) => theirs.errors[0]?.includes(phrase) && ours.errors.length > 0);
  expect(refused.length).toBeGreaterThan(0);
});

// libyang words these with the module's own error-message.
test("both refuse documents that break a must", () => {
  const broken = cases.filter(({ ours }) => ours.errors[0]?.message.includes("so that this holds"));
  expect(new Set(broken.map(({ theirs }) => theirs.valid))).toEqual(new Set([false]));
});

test("the verdicts agree", () => {
  const judged = cases.filter(({ theirs }) => theirs.valid !== undefined);
  expect(judged.length / cases.length).toBeGreaterThan(0.99);
  const isKnown = (one) =>
    Object.values(OTHER_VERDICTS).some(([valid, fits]) => valid !== one.theirs.valid && fits(one));
  const disputed = judged.filter(({ ours, theirs }) => (ours.errors.length === 0) !== theirs.valid);
  expect(disputed.filter((one) => !isKnown(one)).map(describeCase)).toEqual([]);
});

test("the canonical forms agree", () => {
  const textOf = (document) => JSON.stringify(comparable(document));
  const differing = cases
    .filter(({ ours, theirs }) => theirs.valid && ours.errors.length === 0)
    .filter((one) => !Object.values(OTHER_FORMS).some((fits) => fits(one)))
    .filter(({ ours, theirs }) => textOf(ours.tree) !== textOf(JSON.parse(theirs.output)));
  expect(differing.map(describeCase)).toEqual([]);
});

/** All that XPath sees below a place, without the containers that are left empty. */
function accessible(place) {
  const members = configChildren(place.node).flatMap((node) => {
    const values = childInstances(place, node).map((child) => (node.type ? child.value : accessible(child)));
    return values.length > 0 ? [[node.member, isMultiple(node) ? values : values[0]]] : [];
  });
  return Object.fromEntries(members);
}

function withoutEmpties(value) {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withoutEmpties);
  const members = Object.entries(value).map(([member, inner]) => [member, withoutEmpties(inner)]);
  return Object.fromEntries(members.filter(([, inner]) => JSON.stringify(inner) !== "{}"));
}

test("the defaults in use agree", () => {
  const valid = cases.filter(({ kind }) => kind === "valid");
  const printouts = libyangEach(
    valid.map(({ text }) => text),
    { defaults: true },
  );
  for (const [index, { node, ours }] of valid.entries()) {
    const [seen, printed] = [accessible(rootOf(ours.tree)), JSON.parse(printouts[index].output)];
    expect(comparable(withoutEmpties(seen)), node.schemaPath).toEqual(comparable(withoutEmpties(printed)));
  }
});
