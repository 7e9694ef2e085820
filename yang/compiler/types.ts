// A `type` statement to its facts, with the restrictions of every typedef on the way applied.
import type { IntegerBase, Intervals, TypeFacts } from "../engine/facts.ts";
import type { Modules } from "./modules.ts";
import { translatePattern } from "./patterns.ts";
import { all, allowOnly, CompileError, first, required, type Statement } from "./statements.ts";

export interface TypeContext {
  modules: Modules;
  intern(type: TypeFacts): number;
  /** The index of a leafref's parsed path, and that of its target's type. */
  leafref(path: Statement): { path: number; target: number };
}

const INTEGER = /^(u?)int(8|16|32|64)$/;
const OTHER_BUILT_IN =
  "decimal64 string binary boolean empty enumeration bits identityref union leafref instance-identifier".split(" ");
const LONGEST: Intervals = [["0", String(2n ** 64n - 1n)]];

const isBuiltIn = (name: string): boolean => INTEGER.test(name) || OTHER_BUILT_IN.includes(name);

function integerRange(name: string): Intervals {
  const [, unsigned, bits] = INTEGER.exec(name) ?? [];
  const size = 2n ** BigInt(bits ?? 0);
  const lowest = unsigned ? 0n : -size / 2n;
  return [[String(lowest), String(lowest + size - 1n)]];
}

function restrict(parent: Intervals, restriction: Statement | undefined, fractionDigits = 0): Intervals {
  if (!restriction) return parent;
  allowOnly(restriction, []);
  const bound = (text = ""): string => {
    if (text === "min") return parent[0]?.[0] ?? "";
    if (text === "max") return parent.at(-1)?.[1] ?? "";
    const [, whole, fraction = ""] = /^(-?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
    if (!whole || fraction.length > fractionDigits) throw new CompileError(restriction, `"${text}" is no bound`);
    return String(BigInt(whole + fraction.padEnd(fractionDigits, "0")));
  };
  return restriction.argument.split("|").map((part) => {
    const ends = part.split("..").map((end) => end.trim());
    const [low, high] = [bound(ends[0]), bound(ends.at(-1))];
    const isInside = ([from, to]: [string, string]): boolean =>
      BigInt(from) <= BigInt(low) && BigInt(high) <= BigInt(to);
    if (BigInt(low) > BigInt(high) || !parent.some(isInside))
      throw new CompileError(restriction, `"${part.trim()}" is not within what its type allows`);
    return [low, high];
  });
}

function names(type: Statement, keyword: "enum" | "bit", modules: Modules): string[] {
  const members = all(type, keyword);
  for (const member of members) {
    allowOnly(member, ["value", "position", "if-feature"]);
    modules.checkFeatures(member);
  }
  if (keyword === "enum") return members.map((member) => member.argument);
  let highest = -1;
  const bits = members.map((bit) => {
    const position = Number(first(bit, "position")?.argument ?? highest + 1);
    highest = Math.max(highest, position);
    return { name: bit.argument, position };
  });
  return bits.sort((a, b) => a.position - b.position).map((bit) => bit.name);
}

function builtIn(type: Statement, context: TypeContext): TypeFacts {
  const { modules } = context;
  const base = type.argument;
  switch (base) {
    case "string":
    case "binary":
    case "boolean":
    case "empty":
      return { base };
    case "enumeration":
    case "bits":
      return { base, names: [] };
    case "decimal64":
      return { base, range: integerRange("int64"), fractionDigits: Number(required(type, "fraction-digits").argument) };
    case "identityref":
      return {
        base,
        bases: all(type, "base").map((at) => modules.nameOf(modules.definition("identity", at.argument, at))),
      };
    case "union":
      return { base, members: all(type, "type").map((member) => context.intern(resolveType(member, context))) };
    case "leafref":
      return { base, requireInstance: true, ...context.leafref(required(type, "path")) };
    default:
      if (!INTEGER.test(base)) throw new CompileError(type, `the type ${base} is not supported`);
      return { base: base as IntegerBase, range: integerRange(base) };
  }
}

function restricted(facts: TypeFacts, type: Statement, modules: Modules): TypeFacts {
  const allow = (...keywords: string[]): void => allowOnly(type, keywords);
  switch (facts.base) {
    case "string":
    case "binary": {
      allow("length", ...(facts.base === "string" ? ["pattern"] : []));
      const length = first(type, "length") ? restrict(facts.length ?? LONGEST, first(type, "length")) : facts.length;
      if (facts.base === "binary") return { ...facts, length };
      const added = all(type, "pattern").map((pattern) => {
        allowOnly(pattern, ["modifier"]);
        return { source: translatePattern(pattern), ...(first(pattern, "modifier") && { invert: true as const }) };
      });
      return { ...facts, length, patterns: added.length > 0 ? [...(facts.patterns ?? []), ...added] : facts.patterns };
    }
    case "enumeration":
    case "bits": {
      const keyword = facts.base === "bits" ? "bit" : "enum";
      allow(keyword);
      const listed = names(type, keyword, modules);
      if (isBuiltIn(type.argument)) return { ...facts, names: listed };
      const stranger = listed.find((name) => !facts.names.includes(name));
      if (stranger) throw new CompileError(type, `${type.argument} has no ${keyword} ${stranger}`);
      // A subset keeps the positions of the type that it restricts.
      return listed.length > 0 ? { ...facts, names: facts.names.filter((name) => listed.includes(name)) } : facts;
    }
    case "leafref": {
      allow("path", "require-instance");
      const setting = first(type, "require-instance");
      return setting ? { ...facts, requireInstance: setting.argument === "true" } : facts;
    }
    case "decimal64":
      allow("range", "fraction-digits");
      return { ...facts, range: restrict(facts.range, first(type, "range"), facts.fractionDigits) };
    default:
      if ("range" in facts) {
        allow("range");
        return { ...facts, range: restrict(facts.range, first(type, "range")) };
      }
      allow(...({ identityref: ["base"], union: ["type"] }[type.argument] ?? []));
      return facts;
  }
}

export function resolveType(type: Statement, context: TypeContext): TypeFacts {
  if (isBuiltIn(type.argument)) return restricted(builtIn(type, context), type, context.modules);
  const typedef = context.modules.definition("typedef", type.argument, type);
  allowOnly(typedef, ["type", "default"]);
  const parent = resolveType(required(typedef, "type"), context);
  const typedefs = [context.modules.nameOf(typedef), ...(parent.typedefs ?? [])];
  return restricted({ ...parent, typedefs }, type, context.modules);
}

/** The `default` of the nearest typedef that has one. */
export function typeDefault(type: Statement, modules: Modules): Statement | undefined {
  if (isBuiltIn(type.argument)) return undefined;
  const typedef = modules.definition("typedef", type.argument, type);
  return first(typedef, "default") ?? typeDefault(required(typedef, "type"), modules);
}
