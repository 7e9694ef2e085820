// Attachment circuits of the service model (RFC 9834) and the network model (RFC 9835).
import { networkSchema } from "../../yang/models.ts";
import { GROUP_PROFILES, NETWORKS, SERVICE_CIRCUITS } from "../store/layout.ts";
import { checkLinks, holdVlan, portScope } from "./connection.ts";
import { inherit, type Layer, pick } from "./inheritance.ts";
import { reviewIpConnection } from "./ip-connection.ts";
import {
  accessesOf,
  distinct,
  entryPath,
  identityName,
  type L2Access,
  type L2Node,
  type L3Node,
  type NetworkCircuit,
  type Placed,
  type Sap,
  type ServiceCircuit,
} from "./models.ts";
import { checkPolicers } from "./rates.ts";
import type { RecordReader, Review } from "./review.ts";
import { checkRouting } from "./routing.ts";
import { checkSchedule } from "./schedule.ts";
import { checkTagOperations } from "./tags.ts";

type Circuit = NetworkCircuit & ServiceCircuit;
type CircuitReference = NonNullable<NetworkCircuit["parent-ref"]>;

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

function profilesOf({ path, value }: Placed<Circuit>): string[] {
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

type Links = Pick<L2Node | L3Node, "vpn-network-accesses">;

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

const effectiveCircuit = (reader: RecordReader, own: Placed<Circuit>): NetworkCircuit =>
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

/** A VPN node is in no network, so its references must be whole. The model lets them be partial. */
export function checkCircuitReferences(review: Review, node: Placed<Links>): void {
  const list = `${node.path}/vpn-network-accesses/ietf-ac-glue:ac-ntw-ref`;
  const listed = node.value["vpn-network-accesses"]?.["ietf-ac-glue:ac-ntw-ref"];
  const check = (path: string, reference: CircuitReference | undefined): void => {
    if (reference && !circuitPath(reference))
      review.warn(
        "unknown-target",
        path,
        "This names no circuit until it has an ac-ref, a node-ref and a network-ref.",
      );
  };
  for (const reference of listed ?? []) check(entryPath(list, reference["ac-ref"]), reference);
  for (const { path, value } of accessesOf<L2Access>(node))
    check(`${path}/ietf-ac-glue:ac-ntw-ref`, value["ietf-ac-glue:ac-ntw-ref"]);
}

export const portsOfSap = (sap: Sap | undefined): string[] =>
  distinct([sap?.["parent-termination-point"], sap?.["attachment-interface"]]);

export const portsOfCircuit = (connection: NetworkCircuit["l2-connection"]): string[] =>
  distinct([connection?.["l2-termination-point"], connection?.["lag-interface"]?.["lag-interface-id"]]);

/** A circuit is on the ports that it names, and on those of the SAPs that are bound to it or to a parent. */
function holdPorts(review: Review, path: string, connection: NetworkCircuit["l2-connection"]): void {
  const { node } = homeOf(path);
  const { pseudowire, vpls, vxlan } = connection?.["l2-tunnel-service"] ?? {};
  // A tunnel belongs to the service that rides on the circuit, so the circuit only keeps the allocator off its values.
  if (vxlan?.["vni-id"] !== undefined) review.claim({ space: "vni", value: vxlan["vni-id"], at: path, mode: "note" });
  for (const vcId of distinct([pseudowire?.vcid, vpls?.vcid]))
    review.claim({ space: "vc-id", value: vcId, at: path, mode: "note" });
  if (!connection?.encapsulation) return;
  const saps = ancestryOf(review, path).circuits.flatMap((circuit) => review.referrers(circuit.path, "sap"));
  const scopes = [
    ...portsOfCircuit(connection).map((port) => portScope(node, port)),
    ...saps.flatMap((sap) => portsOfSap(review.record<Sap>(sap)).map((port) => portScope(homeOf(sap).node, port))),
  ];
  for (const scope of distinct(scopes)) holdVlan(review, holderOf(review, path), path, scope, connection.encapsulation);
}

/** Redundancy groups are told apart by network, or by customer. */
function checkPrimaries(review: Review, { path, value }: Placed<Circuit>): void {
  for (const { "group-id": id, precedence } of value.group ?? []) {
    if (identityName(precedence) !== "primary") continue;
    const at = entryPath(`${path}/group`, id);
    const scope = isInNetwork(path)
      ? entryPath(NETWORKS, homeOf(path).network, id)
      : entryPath(SERVICE_CIRCUITS, value["customer-name"] ?? "", id);
    const other = review.lowest("primary", scope);
    if (other !== undefined) review.warn("two-primaries", at, `The group already has a primary: ${other}.`);
    review.claim({ space: "primary", scope, value: path, at, mode: "note" });
  }
}

export function reviewCircuit(review: Review, own: Placed<Circuit>): void {
  const { path, value } = own;
  const { problem } = ancestryOf(review, path);
  if (problem) review.error("circuit-cycle", `${path}/parent-ref`, problem);
  const circuit = effectiveCircuit(review, own);
  checkLinks(review, { path: `${path}/l2-connection`, value: value["l2-connection"] });
  reviewIpConnection(review, { path: `${path}/ip-connection`, value: circuit["ip-connection"] });
  checkRouting(review, { path, value: circuit }, { ip: circuit["ip-connection"], asn: review.asn });
  checkTagOperations(review, {
    path: `${path}/l2-connection/encapsulation`,
    value: circuit["l2-connection"]?.encapsulation,
  });
  checkPolicers(review, { path, value: circuit });
  checkSchedule(review, own);
  checkPrimaries(review, own);
  if (!isInNetwork(path)) return;
  for (const parent of parentsOf(own)) review.refer(`${path}/parent-ref/ac-ref`, parent);
  for (const profile of profilesOf(own)) review.refer(`${path}/profile`, profile);
  holdPorts(review, path, circuit["l2-connection"]);
}

export function reviewGroupProfile(review: Review, { path, value }: Placed<ServiceCircuit>): void {
  checkLinks(review, { path: `${path}/l2-connection`, value: value["l2-connection"] });
  reviewIpConnection(review, { path: `${path}/ip-connection`, value: value["ip-connection"] });
  checkPolicers(review, { path, value });
}

export function reviewSap(review: Review, { path, value }: Placed<Sap>): void {
  for (const binding of value["ietf-ac-ntw:ac"] ?? []) {
    review.refer(`${entryPath(`${path}/ietf-ac-ntw:ac`, binding["ac-ref"])}/ac-ref`, circuitPath(binding, path) ?? "");
  }
}
