// How a batch can fail. No error holds a bound value.

/** A constraint stopped the batch, so none of it was written. */
export class Violation extends Error {
  readonly constraint: string;

  constructor(constraint: string) {
    super(`The constraint ${constraint} stopped a batch.`);
    this.constraint = constraint;
  }
}

export const violates = (error: unknown, constraint: string): boolean =>
  error instanceof Violation && error.constraint === constraint;

/**
 * - transient: D1's documentation says to try again.
 * - overloaded: it asks for less load, so another try would make things worse.
 * - unknown: nothing says that another try would do better.
 */
export type OutageKind = "transient" | "overloaded" | "unknown";

/** D1 gave no result. A write may or may not have been committed. */
export class Outage extends Error {
  readonly kind: OutageKind;
  /** It has been tried again for as long as that is worth it. */
  hasLasted = false;

  constructor(kind: OutageKind, message: string) {
    super(message);
    this.kind = kind;
  }
}

/** The call or its answer passes what D1 carries. */
export class TooLarge extends Error {}

/** The database, or the account's storage, has no room. */
export class DatabaseFull extends Error {}

// The texts are from the list of errors in D1's documentation. Running out of time is also reported as a reset.
const OVERLOADED = /overloaded|exceeded timeout|exceeded its (memory|CPU time) limit/i;
const TRANSIENT =
  /Network connection lost|storage caused object to be reset|reset because its code was updated|Replica disconnected from primary|transient issue on remote node/i;
const TOO_LARGE = /limited to 32 ?MiB/i;
const FULL = /Exceeded maximum DB size|maximum account storage limit|SQLITE_FULL/i;

export function classify(error: unknown): Error {
  const cause = error instanceof Error && error.cause instanceof Error ? ` ${error.cause.message}` : "";
  const text = (error instanceof Error ? error.message : String(error)) + cause;
  // A required column is null only where it was to come from a tenant's row that is being deleted.
  const [, kind, name] = /(CHECK|UNIQUE|NOT NULL) constraint failed: (\w+)/.exec(text) ?? [];
  if (name) return new Violation(kind === "CHECK" ? name : kind === "UNIQUE" ? "unique" : "tenant_gone");
  if (text.includes("SQLITE_TOOBIG")) return new Violation("row_size");
  const message = text.slice(0, 300);
  if (TOO_LARGE.test(text)) return new TooLarge(message);
  if (FULL.test(text)) return new DatabaseFull(message);
  return new Outage(OVERLOADED.test(text) ? "overloaded" : TRANSIENT.test(text) ? "transient" : "unknown", message);
}
