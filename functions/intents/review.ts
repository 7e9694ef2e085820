// What the rules may ask and say. They are pure: a caller that lacks a fact answers undefined, fetches it, and runs them again.
import type { Members, Scalar } from "../../yang/engine/data.ts";
import type { KindName } from "../allocation/spaces.ts";
import type { Pe } from "../pe-names.ts";
import type { Mode } from "../store/claims.ts";
import type { CutName } from "../store/layout.ts";
import type { Placed } from "./models.ts";
import type { ErrorRule, Space, WarningRule } from "./rules.ts";

/** Other records. */
export interface RecordReader {
  /** A record's own configuration. */
  record<Config = Members>(path: string): Config | undefined;
  /** The records of one kind that refer to this one. */
  referrers(path: string, cut: CutName): string[];
  /** The PE that a name, router ID or alias means. */
  pe(name: string): Pe;
}

export interface Hold {
  space: KindName | Space;
  scope?: string;
  value: string | number;
  /** Sorts the values of a space where their text would not. */
  order?: string;
  at: string;
  mode: Mode;
  /** Needed unless the mode is "note". A path, or something that starts like one. */
  owner?: string;
}

export interface Draw {
  /** The read-only leaf that shows the value. */
  at: string;
  kind: KindName;
  mode: Mode;
  owner: string;
  pool?: string;
  /** Where to draw if no pool is named, or the named one does not exist. */
  range?: [from: string, to: string];
  /** RDs that end in 0. A value is passed over if it would make one of them an RD that is taken. */
  rdBases?: string[];
  /** The leaf gives up the value that it shows, since another leaf keeps it. */
  anew?: boolean;
}

export interface Assignment {
  value: Scalar;
  pool?: string;
}

export interface Review extends RecordReader {
  /** The tenant's. */
  asn: number;
  /** A record under review as it was before this commit. */
  stored<Config = Members>(path: string): Config | undefined;
  error(rule: ErrorRule, path: string, message: string): void;
  warn(rule: WarningRule, path: string, message: string): void;
  /** A leafref with no target, where only a rule can tell. */
  dangling(at: string, target: string): void;
  claim(hold: Hold): void;
  /** The lowest value that is claimed in a space once this commit is done. */
  lowest(space: Space, scope: string): string | undefined;
  /** A reference that the model has no leafref for. */
  refer(at: string, target: string): void;

  /** What a read-only leaf showed before this commit. */
  previous(at: string): Assignment | undefined;
  assign(at: string, assignment: Assignment): void;
  /** Keeps the previous value if it came from the same place, else draws one. Assigns and claims it. */
  draw(draw: Draw): Assignment | undefined;
  /** The intent with the values that have been assigned so far. */
  withAssigned<Value>(intent: Placed<Value>): Placed<Value>;

  /** Whether all of the intent's nodes are at hand. An edit of one node loads no other. */
  isWhole(intent: string): boolean;
  /** Asks for all of them. If they are too many, a write that makes no node larger goes on without them. */
  needWhole(intent: string): void;
}
