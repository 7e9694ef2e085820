// The segments and network circuits that a PE depends on, although they may be on other PEs.
import { scoped } from "../allocation/spaces.ts";
import type { RecordLocation } from "../store/layout.ts";
import { isSamePe } from "./attachment.ts";
import { ancestryOf, homeOf, isInNetwork } from "./attachment-circuit.ts";
import { distinct, type Segment } from "./models.ts";
import type { RecordReader, Review } from "./review.ts";

/** The claim space in which a segment or circuit has the PEs that depend on it, as they were written. */
export const NEEDED_BY = "needed-by";

/** Undefined for an intent that is in every domain, or that no other PE can depend on. */
export const spaceOfNeeds = ({ path, cut }: RecordLocation): string | undefined =>
  cut.name === "segment" || cut.name === "network-circuit" ? scoped(NEEDED_BY, path) : undefined;

/** The paths of the segments and circuits that a record with these claims depends on. */
export const neededIn = (claims: { space: string }[]): Set<string> =>
  new Set(claims.flatMap(({ space }) => (space.startsWith(`${NEEDED_BY}/`) ? space.slice(NEEDED_BY.length + 1) : [])));

/** Whether a PE's domain sees a segment or a network circuit by its place alone. */
export function isOnPe(reader: RecordReader, path: string, element: string): boolean {
  if (isInNetwork(path)) return isSamePe(reader, element, homeOf(path).node);
  const members = reader.record<Segment>(path)?.member;
  return members?.some((member) => isSamePe(reader, element, member["ne-id"])) ?? true;
}

/** A circuit needs its ancestors. One that is on the PE itself is not noted, since it cannot move. */
export function needCircuits(review: Review, at: string, element: string, circuits: string[]): void {
  const family = circuits.filter(isInNetwork).flatMap((path) => ancestryOf(review, path).circuits);
  for (const scope of distinct(family.map(({ path }) => path)))
    if (!isOnPe(review, scope, element)) review.claim({ space: NEEDED_BY, scope, value: element, at, mode: "note" });
}

export function needSegments(review: Review, at: string, element: string, segments: string[]): void {
  for (const scope of segments) review.claim({ space: NEEDED_BY, scope, value: element, at, mode: "note" });
}
