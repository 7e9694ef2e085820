// A rollback that puts back all that a removal took leaves nothing to be removed.
import { spotOf } from "../allocation/claims.ts";
import { memberPesOf } from "../elements/names.ts";
import { neededIn } from "../intents/dependencies.ts";
import { partsOf } from "../intents/status.ts";
import type { Claim } from "../store/claims.ts";
import { locationOf } from "../store/layout.ts";
import type { HeldBackRow, PartRow } from "../store/teardowns.ts";
import type { RecordAfter } from "./removals.ts";

/** The open removals of one intent. */
export interface OwnRemovals {
  intent: string;
  parts: PartRow[];
  values: HeldBackRow[];
}

/** Gives their ids. `held` is all that the rollback's records claim, and `recordAt` gives those records. */
export function undoneRemovals(
  { intent, parts, values }: OwnRemovals,
  held: Claim[],
  recordAt: (path: string) => RecordAfter | undefined,
  isSamePe: (then: string, now: string) => boolean,
): string[] {
  const under = [...neededIn(held)].flatMap((path) => recordAt(path)?.holds.claims ?? []);
  const spots = new Set([...held, ...under].flatMap((claim) => [claim, ...(claim.sameAs ?? [])]).map(spotOf));
  function isBack({ at, element }: PartRow): boolean {
    const { path } = locationOf(intent + at);
    const [record, access] = [recordAt(path), (intent + at).slice(path.length)];
    if (!record || (access !== "" && !partsOf(record.config).includes(access))) return false;
    return element === "" || [record.element ?? [], memberPesOf(record)].flat().some((now) => isSamePe(element, now));
  }
  const open = [...parts.filter((part) => !isBack(part)), ...values.filter((value) => !spots.has(spotOf(value)))];
  const idsOf = (rows: { teardown: string }[]): Set<string> => new Set(rows.map(({ teardown }) => teardown));
  return [...idsOf([...parts, ...values]).difference(idsOf(open))];
}
