// Reads the nodes that are on segments, a page at a time, for the element view.
import type { CarriedSegment } from "../../schema/contracts/intents.ts";
import type { Session } from "../auth/session.ts";
import { referrersOf } from "../datastore/lookup.ts";
import { withRecords } from "../datastore/record-reader.ts";
import { distinct, type L2Node, type Placed } from "../intents/models.ts";
import { plainName } from "../pe-names.ts";
import { only, toPath } from "../store/keys.ts";
import { selectRouterIds } from "../store/pe-lookup.ts";
import { readRanges } from "../store/records.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { carrySegment, membersOn, type SegmentUse, segmentUsesOf } from "./forwarders.ts";
import { pesNamed } from "./names.ts";

/** A segment's PEs are its members, and those with an access that names it. */
export async function carrySegments(session: Session, records: CurrentRecord[]): Promise<CarriedSegment[]> {
  const { store } = session;
  const referrers = await referrersOf(
    store,
    records.map(({ path }) => path),
    ["l2vpn-node"],
  );
  const pages: SegmentUse[][] = [];
  for await (const rows of readRanges(store, distinct(referrers.map(({ source }) => source)).map(only))) {
    const nodes = rows.map(({ key, body }): Placed<L2Node> => ({ path: toPath(key), value: JSON.parse(body) }));
    pages.push(await withRecords(session, [], (reader) => nodes.flatMap((node) => segmentUsesOf(reader, node))));
  }

  const uses = [...pages.flat(), ...records.flatMap(membersOn)];
  const names = distinct(uses.map(({ neId }) => neId));
  const pe = await pesNamed(session, names);
  const listed = distinct(names.filter((name) => pe(name).isInInventory).map(plainName));
  const rows = await store.db.all(selectRouterIds(store.tenant, listed));
  const routerIds = new Map(rows.map(({ name, routerId }) => [name, routerId]));
  const inventory = { pe, routerId: (name: string) => routerIds.get(plainName(name)) };
  const bySegment = Map.groupBy(uses, ({ segment }) => segment);
  return records.map((record) => carrySegment(record, bySegment.get(record.path) ?? [], inventory));
}
