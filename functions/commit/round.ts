// One run of the steps of a write: what it knows of the runs before it, and how it tells why it did not finish.
import { type Objection, Refusal } from "../refusal.ts";
import { Outage } from "../store/errors.ts";
import type { WriteResult } from "./write.ts";

export interface Round {
  /** The same in every round, so that a batch can be found among the events. */
  commitId: string;
  /** An earlier round has lost a race. */
  isContended: boolean;
  /** The leaves whose tentative values have turned out to be taken. */
  taken: ReadonlySet<string>;
  /** An earlier round has read too much, so this one reads no service whole unless the edits leave no choice. */
  readsLess: boolean;
}

/** D1 reported an error, but the batch may have landed. */
export class BatchInDoubt extends Outage {
  readonly resultAt: (sequence: number) => WriteResult;

  constructor({ kind, message }: Outage, resultAt: BatchInDoubt["resultAt"]) {
    super(kind, message);
    this.resultAt = resultAt;
  }
}

/** Nothing was written, and another round will choose other values for these leaves. */
export class ValuesTaken extends Error {
  readonly leaves: string[];

  constructor(leaves: string[]) {
    super("Tentative values are taken.");
    this.leaves = leaves;
  }
}

/** Nothing was written, since the write may have rivals that the recheck has yet to bring to light. */
export class RecheckPending extends Error {}

/** The rules or the store object to the write. */
export class WriteRefused extends Refusal {
  /** The stored records that it edits or disturbs. */
  readonly reviewed: string[];

  constructor(objections: Objection[], reviewed: string[]) {
    super(objections);
    this.reviewed = reviewed;
  }
}
