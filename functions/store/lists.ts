// D1 binds at most 100 parameters, so a list goes to it as one JSON text, which the statement reads as a table.
import { jsonRows, type Source, type Sql, type Statement, sql, verbatim } from "./sql.ts";

/** A value that is JSON already. It joins the list as it is, which spares escaping and unescaping it. */
export class JsonText {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

function toJson<Row>(row: Row, names: readonly (keyof Row)[]): string {
  const values = names.map((name) => row[name]);
  if (!values.some((value) => value instanceof JsonText)) return JSON.stringify(values);
  return `[${values.map((value) => (value instanceof JsonText ? value.text : JSON.stringify(value ?? null))).join(",")}]`;
}

/** D1 takes 2,000,000 bytes in one bound string, and a character can take three. */
const CHUNK_CHARACTERS = 600_000;

/** Cuts a list into parts that are each small enough to bind. An empty list has none. */
export function chunks<Item>(items: readonly Item[], lengthOf: (item: Item) => number): Item[][] {
  const parts: Item[][] = [];
  let length = Infinity;
  for (const item of items) {
    if (length + lengthOf(item) > CHUNK_CHARACTERS) {
      parts.push([]);
      length = 0;
    }
    parts.at(-1)?.push(item);
    length += lengthOf(item) + 1;
  }
  return parts;
}

const toArray = (texts: string[]): string => `[${texts.join(",")}]`;

const BEYOND_LATIN_1 = /[^\0-\xff]/g;
const LONG_CHARACTERS = 20_000;
/** Escapes make a stored row longer, so a list that could hold one near D1's limit gets none. */
const MAX_ESCAPED_CHARACTERS = 900_000;

/** A string is sent with two bytes for each character if it, or any that it was made from, has one beyond Latin-1. */
function withOneByteCharacters(json: string): string {
  if (json.length < LONG_CHARACTERS) return json;
  const escaped = json.replace(BEYOND_LATIN_1, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const isShorter = escaped === json || escaped.length < Math.min(2 * json.length, MAX_ESCAPED_CHARACTERS);
  return isShorter ? new TextDecoder().decode(new TextEncoder().encode(escaped)) : json;
}

const chunksOfJson = (texts: string[]): string[] =>
  chunks(texts, ({ length }) => length).map((part) => withOneByteCharacters(toArray(part)));

/** For a list that is known to fit one bound string. */
export const listOf = <Row, Column extends keyof Row & string>(
  rows: readonly Row[],
  names: readonly Column[],
  alias?: string,
): Source<Column> => jsonRows(toArray(rows.map((row) => toJson(row, names))), names, alias);

/** The statements for a list of any length: those that `build` gives for each part of it. */
export const overRows = <Row, Column extends keyof Row & string, Result>(
  rows: readonly Row[],
  names: readonly Column[],
  build: (list: Source<Column>) => Statement<Result> | Statement<Result>[],
): Statement<Result>[] =>
  chunksOfJson(rows.map((row) => toJson(row, names))).flatMap((json) => build(jsonRows(json, names)));

/** The same for a list of texts. */
export const overValues = <Result>(
  values: readonly string[],
  build: (list: Source<"value">) => Statement<Result> | Statement<Result>[],
): Statement<Result>[] =>
  chunksOfJson(values.map((value) => JSON.stringify(value))).flatMap((json) =>
    build({ ...sql`json_each(${json}) j`, value: verbatim("j.value") }),
  );

/** For a short list. One value is compared as such, which lets an index give the order. */
export const isAmong = (column: Sql, values: readonly string[]): Sql =>
  values.length === 1
    ? sql`${column} = ${values[0] as string}`
    : sql`${column} IN (SELECT value FROM json_each(${JSON.stringify(values)}))`;

/** Numbers the rows of a list, so that an answer can say which one it is about. */
export const numbered = <Row>(rows: readonly Row[]): (Row & { index: number })[] =>
  rows.map((row, index) => ({ ...row, index }));
