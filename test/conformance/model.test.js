import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { translatePattern } from "../../yang/compiler/patterns.ts";
import { all, first, parseStatements } from "../../yang/compiler/statements.ts";
import { defaultsOf } from "../../yang/engine/values.ts";
import { deviceSchema, networkSchema } from "../../yang/models.ts";
import { compileInLibyang, SHARED, schemaInLibyang } from "./libyang.js";

const YANG = join(import.meta.dirname, "../../yang");
const filesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

test("recompiling the published modules gives exactly yang/generated", () => {
  const output = mkdtempSync(join(tmpdir(), "wirebook-"));
  onTestFinished(() => rmSync(output, { recursive: true }));
  execFileSync(process.execPath, [join(YANG, "compiler/main.ts"), join(SHARED, "yang"), output]);
  expect(filesIn(output)).toEqual(filesIn(join(YANG, "generated")));
});

test.each(["wirebook-allocation", "wirebook-snooping"])("%s compiles in libyang without a warning", (name) => {
  expect(compileInLibyang(name)).toMatchObject({ valid: true, messages: [] });
});

// Both sides are boiled down to one line of facts for each data node.
const local = (name) => name.replace(/^[\w-]+:/, "");
const squeezed = (text) => text.replace(/\s+/g, "");
const argumentsOf = (statement, keyword) => all(statement, keyword).map(({ argument }) => argument);
const INTEGER = /^(u?)int(\d+)$/;

function theirType(type) {
  const base = type.argument;
  if (base === "union") return all(type, "type").flatMap(theirType);
  if (base === "leafref")
    return [[base, squeezed(first(type, "path").argument), argumentsOf(type, "require-instance")[0] === "true"]];
  const patterns = all(type, "pattern").map(translatePattern);
  const names = ["enum", "bit", "base"].flatMap((keyword) => argumentsOf(type, keyword));
  const [, unsigned, bits] = INTEGER.exec(base) ?? [];
  const size = 2n ** BigInt(bits ?? 0);
  const whole = bits ? (unsigned ? `0..${size - 1n}` : `${-size / 2n}..${size / 2n - 1n}`) : "";
  const bounds = squeezed(first(type, "range")?.argument ?? first(type, "length")?.argument ?? whole);
  const digits = argumentsOf(type, "fraction-digits").map(Number);
  return [[base, ...patterns, ...names.map(base === "identityref" ? local : String).sort(), bounds, ...digits]];
}

function ourType(type, schema) {
  const { base, patterns = [], names = [], bases = [] } = type;
  if (base === "union") return type.members.flatMap((member) => ourType(member, schema));
  if (base === "leafref") {
    const { text } = schema.table.expressions.find(({ parsed }) => parsed === type.path);
    return [[base, squeezed(text), type.requireInstance]];
  }
  const bounds = (type.range ?? type.length ?? []).map((ends) => [...new Set(ends)].join("..")).join("|");
  // libyang prints the bounds of a decimal64 scaled, and none where there is no restriction.
  if (base === "decimal64") return [[base, bounds.startsWith(`${-(2n ** 63n)}`) ? "" : bounds, type.fractionDigits]];
  return [[base, ...patterns.map(({ source }) => source), ...[...names, ...bases.map(local)].sort(), bounds]];
}

function theirNodes(parent, path = "", cases = [], when = []) {
  return parent.children.flatMap((node) => {
    const { keyword: kind, argument: name } = node;
    const setting = (keyword) => first(node, keyword)?.argument;
    const conditions = [...when, ...argumentsOf(node, "when").map(squeezed)];
    if (kind === "choice") return theirNodes(node, path, cases, conditions);
    if (kind === "case") {
      const [isDefault, isMandatory] = [
        argumentsOf(parent, "default")[0] === name,
        argumentsOf(parent, "mandatory")[0] === "true",
      ];
      return theirNodes(node, path, [...cases, [parent.argument, name, isDefault, isMandatory]], conditions);
    }
    if (!["container", "list", "leaf", "leaf-list"].includes(kind)) return [];
    const facts = {
      path: `${path}/${name}`,
      kind,
      config: setting("config") === "true",
      mandatory: kind === "leaf" && setting("mandatory") === "true",
      presence: setting("presence") !== undefined,
      userOrdered: setting("config") === "true" && setting("ordered-by") === "user",
      keys: squeezed(setting("key") ?? ""),
      elements: [Number(setting("min-elements") ?? 0), Number(setting("max-elements") ?? 2 ** 32 - 1)],
      defaults: argumentsOf(node, "default"),
      type: all(node, "type").flatMap(theirType),
      cases,
      when: conditions.sort(),
      must: argumentsOf(node, "must").map(squeezed),
      isMarked: node.children.some(({ keyword }) => keyword.startsWith("ietf-netconf-acm:")),
    };
    return [facts, ...theirNodes(node, facts.path)];
  });
}

function ourNodes(node, path = "") {
  const facts = {
    path: `${path}/${node.name}`,
    kind: node.kind,
    config: node.config,
    mandatory: node.mandatory,
    presence: node.presence,
    userOrdered: node.config && node.userOrdered,
    keys: node.keys.map(({ name }) => name).join(""),
    elements: [node.facts.minElements ?? 0, node.facts.maxElements ?? 2 ** 32 - 1],
    defaults: defaultsOf(node).map(String),
    type: node.type ? ourType(node.type, node.schema) : [],
    cases: node.cases.map(({ name, choice }) => [choice.name, name, choice.defaultCase === name, choice.mandatory]),
    when: node.when.map(({ text }) => squeezed(text)).sort(),
    must: node.must.map(({ text }) => squeezed(text)),
    isMarked: node.nacm !== undefined,
  };
  return [facts, ...[...node.children.values()].flatMap((child) => ourNodes(child, facts.path))];
}

test.each([
  ["network", networkSchema],
  ["device", deviceSchema],
])("every node of the %s table has the facts that libyang compiles", (set, schema) => {
  const modules = schemaInLibyang(set).map((text) => parseStatements(text, "libyang's printout"));
  const tops = [...schema.root.children.values()].filter(({ module }) =>
    modules.some(({ argument }) => argument === module),
  );
  const ours = new Set(tops.flatMap((top) => ourNodes(top)).map((facts) => JSON.stringify(facts)));
  const theirs = new Set(modules.flatMap((module) => theirNodes(module)).map((facts) => JSON.stringify(facts)));
  expect(theirs.size).toBeGreaterThan(500);
  expect([...ours.difference(theirs)].sort()).toEqual([...theirs.difference(ours)].sort());
});
