// Writes SQL in which every value is bound, and every table and column is named by the Drizzle schema.
import { getTableColumns, getTableName, type Table } from "drizzle-orm";

export interface Statement<Row = unknown> {
  sql: string;
  params: unknown[];
  /** Turns the rows that D1 returns into the statement's result. Without it, they are the result. */
  read?: (rows: never[]) => Row[];
}

const TEXT = Symbol("text");
const PARTS = Symbol("parts");

/** A piece of a statement. */
export interface Sql {
  readonly [TEXT]: readonly string[];
  readonly [PARTS]: readonly Part[];
}

/** Anything but a piece of SQL is bound as a parameter. */
export type Part = Sql | string | number | boolean | null;

export const sql = (text: readonly string[], ...parts: Part[]): Sql => ({ [TEXT]: text, [PARTS]: parts });

/** For text that is the program's own, never a user's. */
export const verbatim = (text: string): Sql => sql([text]);

export const join = (parts: Part[], separator = ", "): Sql =>
  sql(["", ...parts.map((_, index) => (index < parts.length - 1 ? separator : ""))], ...parts);

export function statement<Row = unknown>(text: readonly string[], ...parts: Part[]): Statement<Row> {
  const params: unknown[] = [];
  const render = (part: Part): string => {
    if (typeof part === "object" && part !== null) {
      let result = part[TEXT][0] ?? "";
      for (const [index, inner] of part[PARTS].entries()) result += render(inner) + part[TEXT][index + 1];
      return result;
    }
    // A text that is used twice is sent once.
    const known = typeof part === "string" ? params.indexOf(part) + 1 : 0;
    return `?${known || params.push(typeof part === "boolean" ? Number(part) : part)}`;
  };
  return { sql: render(sql(text, ...parts)), params };
}

/** Pairs statements with what their rows mean. */
export const readAs = <Row, Result>(
  statements: Statement<Row>[],
  meaning: (row: Row) => Result[],
): Statement<Result>[] =>
  statements.map(({ read = (rows) => rows, ...rest }) => ({ ...rest, read: (rows) => read(rows).flatMap(meaning) }));

/** What may follow FROM. Its members are its columns. */
export type Source<Column extends string> = Sql & Record<Column, Sql>;

export type ColumnOf<Schema extends Table> = keyof Schema["_"]["columns"] & string;

function sourceOf<Column extends string>(
  from: Sql,
  names: readonly Column[],
  column: (name: Column, index: number) => string,
): Source<Column> {
  const source: Record<string, Sql> = {};
  for (const [index, name] of names.entries()) source[name] = verbatim(column(name, index));
  return Object.assign(source, from) as Source<Column>;
}

export function table<Schema extends Table>(schema: Schema, alias?: string): Source<ColumnOf<Schema>> {
  const name = getTableName(schema);
  const names = Object.keys(getTableColumns(schema)) as ColumnOf<Schema>[];
  return sourceOf(verbatim(alias ? `${name} AS ${alias}` : name), names, (column) => `${alias ?? name}.${column}`);
}

export const columns = <Column extends string>(source: Source<Column>, names: readonly NoInfer<Column>[]): Sql =>
  join(names.map((name) => source[name]));

/** A column that is undefined here is left out. */
type Values<Column extends string> = Partial<Record<NoInfer<Column>, Part>>;

const given = (values: Values<string>): [string, Part][] =>
  Object.entries(values).filter((entry): entry is [string, Part] => entry[1] !== undefined);

/** INSERT INTO ... SELECT, with each column beside its value. A FROM may follow. */
export function insertInto<Column extends string>(
  target: Source<Column>,
  values: Values<Column>,
  verb = "INSERT",
): Sql {
  const [names, parts] = [given(values).map(([name]) => name), given(values).map(([, part]) => part)];
  return sql`${verbatim(verb)} INTO ${target} (${verbatim(names.join(", "))}) SELECT ${join(parts)}`;
}

/** The target is there for its type, by which the columns are checked. */
export const set = <Column extends string>(_target: Source<Column>, values: Values<Column>): Sql =>
  sql`SET ${join(given(values).map(([name, part]) => sql`${verbatim(name)} = ${part}`))}`;

/** A JSON array of arrays as a table. `json` gives the arguments of json_each. */
export const jsonRows = <Column extends string>(json: Part, names: readonly Column[], alias = "j"): Source<Column> =>
  sourceOf(sql`json_each(${json}) ${verbatim(alias)}`, names, (_, index) => `(${alias}.value->>${index})`);
