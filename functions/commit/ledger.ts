// The stored facts that a write is judged against.
import type { ClaimRow } from "../store/claims.ts";
import type { Holds } from "../store/holds.ts";
import type { ConfigRecord, CutName } from "../store/layout.ts";
import type { Assigned } from "../store/stored-record.ts";

export interface Stored extends ConfigRecord {
  assigned: Assigned;
  holds: Holds;
}

/** Every answer is immediate. One that is not known yet is empty, and is fetched before the question is asked again. */
export interface Ledger {
  /** What has been read so far. */
  readonly records: ReadonlyMap<string, Stored>;
  record(path: string): Stored | undefined;
  /** Whether all that is below a path has been read. */
  hasSubtree(path: string): boolean;
  needSubtree(path: string): void;
  referrers(path: string, cut: CutName): string[];
  /** The first `count` claims of a space. */
  firstClaims(space: string, count: number): ClaimRow[];
}

/** For a document that is judged alone. */
export const EMPTY_LEDGER: Ledger = {
  records: new Map(),
  record: () => undefined,
  hasSubtree: () => true,
  needSubtree: () => {},
  referrers: () => [],
  firstClaims: () => [],
};
