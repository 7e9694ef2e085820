// Whose effective values a change to a circuit, a profile, a SAP or a segment alters.
import { type CutName, SERVICE_CIRCUITS } from "../store/layout.ts";
import { attachmentsOf, portsOfCircuit } from "./attachment.ts";
import { ancestryOf, type Circuit, circuitAt, circuitPath, isInNetwork } from "./attachment-circuit.ts";
import { DESCRIPTIONS } from "./index.ts";
import { distinct, entryPath, type L2Node, type Sap } from "./models.ts";
import { isAdminDown } from "./placement.ts";
import type { RecordReader } from "./review.ts";

/** The datastore before a write, and after it. */
export type States = [before: RecordReader, after: RecordReader];

export const CUTS_THAT_AFFECT: CutName[] = [
  "segment",
  "network-circuit",
  "service-circuit",
  "group-profile",
  "network-profile",
  "sap",
];

const nodesNaming = (reader: RecordReader, path: string): string[] => [
  ...reader.referrers(path, "l2vpn-node"),
  ...reader.referrers(path, "l3vpn-node"),
];

/** Members are sorted, since their order depends on the layer that each comes from. */
function withoutDescriptions(_name: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const members = Object.entries(value).filter(([name]) => !DESCRIPTIONS.includes(name));
  return Object.fromEntries(members.sort(([a], [b]) => (a < b ? -1 : 1)));
}

function hasOtherValues(states: States, path: string): boolean {
  if (states.some((reader) => !reader.record(path))) return true;
  const [before, after] = states.map((reader) => {
    const circuit = circuitAt(reader, path);
    // The administrative status is not inherited, but nothing passes a parent that is shut down.
    const isCutOff = ancestryOf(reader, path).circuits.some(({ value }) => isAdminDown(value));
    return JSON.stringify(circuit && [circuit.value, portsOfCircuit(reader, circuit), isCutOff], withoutDescriptions);
  });
  return before !== after;
}

/** A node that names a request rides on the circuit that realises it on the node's own PE. */
function nodesThroughRequest(states: States, path: string, readsNodes: boolean): string[] {
  const requests = distinct(states.map((reader) => reader.record<Circuit>(path)?.["svc-ref"]));
  const nodes = requests.flatMap((name) => nodesNaming(states[0], entryPath(SERVICE_CIRCUITS, name)));
  if (!readsNodes) return nodes;
  return nodes.filter((node) => {
    const [before = [], after = []] = states.map((reader) => {
      const value = reader.record<L2Node>(node);
      return value ? attachmentsOf(reader, { path: node, value }).map(({ circuit }) => circuit?.path) : [];
    });
    return after.includes(path) || before.join() !== after.join();
  });
}

/** The circuits that read a changed record directly. */
function circuitsReading(states: States, path: string, cut: CutName): string[] {
  if (cut === "group-profile") return states[0].referrers(path, "service-circuit");
  if (cut === "network-profile") return states[0].referrers(path, "network-circuit");
  if (cut !== "sap") return [path];
  const bindings = states.flatMap((reader) => reader.record<Sap>(path)?.["ietf-ac-ntw:ac"] ?? []);
  return distinct(bindings.map((binding) => circuitPath(binding, path)));
}

/**
 * For each VPN node and circuit whose effective values change: the changed record that is the cause.
 * Without `readsNodes`, a node that may be affected counts as affected.
 */
export function affectedBy(
  states: States,
  changed: { path: string; cut: CutName }[],
  readsNodes: boolean,
): Map<string, string> {
  const [before, after] = states;
  const causes = new Map<string, string>();
  const affect = (paths: string[], cause: string): void => {
    for (const path of paths) if (!causes.has(path)) causes.set(path, cause);
  };
  const circuits = new Map<string, string>();
  for (const { path, cut } of changed) {
    // A segment can neither come nor go while a node names it.
    if (cut === "segment") affect(before.record(path) ? before.referrers(path, "l2vpn-node") : [], path);
    else for (const circuit of circuitsReading(states, path, cut)) circuits.set(circuit, circuits.get(circuit) ?? path);
  }
  // Children are added while this runs.
  for (const [path, cause] of circuits) {
    if (!hasOtherValues(states, path)) continue;
    if (isInNetwork(path)) affect(nodesThroughRequest(states, path, readsNodes), cause);
    if (!after.record(path)) continue;
    affect([...(path === cause ? [] : [path]), ...nodesNaming(before, path)], cause);
    for (const child of before.referrers(path, isInNetwork(path) ? "network-circuit" : "service-circuit"))
      if (!circuits.has(child)) circuits.set(child, cause);
  }
  return causes;
}
