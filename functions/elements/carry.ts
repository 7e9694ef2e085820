// The entries of the element view for a VPN node and for a circuit, from whichever state of the datastore is given.
import type { CarriedCircuit, CarriedService } from "../../schema/contracts/intents.ts";
import { attachmentsOf, elementOfNode } from "../intents/attachment.ts";
import { circuitLayers, circuitsNamedBy } from "../intents/attachment-circuit.ts";
import { carry } from "../intents/carried.ts";
import { effective } from "../intents/inheritance.ts";
import { distinct, type L2Node } from "../intents/models.ts";
import type { RecordReader } from "../intents/review.ts";
import type { ConfigRecord } from "../store/layout.ts";
import type { RecordRow } from "../store/records.ts";
import type { StoredRecord } from "../store/stored-record.ts";

/** The event to report on, as of the event `upTo`. */
export function latestChangeOf(head: StoredRecord, { row }: StoredRecord, upTo = Infinity): number {
  const affected = (row as Partial<RecordRow>).affected ?? 0;
  return Math.max(head.row.sequence, row.sequence, affected <= upTo ? affected : 0);
}

/** With the paths of the circuits that the node names or rides on. */
export function carryNode(
  reader: RecordReader,
  service: ConfigRecord,
  node: ConfigRecord,
  asn: number,
  sequence: number,
): { service: CarriedService; circuits: string[] } {
  const value = node.config as L2Node;
  const attachments = attachmentsOf(reader, { path: node.path, value });
  return {
    service: carry(service, node, { neId: elementOfNode(reader, value), attachments }, asn, sequence),
    circuits: distinct([...circuitsNamedBy(value), ...attachments.map(({ circuit }) => circuit?.path)]),
  };
}

export function carryCircuit(reader: RecordReader, { path, node, config }: ConfigRecord): CarriedCircuit {
  const { values, origins } = effective({ node }, circuitLayers(reader, { path, value: config }));
  return { ...values, name: config.name as string, path, origins };
}
