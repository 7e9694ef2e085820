// The element view's entries for one intent, as of an event.
import type { EventEffective } from "../../schema/contracts/webhooks.ts";
import { withAssigned } from "../datastore/state.ts";
import { carryCircuit, carryNode, latestChangeOf } from "../elements/carry.ts";
import { carrySegment, membersOn, segmentUsesOf } from "../elements/forwarders.ts";
import { segmentsOfAccess } from "../intents/ethernet-segment.ts";
import { accessesOf, distinct, type L2Access, type L2Node } from "../intents/models.ts";
import { isTestOnly } from "../intents/test-only.ts";
import { isVpnNode } from "../store/layout.ts";
import type { StoredRecord } from "../store/stored-record.ts";
import { MAX_PAST_REFERRERS, type Past } from "./past.ts";

export interface Moment {
  /** The last event of the commit, since the datastore has never been in a state between two of them. */
  sequence: number;
  /** The event itself, and the keys of the records that it says are affected. */
  event: number;
  affected: string[];
}

/** The election on a segment with many nodes would be read again for each of their events, so it is left out. */
function segmentAt(past: Past, segment: StoredRecord): EventEffective["ethernet-segments"][number] {
  const paths = past.referrers(segment.path, "l2vpn-node");
  const isRead = paths.length <= MAX_PAST_REFERRERS;
  const presences = (isRead ? paths : []).flatMap((path) => {
    const value = past.record<L2Node>(path);
    return value ? segmentUsesOf(past, { path, value }).filter((one) => one.segment === segment.path) : [];
  });
  const carried = carrySegment(segment, [...presences, ...membersOn(segment)], past);
  return isRead ? carried : { ...carried, elements: undefined, "designated-forwarders": undefined };
}

function carryAt(past: Past, records: StoredRecord[], { event, affected }: Moment): EventEffective {
  const head = records.find(({ path, intent }) => path === intent);
  const nodes = records.filter(isVpnNode).sort((a, b) => (a.row.key < b.row.key ? -1 : 1));
  const reached = new Set(affected);
  const carried = nodes.flatMap((node) => {
    if (!head) return [];
    const sequence = reached.has(node.row.key) ? event : latestChangeOf(head, node, event);
    return carryNode(past, withAssigned(head), withAssigned(node), past.tenant.asn, sequence);
  });
  const found = (paths: string[]): StoredRecord[] => distinct(paths).flatMap((path) => past.stored(path) ?? []);
  const own = (kind: string): StoredRecord[] => (head?.cut.kind === kind ? [head] : []);
  const accesses = nodes.flatMap(({ path, config }) => accessesOf<L2Access>({ path, value: config }));
  const segments = found(accesses.flatMap(({ value }) => segmentsOfAccess(value)).sort());
  const circuits = found(carried.flatMap((one) => one.circuits)).filter(({ config }) => !isTestOnly(config));
  return {
    services: carried.map(({ service }) => service),
    "ethernet-segments": [...own("ethernet-segment"), ...segments].map((segment) => segmentAt(past, segment)),
    "attachment-circuits": [...own("attachment-circuit"), ...circuits].map((one) =>
      carryCircuit(past, withAssigned(one)),
    ),
  };
}

/** `records` are those of one intent that the audience sees. Reported status is no part of an event, and is left out. */
export async function effectiveAt(past: Past, records: StoredRecord[], moment: Moment): Promise<EventEffective> {
  const effective = await past.at(moment.sequence, () => carryAt(past, records, moment));
  past.spend(JSON.stringify(effective).length);
  return effective;
}
