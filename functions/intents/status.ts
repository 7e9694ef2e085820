// What controllers have reported on a record, and what that comes to.
import type { OperStatus } from "../../schema/contracts/common.ts";
import type { Members } from "../../yang/engine/data.ts";
import { accessesOf } from "./models.ts";
import type { Protocol } from "./snooping/protocols.ts";

export interface StatusReport {
  status: OperStatus;
  sequence: number;
  message?: string;
  /** When the status last changed. */
  at: number;
}

export interface Reports {
  /** Counts the writes, for the guard. */
  revision?: number;
  own?: StatusReport;
  /** On its accesses, by relative path. */
  parts?: Record<string, StatusReport>;
  /** Learned state, as the device model has it. */
  snooping?: Partial<Record<Protocol, Members>>;
}

export const parseReports = (text: string | null | undefined): Reports => (text ? JSON.parse(text) : {});

export const partsOf = (config: Members): string[] => accessesOf({ path: "", value: config }).map(({ path }) => path);

/** The report that counts for an access: its own, unless there is one on its node for a later event. */
export function reportOn({ own, parts = {} }: Reports, access: string): StatusReport | undefined {
  const part = parts[access];
  if (!part || !own) return part ?? own;
  if (part.sequence >= own.sequence) return part;
  return { ...own, at: part.status === own.status ? part.at : Math.max(part.at, own.at) };
}

/** The sequence is the latest event that all of the node has been reported on. */
export function rollUpNode(reports: Reports, accesses: string[]): { status: OperStatus; sequence: number | null } {
  const { own } = reports;
  if (accesses.length === 0) return { status: own?.status ?? "op-unknown", sequence: own?.sequence ?? null };
  const reported = accesses.map((access) => reportOn(reports, access));
  const covered = reported.reduce((least, one) => Math.min(least, one?.sequence ?? 0), Infinity);
  // The report on the node itself counts until every access has one for a later event.
  const standing = own?.sequence === covered ? own : undefined;
  const counted = standing ? [standing, ...reported] : reported;

  // A node with an access down has failed, whatever its other accesses have yet to say.
  const down = counted.flatMap((one) => (one?.status === "op-down" ? [one.sequence] : []));
  if (down.length > 0) return { status: "op-down", sequence: down.reduce((a, b) => Math.max(a, b), covered) };
  const agreed = standing?.status ?? "op-up";
  return { status: reported.every((one) => one?.status === agreed) ? agreed : "op-unknown", sequence: covered || null };
}
