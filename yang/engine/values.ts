// Each type's one parser: a raw scalar in, its canonical value or undefined out.
import { CANONICAL_FORMS } from "./canonical.ts";
import type { Scalar } from "./data.ts";
import type { Intervals } from "./facts.ts";
import { RawNumber, RawText } from "./raw.ts";
import { type Leafref, type LeafType, memoize, type Schema, type SchemaNode } from "./schema.ts";

type Parser = (raw: unknown, leaf: SchemaNode) => Scalar | undefined;
type TypeOf<Base> = LeafType & { base: Base };

/** Longer text is never run through a pattern, whose cost can grow faster than the text. */
const MAX_PATTERNED_LENGTH = 8192;

/** What RFC 7950, 9.4 keeps out of strings. */
export const ILLEGAL_CHARACTER = /[^\t\n\r\x20-\u{10FFFF}]|[\p{Surrogate}\p{Noncharacter_Code_Point}]/u;
const BEYOND_ASCII = /[^\x20-\x7e]/;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

/** The text of a value that JSON encodes as a string. */
const stringOf = (raw: unknown): string | undefined =>
  typeof raw === "string" ? raw : raw instanceof RawText ? raw.text : undefined;

function within(intervals: Intervals): (value: number | bigint) => boolean {
  const exact = (bound: string): number | bigint =>
    Number.isSafeInteger(Number(bound)) ? Number(bound) : BigInt(bound);
  const bounds = intervals.map(([low, high]) => [exact(low), exact(high)] as const);
  return (value) => bounds.some(([low, high]) => value >= low && value <= high);
}

const integerOf = (text = ""): bigint | undefined =>
  /^[+-]?\d{1,40}$/.test(text.trim()) ? BigInt(text.trim()) : undefined;

function smallInteger(range: Intervals): Parser {
  const fits = within(range);
  return (raw) => {
    if (typeof raw === "number") return Number.isInteger(raw) && fits(raw) ? raw + 0 : undefined;
    // An exponent may make an integer, as in 1.5e3, but 1500.0 is none (RFC 7950, 9.2.1).
    const isWhole = raw instanceof RawNumber && !/\.\d+$/.test(raw.text);
    const value = integerOf(isWhole ? raw.decimal : raw instanceof RawText ? raw.text : "");
    return value !== undefined && fits(value) ? Number(value) : undefined;
  };
}

function largeInteger(range: Intervals): Parser {
  const fits = within(range);
  return (raw) => {
    const value = integerOf(stringOf(raw));
    return value !== undefined && fits(value) ? String(value) : undefined;
  };
}

export function formatDecimal(scaled: bigint, fractionDigits: number): string {
  const digits = String(scaled < 0 ? -scaled : scaled).padStart(fractionDigits + 1, "0");
  const fraction = digits.slice(-fractionDigits).replace(/0+$/, "") || "0";
  return `${scaled < 0 ? "-" : ""}${digits.slice(0, -fractionDigits)}.${fraction}`;
}

function decimal({ range, fractionDigits }: TypeOf<"decimal64">): Parser {
  const fits = within(range);
  return (raw) => {
    const [, whole, fraction = ""] = /^([+-]?\d{1,40})(?:\.(\d{1,40}))?$/.exec(stringOf(raw)?.trim() ?? "") ?? [];
    if (!whole || /[1-9]/.test(fraction.slice(fractionDigits))) return undefined;
    const scaled = BigInt(whole + fraction.slice(0, fractionDigits).padEnd(fractionDigits, "0"));
    return fits(scaled) ? formatDecimal(scaled, fractionDigits) : undefined;
  };
}

function string({ length, patterns = [], typedefs = [] }: TypeOf<"string">): Parser {
  const fits = length && within(length);
  const tests = patterns.map(({ source, invert }) => ({ pattern: new RegExp(source, "u"), wanted: !invert }));
  const canonical = typedefs.map((name) => CANONICAL_FORMS[name]).find(Boolean);
  return (raw) => {
    const text = stringOf(raw);
    if (text === undefined) return undefined;
    const plain = !BEYOND_ASCII.test(text);
    if (!plain && ILLEGAL_CHARACTER.test(text)) return undefined;
    if (fits && !fits(plain ? text.length : text.replace(/[\udc00-\udfff]/g, "").length)) return undefined;
    for (const { pattern, wanted } of tests) {
      if (text.length > MAX_PATTERNED_LENGTH || pattern.test(text) !== wanted) return undefined;
    }
    try {
      return canonical ? canonical(text) : text;
    } catch {
      return undefined;
    }
  };
}

