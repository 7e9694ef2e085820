// Segments as their PEs see them: the ES-import route target and the expected designated forwarders.
import type { CarriedSegment } from "../../schema/contracts/intents.ts";
import type { Session } from "../auth/session.ts";
import { referrersOf } from "../datastore/lookup.ts";
import { withRecords } from "../datastore/record-reader.ts";
import { withAssigned } from "../datastore/state.ts";
import { addressValue } from "../intents/addresses.ts";
import { attachmentsOf, elementOfNode } from "../intents/attachment.ts";
import { outerVlan } from "../intents/connection.ts";
import { type Candidate, electForwarder, electingVlans, esImportOf, isBundle } from "../intents/df-election.ts";
import { segmentsOfAccess } from "../intents/ethernet-segment.ts";
import { effective } from "../intents/inheritance.ts";
import { distinct, type L2Node, type Placed, type Segment } from "../intents/models.ts";
import type { RecordReader } from "../intents/review.ts";
import { plainName } from "../pe-names.ts";
import { only, toPath } from "../store/keys.ts";
import { selectRouterIds } from "../store/pe-lookup.ts";
import { readRanges } from "../store/records.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { pesNamed } from "./names.ts";

const DEFAULT_PREFERENCE = 32767;

/** What an access or a member says of a PE on a segment. */
interface Presence {
  segment: string;
  neId: string;
  routerId?: string;
  service?: string;
  isBundle?: boolean;
  vlan?: number;
  preference?: number;
}

function presencesOf(reader: RecordReader, node: Placed<L2Node>): Presence[] {
  const neId = elementOfNode(reader, node.value);
  if (neId === undefined) return [];
  const service = node.path.slice(0, node.path.indexOf("/vpn-nodes/"));
  const ofNode = { neId, routerId: node.value["router-id"], service, isBundle: isBundle(node.value) };
  return attachmentsOf(reader, node).flatMap(({ access, encapsulation }) =>
    (access ? segmentsOfAccess(access) : []).map((segment) => ({
      ...ofNode,
      segment,
      vlan: outerVlan(encapsulation),
      preference: access?.["df-preference"],
    })),
  );
}

/** `own` are one PE's, those of its VPN nodes first. */
function candidateOf(own: Presence[], listedRouterId: string | null | undefined): Candidate {
  const names = distinct(own.map(({ neId }) => neId));
  const address =
    own.findLast(({ routerId }) => routerId !== undefined)?.routerId ??
    listedRouterId ??
    names.find((name) => addressValue(plainName(name)) !== undefined);
  const preferences = own.flatMap(({ vlan, preference = DEFAULT_PREFERENCE }) =>
    vlan === undefined ? [] : [[vlan, preference] as const],
  );
  return { neId: names[0] as string, address: plainName(address ?? ""), preferences: new Map(preferences) };
}

function carrySegment(record: CurrentRecord, pes: Candidate[], electing: Map<number, number>): CarriedSegment {
  const { path, node, config } = withAssigned(record);
  const segment = config as Segment;
  const esi = segment["ethernet-segment-identifier"] ?? segment["esi-auto"]?.["auto-ethernet-segment-identifier"];
  // There is always an election, so its defaults show even if nothing of it is set.
  const { values, origins } = effective({ node }, [{ path, value: { "df-election": {}, ...config } }]);
  return {
    ...values,
    name: segment.name,
    path,
    esi: esi ?? null,
    "es-import-rt": esi ? esImportOf(esi) : null,
    elements: pes.map(({ neId }) => neId).sort(),
    "designated-forwarders": [...electing]
      .sort(([a], [b]) => a - b)
      .map(([vlan, by]) => ({ vlan, "ne-id": electForwarder(segment, esi, pes, by) ?? null })),
    origins,
  };
}

/** A segment's PEs are its members, and those with an access that names it. */
export async function carrySegments(session: Session, records: CurrentRecord[]): Promise<CarriedSegment[]> {
  const { store } = session;
  const referrers = await referrersOf(
    store,
    records.map(({ path }) => path),
    ["l2vpn-node"],
  );
  const pages: Presence[][] = [];
  for await (const rows of readRanges(store, distinct(referrers.map(({ source }) => source)).map(only))) {
    const nodes = rows.map(({ key, body }): Placed<L2Node> => ({ path: toPath(key), value: JSON.parse(body) }));
    pages.push(await withRecords(session, [], (reader) => nodes.flatMap((node) => presencesOf(reader, node))));
  }
  for (const { path, config } of records)
    pages.push(((config as Segment).member ?? []).map((member) => ({ segment: path, neId: member["ne-id"] })));

  const presences = pages.flat();
  const names = distinct(presences.map(({ neId }) => neId));
  const peOf = await pesNamed(session, names);
  const listed = distinct(names.map(peOf).flatMap((pe) => (pe.isInInventory ? [pe.names[0]] : [])));
  const rows = await store.db.all(selectRouterIds(store.tenant, listed));
  const routerIds = new Map(rows.map(({ name, routerId }) => [name, routerId]));
  const bySegment = Map.groupBy(presences, ({ segment }) => segment);
  return records.map((record) => {
    const own = bySegment.get(record.path) ?? [];
    const byPe = Map.groupBy(own, ({ neId }) => peOf(neId).names[0]);
    const pes = [...byPe].map(([name, ofPe]) => candidateOf(ofPe, routerIds.get(name)));
    return carrySegment(record, pes, electingVlans(own));
  });
}
