// Reads what a record's status is judged by, beside its reports.
import type { Session } from "../auth/session.ts";
import { readRecords } from "../datastore/lookup.ts";
import { withRecords } from "../datastore/record-reader.ts";
import { isAdminDown, NO_PLACEMENT, type Placement, parsePlacement, placementOf } from "../intents/placement.ts";
import { toPath } from "../store/keys.ts";
import { SEGMENTS } from "../store/layout.ts";
import type { CurrentRecord } from "../store/stored-record.ts";

/** A row of storage format 1 has no placement until the recheck reaches it, so that one is worked out here. */
export async function readPlacements(
  session: Session,
  records: CurrentRecord[],
): Promise<(record: CurrentRecord) => Placement> {
  const stored = new Map(records.map((record) => [record, parsePlacement(record.row.placement)]));
  const placements = await withRecords(session, records, (reader) => {
    const workOut = (record: CurrentRecord): Placement | undefined => {
      const placement = placementOf(reader, record, reader.record(record.intent) ?? {});
      return placement && { ...placement, since: 0 };
    };
    return new Map(records.map((record) => [record, stored.get(record) ?? workOut(record)]));
  });
  return (record) => placements.get(record) ?? NO_PLACEMENT;
}

const circuitsUnder = ({ under = [] }: Placement): string[] => under.filter((key) => !toPath(key).startsWith(SEGMENTS));

/** Gives the keys of the circuits under a record that are administratively down, if there are any. */
export async function readAdminDown(
  session: Session,
  placements: Placement[],
): Promise<(placement: Placement) => string[] | undefined> {
  const circuits = await readRecords(session, placements.flatMap(circuitsUnder).map(toPath));
  return (placement) => {
    const keys = circuitsUnder(placement).filter((key) => isAdminDown(circuits.get(toPath(key))?.config));
    return keys.length > 0 ? keys : undefined;
  };
}
