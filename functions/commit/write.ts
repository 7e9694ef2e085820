// What the write path takes, and what it gives back.
import type { Preview } from "../../schema/contracts/common.ts";
import type { Edit } from "../../yang/engine/edit.ts";
import type { Path } from "../../yang/engine/path.ts";
import type { Assignment } from "../intents/review.ts";
import type { Objection, Warning } from "../refusal.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import type { Derivation } from "./derivation.ts";

/** The version of a resource: that of the innermost record that holds it, else the datastore's. */
export interface Version {
  configured: number;
  modifiedAt: number;
}

export interface Write {
  readonly edits: Edit[];
  /** Works out the edits in each round, from what that has read. */
  readonly derivation?: Derivation;
  /** What the decoder found. The write goes on far enough to list the other faults too. */
  readonly faults?: Objection[];
  /** The paths whose values the decoder could not read. */
  readonly unreadable?: ReadonlySet<string>;
  readonly dryRun?: boolean;
  /** Describe the changes, as a dry run does. */
  readonly preview?: boolean;
  /** The edits are for this intent alone: other intents below it, such as a node's circuits, stay. */
  readonly onlyIntent?: string;
  /** The resource that the request addresses. */
  readonly target?: Path;
  /** Throws unless the write may go ahead. It gets no version if the target does not exist. */
  readonly condition?: (version: Version | undefined) => void;
  /** Records to review although no edit touches them. A service comes with its nodes. */
  readonly review?: string[];
  /** Tells which of the reviewed records get an event even if nothing in them changes. */
  readonly announces?: (record: CurrentRecord, head: CurrentRecord | undefined) => boolean;
  /** Warnings that refuse it, beside those that its tenant refuses. */
  readonly refuses?: string[];
  /** Nobody will read its warnings, so none is looked for, and none refuses it. */
  readonly skipsWarnings?: boolean;
  /** For data that is stored already, here or in an export: a clash of a kind that may stand does not refuse it. */
  readonly admitsClashes?: boolean;
  /** For data that is stored already: a rule's error does not keep it from its claims. */
  readonly admitsErrors?: boolean;
  /** Throws RecheckPending where it would warn that the recheck is not over. */
  readonly stopsForRecheck?: boolean;
  /** Values, by path, that read-only leaves are to show: from an import or a controller's report. */
  readonly given?: ReadonlyMap<string, Assignment>;
  /** Values, by path, that read-only leaves once showed and should show again if they are still free. */
  readonly past?: ReadonlyMap<string, Assignment>;
}

export interface WriteResult {
  /** Of the target, after the write. */
  version: Version;
  /** Whether the target was there before. */
  existed: boolean;
  /** Of the last event; absent if there was none. */
  sequence?: number;
  warnings: Warning[];
  /** The rows that a derivation asked for. Absent if the batch's answer was lost. */
  readBack?: unknown[];
  preview?: Omit<Preview, "warnings">;
}
