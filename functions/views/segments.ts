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

export async function carrySegments({ store }: Session, entries: Live[]): Promise<CarriedSegment[]> {
  const candidates = new Map(entries.map(({ path }) => [path, new Map<string, Candidate>()]));
  const join = (segment: string, neId: string): Candidate | undefined => {
    const pes = candidates.get(segment);
    return pes?.set(neId, pes.get(neId) ?? { neId, address: neId, preferences: new Map() }).get(neId);
  };
  for (const { path, config } of entries)
    for (const member of (config as Segment).member ?? []) join(path, member["ne-id"]);
  const nodes = distinct(
    (await referrersOf(store, [...candidates.keys()], ["l2vpn-node"])).map(({ source }) => source),
  );
  for await (const rows of readRanges(store, nodes.map(only))) {
    for (const node of rows.map(({ body }) => JSON.parse(body) as L2Node)) {
      for (const access of node["vpn-network-accesses"]?.["vpn-network-access"] ?? []) {
        const vlan = outerVlan(access.connection?.encapsulation);
        for (const pe of segmentsOfAccess(access).map((segment) =>
          node["ne-id"] === undefined ? undefined : join(segment, node["ne-id"]),
        )) {
          if (pe && node["router-id"]) pe.address = node["router-id"];
          if (pe && vlan !== undefined) pe.preferences.set(vlan, access["df-preference"] ?? DEFAULT_PREFERENCE);
        }
      }
    }
  }
  return entries.map((entry) => {
    const { path, node, config } = withAssigned(entry);
    const segment = config as Segment;
    const esi = segment["ethernet-segment-identifier"] ?? segment["esi-auto"]?.["auto-ethernet-segment-identifier"];
    const pes = [...(candidates.get(path)?.values() ?? [])];
    const vlans = distinct(pes.flatMap(({ preferences }) => [...preferences.keys()])).sort((a, b) => a - b);
    return {
      ...effective({ node, value: config, parent: undefined }, [{ path, value: config }]).values,
      name: segment.name,
      path,
      esi: esi ?? null,
      "es-import-rt": esi ? esImportOf(esi) : null,
      elements: pes.map(({ neId }) => neId).sort(),
      "designated-forwarders": vlans.map((vlan) => ({
        vlan,
        "ne-id": electForwarder(segment, esi, pes, vlan) ?? null,
      })),
    };
  });
}
