// Segments as their PEs see them: the ES-import route target and the expected designated forwarders.
import type { CarriedSegment } from "../../schema/contracts/intents.ts";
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
import type { StoredRecord } from "../store/stored-record.ts";

const DEFAULT_PREFERENCE = 32767;

/** What an access or a member says of a PE on a segment. */
export interface SegmentUse {
  segment: string;
  neId: string;
  routerId?: string;
  service?: string;
  isBundle?: boolean;
  vlan?: number;
  preference?: number;
}

export function segmentUsesOf(reader: RecordReader, node: Placed<L2Node>): SegmentUse[] {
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
function candidateOf(own: SegmentUse[], listedRouterId: string | null | undefined): Candidate {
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

export const membersOn = ({ path, config }: StoredRecord): SegmentUse[] =>
  ((config as Segment).member ?? []).map((member) => ({ segment: path, neId: member["ne-id"] }));

export interface Inventory extends Pick<RecordReader, "pe"> {
  routerId(name: string): string | null | undefined;
}

/** `uses` are those on this segment, its members last. */
export function carrySegment(record: StoredRecord, uses: SegmentUse[], inventory: Inventory): CarriedSegment {
  const byPe = Map.groupBy(uses, ({ neId }) => inventory.pe(neId).names[0]);
  const pes = [...byPe.values()].map((own) => candidateOf(own, inventory.routerId(own[0]?.neId ?? "")));
  const electing = electingVlans(uses);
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
