// What the rules may ask and say. They are pure: a caller that lacks a fact answers undefined, fetches it, and runs them again.
import type { Members, Scalar } from "../../yang/engine/data.ts";
import type { KindName } from "../allocation/spaces.ts";
import type { Pe, Port } from "../pe-names.ts";
import type { ClaimRow, Mode } from "../store/claims.ts";
import type { CutName } from "../store/layout.ts";
import type { PortFacts } from "../store/pe-lookup.ts";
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

export interface ClaimRequest {
  space: KindName | Space;
  scope?: string;
  value: string | number;
  /** Sorts the values of a space where their text would not. */
  order?: string;
  at: string;
  mode: Mode;
  /** Needed unless the mode is "note". A path, or something that starts like one. */
  owner?: string;
  /** The same thing under each of its names, where it has several. The first is the same whichever name was written. */
  sameAs?: Partial<Pick<ClaimRequest, "scope" | "value">>[];
  /** Set on a shared value whose other holders the rule looks at by itself. */
  isQuiet?: boolean;
  /** Set on an exclusive value that is its owner's already, so that those who have come to import it are no rivals. */
  isKept?: boolean;
}

/** Some claims of one space: those on one value, those whose positions lie in a range, or all. */
export interface ClaimSearch extends Pick<ClaimRequest, "space" | "scope"> {
  value?: ClaimRequest["value"];
  positions?: [from: string, to: string];
  /** With a value: leaves out the claims of this owner. */
  besides?: string;
}

export interface Finding {
  rule: WarningRule;
  message: string;
  /** Where the rule can tell by itself whether the write brings this about, or makes it worse. */
  isNew?: boolean;
}

/** How many claims one search gives. */
export const CLAIMS_IN_A_SEARCH = 20;

/** A warning that depends on what others claim. The store is asked within the write's own batch, at no extra round trip. */
export interface ClaimCheck {
  at: string;
  searches: ClaimSearch[];
  /** Gets the first claims that each search finds once the write is done, the write's own among them. */
  judge(found: ClaimRow[]): Finding | undefined;
}

/** A port of a PE that is in the inventory. Its load is what it will be after the write. */
export type InventoryPort = PortFacts & { loadGrows: boolean };

/** The same for warnings that depend on the inventory. */
export interface PortCheck {
  at: string;
  ports: Port[];
  judge(found: InventoryPort[]): Finding[];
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
  /** A value that the intent has already, perhaps in another leaf. Nothing is drawn. */
  keeps?: Assignment;
  /** A value that the intent holds for this leaf. It is taken if the pool has it. */
  prefers?: Assignment["value"];
}

export interface Assignment {
  value: Scalar;
  pool?: string;
}

export interface Review extends RecordReader {
  /** The tenant's. */
  asn: number;
  hasInventory: boolean;
  /** A record under review as it was before this commit. */
  stored<Config = Members>(path: string): Config | undefined;
  error(rule: ErrorRule, path: string, message: string): void;
  warn(rule: WarningRule, path: string, message: string): void;
  /** A leafref with no target, where only a rule can tell. */
  dangling(at: string, target: string): void;
  checkClaims(check: ClaimCheck): void;
  checkPorts(check: PortCheck): void;
  /** Other names that intents have tied to a PE's, and that likely mean the same PE. `at` is what asks. */
  tiedNames(name: string, at: string): string[];
  /** Notes the PE that a VPN node is on. */
  setElement(node: string, name: string | undefined): void;

  claim(hold: ClaimRequest): void;
  /** Whether its record claimed this before the commit. */
  wasClaimed(hold: ClaimRequest): boolean;
  /** False once a round of the write has found one of these reserved, or held by another owner. `key` names the question. */
  isAvailable(key: string, holds: ClaimRequest[]): boolean;
  /** The lowest value that is claimed in a space once this commit is done. */
  lowest(space: Space, scope: string): string | undefined;
  /** A reference that the model has no leafref for. */
  refer(at: string, target: string): void;

  /** False for an import and a recheck, which see a part of the data at a time and ask for no other values. */
  mayRenumber: boolean;
  /** A path under the names that its entries had before this commit. */
  formerPath(path: string): string;
  /** A record under review as it was before this commit, under the name that it had, with its automatic values. */
  former<Config = Members>(path: string): Placed<Config> | undefined;
  /** The lowest value that was claimed in a space before this commit. */
  formerLowest(space: Space, scope: string): string | undefined;
  /** Whether records of one kind referred to this one before this commit. */
  hadReferrers(path: string, cut: CutName): boolean;
  /** What a read-only leaf showed before this commit, under whatever name, or what an import gives it. */
  held(at: string): Assignment | undefined;
  /** What it showed at the revision that a rollback restores, unless that has turned out to be taken. */
  past(at: string): Assignment | undefined;
  /** The first of those two. */
  previous(at: string): Assignment | undefined;
  /** The leaf's past value, on condition that it is still free. If it is not, the next round has none. */
  restore(at: string, kind: KindName): Assignment | undefined;
  /** Whether a leaf of the record that holds `at` has been assigned this value. */
  isAssigned(at: string, value: Scalar): boolean;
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
