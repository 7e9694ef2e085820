// The one way to D1. All statements run as batches, counted, with errors that hold no bound value.
import type { guard } from "../../schema/tables/tenancy.ts";
import { byteLength } from "../byte-length.ts";
import { classify, TooLarge, Violation } from "./errors.ts";
import { waitOut } from "./retry.ts";
import type { ColumnOf, Statement } from "./sql.ts";

export type { Statement };

/** What a request has cost so far. */
export interface Meter {
  trips: number;
  rowsRead: number;
  rowsWritten: number;
}

/** Marks a statement that reads all of a tenant or a table by design. The tests fail any other that does. */
export const SCANS = "/* scans */";

/** Asserts that `query` finds nothing. `stale` asks for a retry, `refused` for an explanation, `full` reports a quota. */
export const forbid = (kind: ColumnOf<typeof guard>, query: Statement): Statement<never> => ({
  sql: `INSERT INTO guard ("${kind}") SELECT 1 WHERE EXISTS (${query.sql})`,
  params: query.params,
});

export const forbidAll = (kind: ColumnOf<typeof guard>, queries: Statement[]): Statement<never>[] =>
  queries.map((query) => forbid(kind, query));

/** D1 carries 32 MiB in one call. The rest is room for what frames the statements. */
const MAX_CALL_BYTES = 31 * 2 ** 20;

/** One character beyond Latin-1 doubles its string. */
const serialisedBytes = (text: string): number => text.length * (/[^\0-\xff]/.test(text) ? 2 : 1);

const MAX_BOUND_BYTES = 2_000_000;

/** A list is cut to fit, but one item of it can be too long by itself. */
const isTooLongToBind = (param: unknown): boolean =>
  typeof param === "string" && param.length * 3 > MAX_BOUND_BYTES && byteLength(param) > MAX_BOUND_BYTES;

export function requireSendable(statements: Statement[]): void {
  let bytes = 0;
  for (const { sql, params } of statements) {
    if (params.some(isTooLongToBind)) throw new Violation("row_size");
    bytes += sql.length;
    for (const param of params) bytes += typeof param === "string" ? serialisedBytes(param) : 8;
  }
  if (bytes > MAX_CALL_BYTES) throw new TooLarge(`A batch of ${bytes} bytes.`);
}

/** A guard stores nothing. */
const isWrite = ({ sql }: Statement): boolean => !/^\s*(SELECT|WITH|INSERT INTO guard)\b/.test(sql);

/** One statement, or several whose rows belong together. */
type Group<Row = unknown> = Statement<Row> | readonly Statement<Row>[];

/** A list of groups, or groups by name. They run in the order in which they are written. */
export type Groups = readonly Group[] | Record<string, Group>;

export type Results<Of> = { -readonly [Key in keyof Of]: Of[Key] extends Group<infer Row> ? Row[] : never };

export class Database {
  readonly shard: number;
  private readonly d1: D1Database;
  private readonly meter: Meter;
  /** Statements that join every write of this request. */
  appendedToWrites: Statement[] = [];

  constructor(d1: D1Database, shard: number, meter: Meter) {
    this.d1 = d1;
    this.shard = shard;
    this.meter = meter;
  }

  /** One round trip, and one transaction. Each group's rows come back in its own place, or under its own name. */
  batch<const Of extends Groups>(groups: Of): Promise<Results<Of>> {
    return this.run(groups, []);
  }

  /** A batch that carries out what the client asked for. */
  write<const Of extends Groups>(groups: Of): Promise<Results<Of>> {
    return this.run(groups, this.appendedToWrites);
  }

  async all<Row>(group: Group<Row>): Promise<Row[]> {
    return (await this.batch([group]))[0] as Row[];
  }

  async first<Row>(statement: Statement<Row>): Promise<Row | undefined> {
    return (await this.all(statement))[0];
  }

  private async run<Of extends Groups>(groups: Of, appended: Statement[]): Promise<Results<Of>> {
    const lists = Object.values<Group>(groups).map((group) => [group].flat());
    const answers = (await this.send([...lists.flat(), ...appended])).values();
    const rowsOf = ({ read = (rows) => rows }: Statement): unknown[] => read(answers.next().value as never[]);
    const results = lists.map((list) => list.flatMap(rowsOf));
    const named = Object.keys(groups).map((name, index) => [name, results[index]]);
    return (Array.isArray(groups) ? results : Object.fromEntries(named)) as Results<Of>;
  }

  private async send(statements: Statement[]): Promise<unknown[][]> {
    if (statements.length === 0) return [];
    requireSendable(statements);
    for (let failures = 0; ; failures++) {
      try {
        return await this.call(statements);
      } catch (error) {
        // Only its caller can tell whether a write is safe to send again.
        if (statements.some(isWrite)) throw error;
        await waitOut(error, failures);
      }
    }
  }

  private async call(statements: Statement[]): Promise<unknown[][]> {
    this.meter.trips++;
    try {
      const results = await this.d1.batch(statements.map(({ sql, params }) => this.d1.prepare(sql).bind(...params)));
      for (const { meta } of results) {
        this.meter.rowsRead += meta.rows_read;
        this.meter.rowsWritten += meta.rows_written;
      }
      return results.map((result) => result.results);
    } catch (error) {
      throw classify(error);
    }
  }
}

/** One tenant's part of a database. */
export interface Store {
  db: Database;
  tenant: string;
}
