// Attachment circuits of the service model (RFC 9834) and the network model (RFC 9835): their paths, parents and inheritance.
import { networkSchema } from "../../yang/models.ts";
import { GROUP_PROFILES, NETWORKS, SERVICE_CIRCUITS } from "../store/layout.ts";
import { inherit, type Layer, pick } from "./inheritance.ts";
import {
  distinct,
  entryPath,
  type L2Access,
  type L2Node,
  type L3Node,
  type NetworkCircuit,
  type Placed,
  type ServiceCircuit,
} from "./models.ts";
import type { RecordReader } from "./review.ts";

export type Circuit = NetworkCircuit & ServiceCircuit;
export type CircuitReference = NonNullable<NetworkCircuit["parent-ref"]>;

type Linking = Pick<L2Access, "ietf-ac-glue:ac-ntw-ref" | "ietf-ac-glue:ac-svc-ref">;

const INHERITED = [
  "l2-connection",
  "ip-connection",
  "routing-protocols",
  "oam",
  "security",
  "service",
  "service-profile",
] as const;

const SERVICE_CIRCUIT = networkSchema.node(SERVICE_CIRCUITS);
const NETWORK_CIRCUIT = networkSchema.node(`${NETWORKS}/node/ietf-ac-ntw:ac`);

export const isInNetwork = (path: string): boolean => path.startsWith(NETWORKS);

/** The network and node of a circuit or SAP. */
export function homeOf(path: string): { network: string; node: string } {
  const [network = "", node = ""] = path
    .split("/")
    .slice(2, 4)
    .map((step) => decodeURIComponent(step.slice(step.indexOf("=") + 1)));
  return { network, node };
}

/** A reference that leaves out the network or node means that of `from`, if `from` is in one. */
export function circuitPath(reference: CircuitReference | undefined, from = ""): string | undefined {
  const home = isInNetwork(from) ? homeOf(from) : undefined;
  const [name, network, node] = [
    reference?.["ac-ref"],
    reference?.["network-ref"] ?? home?.network,
    reference?.["node-ref"] ?? home?.node,
  ];
  if (name === undefined || network === undefined || node === undefined) return undefined;
  return entryPath(`${entryPath(`${entryPath(NETWORKS, network)}/node`, node)}/ietf-ac-ntw:ac`, name);
}

export const parentsOf = ({ path, value }: Placed<Circuit>): string[] =>
  isInNetwork(path)
    ? distinct([circuitPath((value as NetworkCircuit)["parent-ref"], path)])
    : ((value as ServiceCircuit)["parent-ref"] ?? []).map((name) => entryPath(SERVICE_CIRCUITS, name));

export function profilesOf({ path, value }: Placed<Circuit>): string[] {
  if (!isInNetwork(path)) return (value["group-profile-ref"] ?? []).map((name) => entryPath(GROUP_PROFILES, name));
  return (value.profile ?? []).map((profile) =>
    entryPath(
      `${entryPath(NETWORKS, profile["network-ref"] ?? homeOf(path).network)}/ietf-ac-ntw:ac-profile`,
      profile["ac-profile-ref"],
    ),
  );
}

/** Each level of parents costs a round trip. */
const MAX_GENERATIONS = 16;

/** A circuit after its ancestors, eldest first. */
export function ancestryOf(
  reader: Pick<RecordReader, "record">,
  path: string,
): { circuits: Placed<Circuit>[]; problem?: string } {
  const circuits: Placed<Circuit>[] = [];
  const seen = new Set<string>();
  let problem: string | undefined;
  const climb = (at: string, generation: number): void => {
    if (generation > 0 && at === path) problem = "The circuit is its own ancestor. Remove one parent-ref of the cycle.";
    if (seen.has(at)) return;
    if (generation > MAX_GENERATIONS)
      problem ??= `Its parents go back more than the limit of ${MAX_GENERATIONS} generations.`;
    const value = generation > MAX_GENERATIONS ? undefined : reader.record<Circuit>(at);
    seen.add(at);
    if (!value) return;
    for (const parent of parentsOf({ path: at, value })) climb(parent, generation + 1);
    circuits.push({ path: at, value });
  };
  climb(path, 0);
  return { circuits, problem };
}

/** Profiles, then parents, then the circuit. */
export function circuitLayers(reader: Pick<RecordReader, "record">, circuit: Placed<object>): Layer[] {
  const { circuits } = ancestryOf(reader, circuit.path);
  const profiles = distinct(circuits.flatMap(profilesOf)).map((path) => ({
    path,
    value: reader.record<Circuit>(path),
  }));
  const above = [...profiles, ...circuits.slice(0, -1)];
  return [...above.map(({ path, value }) => ({ path, value: pick(value, INHERITED) })), circuit];
}

/** A family of circuits is one holder, together with the service-model circuit that its eldest realises. */
export function holderOf(reader: RecordReader, path: string): string {
  const [eldest] = ancestryOf(reader, path).circuits;
  if (!eldest) return path;
  const realised = eldest.value["svc-ref"];
  if (realised !== undefined) return holderOf(reader, entryPath(SERVICE_CIRCUITS, realised));
  // A parent that is yet to be created already unites its children.
  return parentsOf(eldest)[0] ?? eldest.path;
}

/** The network circuit says more than the request that it realises. */
export function circuitOfAccess(access: Linking): string | undefined {
  const requested = access["ietf-ac-glue:ac-svc-ref"];
  const realised = circuitPath(access["ietf-ac-glue:ac-ntw-ref"]);
  return realised ?? (requested === undefined ? undefined : entryPath(SERVICE_CIRCUITS, requested));
}

export type Links = Pick<L2Node | L3Node, "vpn-network-accesses">;

/** The circuits that a VPN node of either model names for itself (RFC 9836). */
export const circuitsListedBy = ({ "vpn-network-accesses": links = {} }: Links): string[] =>
  distinct([
    ...(links["ietf-ac-glue:ac-svc-ref"] ?? []).map((name) => entryPath(SERVICE_CIRCUITS, name)),
    ...(links["ietf-ac-glue:ac-ntw-ref"] ?? []).map((reference) => circuitPath(reference)),
  ]);

/** Those, and the ones that its accesses name. */
export const circuitsNamedBy = (node: Links): string[] =>
  distinct([
    ...circuitsListedBy(node),
    ...(node["vpn-network-accesses"]?.["vpn-network-access"] ?? []).map(circuitOfAccess),
  ]);

export const effectiveCircuit = (reader: RecordReader, own: Placed<Circuit>): NetworkCircuit =>
  inherit<NetworkCircuit>(
    { node: isInNetwork(own.path) ? NETWORK_CIRCUIT : SERVICE_CIRCUIT },
    circuitLayers(reader, own),
  );

/** After inheritance. Undefined if there is no such circuit. */
export function circuitAt(reader: RecordReader, path: string): Placed<NetworkCircuit> | undefined {
  const value = reader.record<Circuit>(path);
  return value && { path, value: effectiveCircuit(reader, { path, value }) };
}

export function l2ConnectionOf(reader: RecordReader, path: string): NetworkCircuit["l2-connection"] {
  return circuitAt(reader, path)?.value["l2-connection"];
}
