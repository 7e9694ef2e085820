// JSON text to raw values, with no number rounded and no duplicate member lost.
import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import { FaultError, MAX_DEPTH, quote } from "./data.ts";
import { RawNumber } from "./raw.ts";
import { lineAndColumn, malformed } from "./text.ts";

/** Parsed, a value costs many times its text, so the byte limit alone would not bound memory. */
export const MAX_VALUES = 600_000;

export interface JsonLimits {
  depth: number;
  values: number;
}

export const BODY_LIMITS: JsonLimits = { depth: MAX_DEPTH, values: MAX_VALUES };

const PROBLEMS: Record<string, string> = {
  InvalidSymbol: "this is no JSON value; strings and names take double quotes",
  InvalidNumberFormat: "the number is malformed",
  PropertyNameExpected: "a member name in double quotes is expected; a comma may be left over",
  ValueExpected: "a value is expected; a comma may be left over",
  ColonExpected: 'a ":" is expected',
  CommaExpected: 'a "," is expected',
  CloseBraceExpected: 'a "}" is expected',
  CloseBracketExpected: 'a "]" is expected',
  EndOfFileExpected: "text follows the end of the document",
  InvalidCommentToken: "JSON has no comments",
  UnexpectedEndOfString: "the string is not closed on its line",
  InvalidCharacter: "a control character in a string must be escaped",
  InvalidEscapeCharacter: String.raw`the escape is unknown; write a backslash as \\`,
};

export const tooDeep = (limit = MAX_DEPTH): FaultError =>
  new FaultError({
    path: "",
    tag: "too-big",
    message: `The body is nested deeper than the limit of ${limit} levels.`,
  });

export const tooMany = (limit = MAX_VALUES): FaultError =>
  new FaultError({
    path: "",
    tag: "too-big",
    message: `The body holds more than the limit of ${limit} values. Send it in pages.`,
  });

function endOfString(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === 0x5c) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

/** Bounds the depth, counts members and values, and tells whether every number is a small plain integer. */
function survey(text: string, maxDepth: number): { members: number; values: number; exact: boolean } {
  let [members, values, depth, digits, exact] = [0, 0, 0, 0, true];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x30 && code <= 0x39) {
      if (++digits > 15) exact = false;
      continue;
    }
    if (digits > 0 && (code === 0x2e || (code | 0x20) === 0x65)) exact = false;
    digits = 0;
    if (code === 0x22) at = endOfString(text, at);
    else if (code === 0x3a) members++;
    else if (code === 0x2c) values++;
    else if (code === 0x7d || code === 0x5d) depth--;
    else if (code === 0x7b || code === 0x5b) {
      values++;
      if (++depth > maxDepth) throw tooDeep(maxDepth);
    }
  }
  return { members, values, exact };
}

/** As the limit on a body counts them. */
export const countValues = (text: string): number => survey(text, Infinity).values;

function countMembers(value: unknown): number {
  let count = 0;
  if (Array.isArray(value)) for (const item of value) count += countMembers(item);
  else if (typeof value === "object")
    for (const name in value) count += 1 + countMembers((value as Record<string, unknown>)[name]);
  return count;
}

function parseExactly(text: string, maxDepth: number): unknown {
  const top: unknown[] = [];
  const open: object[] = [top];
  let name = "";
  const add = (value: unknown): void => {
    const parent = open.at(-1);
    if (Array.isArray(parent)) parent.push(value);
    // Plain assignment would take a member named __proto__ for the prototype.
    else Object.defineProperty(parent, name, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (value: object): void => {
    add(value);
    if (open.push(value) > maxDepth + 1) throw tooDeep(maxDepth);
  };
  const fail = (offset: number, problem: string): never => {
    throw malformed(`The JSON is broken at ${lineAndColumn(text, offset)}: ${problem}.`);
  };
  visit(
    text,
    {
      onObjectBegin: () => begin({}),
      onArrayBegin: () => begin([]),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (member, offset) => {
        if (Object.hasOwn(open.at(-1) ?? {}, member))
          fail(offset, `the member ${quote(member)} is a duplicate; keep one`);
        name = member;
      },
      onLiteralValue: (value, offset, length) => {
        const written = typeof value === "number" ? text.slice(offset, offset + length) : "0";
        add(/^-?\d{1,15}$/.test(written) ? value : new RawNumber(written));
      },
      onError: (code: ParseErrorCode, offset) =>
        fail(offset, PROBLEMS[printParseErrorCode(code)] ?? "the text is not JSON"),
    },
    { disallowComments: true },
  );
  return top[0];
}

export function parseJson(text: string, limits = BODY_LIMITS): unknown {
  const { members, values, exact } = survey(text, limits.depth);
  if (values > limits.values) throw tooMany(limits.values);
  if (exact) {
    // JSON.parse is several times faster, and right unless a duplicate member made it drop one.
    try {
      const value: unknown = JSON.parse(text);
      if (countMembers(value) === members) return value;
    } catch {
      // The exact parser says where and why.
    }
  }
  return parseExactly(text, limits.depth);
}