function binary({ length }: TypeOf<"binary">): Parser {
  const fits = length && within(length);
  return (raw) => {
    const text = stringOf(raw);
    if (text === undefined || text.length % 4 !== 0 || !BASE64.test(text)) return undefined;
    const octets = atob(text);
    return !fits || fits(octets.length) ? btoa(octets) : undefined;
  };
}

function bits(names: string[]): Parser {
  return (raw) => {
    const set = stringOf(raw)?.split(/\s+/).filter(Boolean);
    const known = names.filter((name) => set?.includes(name));
    return known.length === set?.length ? known.join(" ") : undefined;
  };
}

function identityref({ bases }: TypeOf<"identityref">): Parser {
  const allowed = memoize((schema: Schema) => new Set(schema.identitiesOf(bases)));
  return (raw, leaf) => {
    if (typeof raw === "string" && allowed(leaf.schema).has(raw)) return raw;
    const text = raw instanceof RawText ? raw.text.trim() : stringOf(raw);
    if (text === undefined) return undefined;
    const colon = text.indexOf(":");
    const prefix = text.slice(0, Math.max(colon, 0));
    const module = raw instanceof RawText && raw.moduleOf ? raw.moduleOf(prefix) : colon < 0 ? leaf.module : prefix;
    const identity = `${module}:${text.slice(colon + 1)}`;
    return allowed(leaf.schema).has(identity) ? identity : undefined;
  };
}

function union(members: LeafType[]): Parser {
  const parsers = members.map(parserOf);
  return (raw, leaf) => {
    for (const parse of parsers) {
      const value = parse(raw, leaf);
      if (value !== undefined) return value;
    }
    return undefined;
  };
}

const boolean: Parser = (raw) => {
  if (raw instanceof RawText) return raw.text === "true" ? true : raw.text === "false" ? false : undefined;
  return typeof raw === "boolean" ? raw : undefined;
};

const empty: Parser = (raw) =>
  (Array.isArray(raw) && raw.length === 1 && raw[0] === null) || (raw instanceof RawText && raw.text.trim() === "")
    ? [null]
    : undefined;

export const parserOf: (type: LeafType) => Parser = memoize((type: LeafType): Parser => {
  switch (type.base) {
    case "string":
      return string(type);
    case "boolean":
      return boolean;
    case "empty":
      return empty;
    case "binary":
      return binary(type);
    case "bits":
      return bits(type.names);
    case "enumeration":
      return (raw) => type.names.find((name) => name === stringOf(raw));
    case "identityref":
      return identityref(type);
    case "union":
      return union(type.members);
    case "leafref":
      return parserOf(type.target);
    case "decimal64":
      return decimal(type);
    case "int64":
    case "uint64":
      return largeInteger(type.range);
    default:
      return smallInteger(type.range);
  }
});

export const parseValue = (leaf: SchemaNode, raw: unknown): Scalar | undefined =>
  leaf.type && parserOf(leaf.type)(raw, leaf);

/** The types that a value can have, through unions and leafrefs. */
export function baseTypes(type: LeafType): Exclude<LeafType, { base: "union" | "leafref" }>[] {
  if (type.base === "union") return type.members.flatMap(baseTypes);
  return type.base === "leafref" ? baseTypes(type.target) : [type];
}

/** The leafref that gives this value its meaning, if one does. */
export function leafrefOf(
  leaf: SchemaNode,
  value: Scalar,
  type: LeafType | undefined = leaf.type,
): Leafref | undefined {
  if (type?.base !== "union") return type?.base === "leafref" ? type : undefined;
  const member = type.members.find((candidate) => parserOf(candidate)(value, leaf) !== undefined);
  return member && leafrefOf(leaf, value, member);
}

export const isIdentity = (leaf: SchemaNode, value: Scalar): boolean =>
  leaf.type !== undefined &&
  baseTypes(leaf.type).find((type) => parserOf(type)(value, leaf) !== undefined)?.base === "identityref";

export const defaultsOf = memoize((leaf: SchemaNode): Scalar[] =>
  (leaf.facts.defaults ?? []).map((text) => {
    const value = parseValue(leaf, new RawText(text));
    if (value === undefined) throw new Error(`The default of ${leaf.schemaPath} does not fit its type.`);
    return value;
  }),
);
