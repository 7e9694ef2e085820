// Segments as their PEs see them: the ES-import route target and the expected designated forwarders.
import type { CarriedSegment } from "../../schema/contracts/intents.ts";
import type { Session } from "../auth/session.ts";
import { referrersOf } from "../datastore/lookup.ts";
import { withAssigned } from "../datastore/state.ts";
import { outerVlan } from "../intents/connection.ts";
import { type Candidate, electForwarder, esImportOf } from "../intents/df-election.ts";
import { segmentsOfAccess } from "../intents/ethernet-segment.ts";
import { effective } from "../intents/inheritance.ts";
import { distinct, type L2Node, type Segment } from "../intents/models.ts";
import { only } from "../store/keys.ts";
import { readRanges } from "../store/records.ts";
import type { CurrentRecord } from "../store/stored-record.ts";

const DEFAULT_PREFERENCE = 32767;

/** A segment's PEs by ne-id. */
type CandidatesByPe = Map<string, Candidate>;

function addCandidate(pes: CandidatesByPe, neId: string): Candidate {
  const pe = pes.get(neId) ?? { neId, address: neId, preferences: new Map() };
  pes.set(neId, pe);
  return pe;
}

function addCandidatesOf(bySegment: Map<string, CandidatesByPe>, node: L2Node): void {
  const { "ne-id": neId, "router-id": routerId } = node;
  if (neId === undefined) return;
  for (const access of node["vpn-network-accesses"]?.["vpn-network-access"] ?? []) {
    const vlan = outerVlan(access.connection?.encapsulation);
    for (const pes of distinct(segmentsOfAccess(access).map((segment) => bySegment.get(segment)))) {
      const pe = addCandidate(pes, neId);
      pe.address = routerId ?? pe.address;
      if (vlan !== undefined) pe.preferences.set(vlan, access["df-preference"] ?? DEFAULT_PREFERENCE);
    }
  }
}

function carrySegment(record: CurrentRecord, pes: Candidate[]): CarriedSegment {
  const { path, node, config } = withAssigned(record);
  const segment = config as Segment;
  const esi = segment["ethernet-segment-identifier"] ?? segment["esi-auto"]?.["auto-ethernet-segment-identifier"];
  const vlans = distinct(pes.flatMap(({ preferences }) => [...preferences.keys()])).sort((a, b) => a - b);
  // There is always an election, so its defaults show even if nothing of it is set.
  const { values, origins } = effective({ node }, [{ path, value: { "df-election": {}, ...config } }]);
  return {
    ...values,
    name: segment.name,
    path,
    esi: esi ?? null,
    "es-import-rt": esi ? esImportOf(esi) : null,
    elements: pes.map(({ neId }) => neId).sort(),
    "designated-forwarders": vlans.map((vlan) => ({ vlan, "ne-id": electForwarder(segment, esi, pes, vlan) ?? null })),
    origins,
  };
}

/** A segment's PEs are its members, and those with an access that names it. */
export async function carrySegments({ store }: Session, records: CurrentRecord[]): Promise<CarriedSegment[]> {
  const bySegment = new Map<string, CandidatesByPe>();
  for (const { path, config } of records) {
    const pes: CandidatesByPe = new Map();
    for (const member of (config as Segment).member ?? []) addCandidate(pes, member["ne-id"]);
    bySegment.set(path, pes);
  }
  const referrers = await referrersOf(store, [...bySegment.keys()], ["l2vpn-node"]);
  for await (const rows of readRanges(store, distinct(referrers.map(({ source }) => source)).map(only)))
    for (const { body } of rows) addCandidatesOf(bySegment, JSON.parse(body));
  return records.map((record) => carrySegment(record, [...(bySegment.get(record.path)?.values() ?? [])]));
}
