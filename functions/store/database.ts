// The one way to D1. Drizzle builds statements; they all run as batches, counted, with errors that hold no bound value.
import { drizzle } from "drizzle-orm/d1";

export interface Statement<Row = unknown> {
  sql: string;
  params: unknown[];
  /** Carries the row type only. */
  row?: Row;
}

/** What a request has cost so far. */
export interface Meter {
  trips: number;
  rowsRead: number;
  rowsWritten: number;
}

/** Builds statements and never runs them: drizzle's own batches mishandle raw SQL and its errors hold bound values. */
export const orm = drizzle(undefined as unknown as D1Database);

export const raw = <Row = unknown>(sql: string, ...params: unknown[]): Statement<Row> => ({ sql, params });

export const built = <Row>(query: PromiseLike<Row[]> & { toSQL(): Statement }): Statement<Row> =>
  query.toSQL() as Statement<Row>;

/** Marks a statement that reads all of a tenant or a table by design. The tests fail any other that does. */
export const SCANS = "/* scans */";

/** A constraint stopped the batch, so none of it was written. */
export class Violation extends Error {
  readonly constraint: string;

  constructor(constraint: string) {
    super(`The constraint ${constraint} stopped a batch.`);
    this.constraint = constraint;
  }
}

/** D1 failed in some other way. A write may or may not have been committed. */
export class Outage extends Error {}

export const violates = (error: unknown, constraint: string): boolean =>
  error instanceof Violation && error.constraint === constraint;

/** Asserts that `query` finds nothing. `stale` asks for a retry, `refused` for an explanation, `full` reports a quota. */
export const forbid = (kind: "stale" | "refused" | "full", query: Statement): Statement => ({
  sql: `INSERT INTO guard ("${kind}") SELECT 1 WHERE EXISTS (${query.sql})`,
  params: query.params,
});

/** D1 takes 2,000,000 bytes in one bound string, and a character can take three. */
const CHUNK_CHARACTERS = 600_000;

/** A list as JSON arrays, each small enough to bind. An empty list gives none. */
export function chunks(items: unknown[]): string[] {
  const parts: string[][] = [];
  let size = Infinity;
  for (const item of items) {
    const json = typeof item === "string" && item.startsWith("[") ? item : JSON.stringify(item);
    if (size + json.length > CHUNK_CHARACTERS) {
      parts.push([]);
      size = 0;
    }
    parts.at(-1)?.push(json);
    size += json.length + 1;
  }
  return parts.map((part) => `[${part.join(",")}]`);
}

type RowsOf<Statements> = {
  [Index in keyof Statements]: Statements[Index] extends Statement<infer Row> ? Row[] : never;
};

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

  /** One round trip, and one transaction. */
  async batch<const Statements extends readonly Statement[]>(statements: Statements): Promise<RowsOf<Statements>> {
    if (statements.length === 0) return [] as RowsOf<Statements>;
    this.meter.trips++;
    try {
      const results = await this.d1.batch(statements.map(({ sql, params }) => this.d1.prepare(sql).bind(...params)));
      for (const { meta } of results) {
        this.meter.rowsRead += meta.rows_read;
        this.meter.rowsWritten += meta.rows_written;
      }
      return results.map((result) => result.results) as RowsOf<Statements>;
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      // A required column is null only where it was to come from a tenant's row that is being deleted.
      const [, kind, name] = /(CHECK|UNIQUE|NOT NULL) constraint failed: (\w+)/.exec(message) ?? [];
      if (name) throw new Violation(kind === "CHECK" ? name : kind === "UNIQUE" ? "unique" : "tenant_gone");
      throw message.includes("SQLITE_TOOBIG") ? new Violation("row_size") : new Outage(message.slice(0, 300));
    }
  }

  /** A batch that carries out what the client asked for. */
  async write<const Statements extends readonly Statement[]>(statements: Statements): Promise<RowsOf<Statements>> {
    return (await this.batch([...statements, ...this.appendedToWrites])) as RowsOf<Statements>;
  }

  async all<Row>(statement: Statement<Row>): Promise<Row[]> {
    return (await this.batch([statement]))[0];
  }

  async first<Row>(statement: Statement<Row>): Promise<Row | undefined> {
    return (await this.all(statement))[0];
  }

  /** The rows of several statements of one kind, in one round trip. */
  async flat<Row>(statements: Statement<Row>[]): Promise<Row[]> {
    return (await this.batch(statements)).flat();
  }
}

/** One tenant's part of a database. */
export interface Store {
  db: Database;
  tenant: string;
}
