// What a write gives in place of edits, if those follow from what is stored.
import type { Edit } from "../../yang/engine/edit.ts";
import type { Allocator } from "../allocation/allocator.ts";
import type { ClaimChanges } from "../allocation/claims.ts";
import type { Objection } from "../refusal.ts";
import type { Statement } from "../store/database.ts";
import type { ConfigRecord, RecordLocation } from "../store/layout.ts";
import type { Assigned } from "../store/stored-record.ts";
import type { ReadSet } from "./read-set.ts";

/** What one round offers. */
export interface Means {
  readSet: ReadSet;
  /** What its last pass has drawn must still be free when the batch lands. */
  allocator: Allocator;
  /** The rows of the derivation's own queries. */
  prefetched: unknown[];
  /** Begins a pass of the allocator with the draws of the rules for such edits, so that one search serves them too. */
  lookAhead(edits: Edit[]): void;
}

/** What the edits come to. */
export interface Outcome {
  changes: { location: RecordLocation; after: (ConfigRecord & { assigned: Assigned }) | undefined }[];
  claims: ClaimChanges;
}

/** What the edits add to the tenant's counts. */
export type Growth = Record<"intents" | "bytes", number>;

/** Statements for the batch. */
export interface Conclusion {
  /** A row from any of them refuses it. */
  objections: Statement<Objection>[];
  /** They follow its writes, if it has any. */
  writes?: Statement[];
  readBack: Statement[];
}

export interface Derived {
  edits: Edit[];
  conclude(outcome: Outcome, growth: Growth): Conclusion;
}

export interface Derivation {
  /** What it is sure to need, which comes in the first round trip. Its edits lie within `subtrees`. */
  needs: { subtrees: string[]; records: string[]; pes: string[]; pools: string[]; queries: Statement[] };
  /** Runs once in each round. */
  derive(means: Means): Promise<Derived>;
}
