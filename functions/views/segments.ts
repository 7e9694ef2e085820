// Segments as their PEs see them: the ES-import route target and the expected designated forwarders.
import type { CarriedSegment } from "../../schema/contracts/intents.ts";
import type { Session } from "../auth/session.ts";
import { outerVlan } from "../intents/connection.ts";
import { type Candidate, electForwarder, esImportOf } from "../intents/df-election.ts";
import { segmentsOfAccess } from "../intents/ethernet-segment.ts";
import { effective } from "../intents/inheritance.ts";
import { distinct, type L2Node, type Segment } from "../intents/models.ts";
import { only } from "../store/keys.ts";
import { readRanges } from "../store/records.ts";
import { type Live, referrersOf } from "./lookup.ts";
import { withAssigned } from "./state.ts";

const DEFAULT_PREFERENCE = 32767;

/** A segment's PEs by ne-id. */
type Electorate = Map<string, Candidate>;

function enrol(pes: Electorate, neId: string): Candidate {
  const pe = pes.get(neId) ?? { neId, address: neId, preferences: new Map() };
  pes.set(neId, pe);
  return pe;
}

function enrolNode(electorates: Map<string, Electorate>, node: L2Node): void {
  const { "ne-id": neId, "router-id": routerId } = node;
  if (neId === undefined) return;
  for (const access of node["vpn-network-accesses"]?.["vpn-network-access"] ?? []) {
    const vlan = outerVlan(access.connection?.encapsulation);
    for (const pes of distinct(segmentsOfAccess(access).map((segment) => electorates.get(segment)))) {
      const pe = enrol(pes, neId);
      pe.address = routerId ?? pe.address;
      if (vlan !== undefined) pe.preferences.set(vlan, access["df-preference"] ?? DEFAULT_PREFERENCE);
    }
  }
}

function carrySegment(entry: Live, pes: Candidate[]): CarriedSegment {
  const { path, node, config } = withAssigned(entry);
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
export async function carrySegments({ store }: Session, entries: Live[]): Promise<CarriedSegment[]> {
  const electorates = new Map<string, Electorate>();
  for (const { path, config } of entries) {
    const pes: Electorate = new Map();
    for (const member of (config as Segment).member ?? []) enrol(pes, member["ne-id"]);
    electorates.set(path, pes);
  }
  const referrers = await referrersOf(store, [...electorates.keys()], ["l2vpn-node"]);
  for await (const rows of readRanges(store, distinct(referrers.map(({ source }) => source)).map(only)))
    for (const { body } of rows) enrolNode(electorates, JSON.parse(body));
  return entries.map((entry) => carrySegment(entry, [...(electorates.get(entry.path)?.values() ?? [])]));
}
