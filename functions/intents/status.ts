// What controllers have said about a record, and what that comes to.
import type { OperStatus } from "../../schema/contracts/common.ts";
import type { Members } from "../../yang/engine/data.ts";
import { accessesOf } from "./models.ts";
import type { Protocol } from "./snooping/protocols.ts";

export interface Said {
  status: OperStatus;
  sequence: number;
  message?: string;
  /** When the status last changed. */
  at: number;
}

export interface Reports {
  /** Counts the writes, for the guard. */
  revision?: number;
  own?: Said;
  /** On its accesses, by relative path. */
  parts?: Record<string, Said>;
  /** Learned state, as the device model has it. */
  snooping?: Partial<Record<Protocol, Members>>;
}

export const parseReports = (text: string | null | undefined): Reports => (text ? JSON.parse(text) : {});

export const partsOf = (config: Members): string[] => accessesOf({ path: "", value: config }).map(({ path }) => path);

/**
 * A report on a node speaks for each access that has no report as new. It stops counting once every access has a newer one.
 * The sequence is the latest event that all of the node has been reported on.
 */
export function rollUpNode(
  { own, parts = {} }: Reports,
  accesses: string[],
): { status: OperStatus; sequence: number | null } {
  const covering = accesses.map((path) => {
    const part = parts[path];
    return part && part.sequence >= (own?.sequence ?? 0) ? part : own;
  });
  const isOutdated = covering.length > 0 && covering.every((said) => said && said.sequence > (own?.sequence ?? 0));
  const all = own && !isOutdated ? [own, ...covering] : covering;
  const sequence =
    covering.length > 0
      ? covering.reduce((least, said) => Math.min(least, said?.sequence ?? 0), Infinity)
      : own?.sequence;
  const statuses = new Set(all.map((said) => said?.status ?? "op-unknown"));
  const isUniform = statuses.size === 1 && (statuses.has("op-up") || covering.every((said) => said === own));
  const status = statuses.has("op-down") ? "op-down" : isUniform ? ([...statuses][0] ?? "op-unknown") : "op-unknown";
  // A node with an access down has failed, whatever its other accesses have yet to say.
  const failed = all.reduce(
    (latest, said) => (said?.status === "op-down" ? Math.max(latest, said.sequence) : latest),
    0,
  );
  return { status, sequence: Math.max(sequence ?? 0, failed) || null };
}
