// The PE-CE links of an L3NM node: its accesses, and the circuits that it lists, with their addresses after inheritance.
import {
  circuitAt,
  circuitLayers,
  circuitOfAccess,
  circuitsListedBy,
  holderOf,
  isInNetwork,
} from "../attachment-circuit.ts";
import { type Encapsulation, tagsOf } from "../connection.ts";
import { FAMILIES, type IpConnection } from "../ip-connection.ts";
import {
  accessesOf,
  distinct,
  identityName,
  type L3Access,
  type L3Node,
  type NetworkCircuit,
  type Placed,
} from "../models.ts";
import type { RecordReader } from "../review.ts";
import { instanceOfAccess, type L3Instance } from "./instances.ts";
import { mapsRendezvousPoints } from "./multicast.ts";

export interface Link {
  /** The access, or the container in which the node lists the circuit. */
  path: string;
  access: Placed<L3Access> | undefined;
  circuit: Placed<NetworkCircuit> | undefined;
  instance: L3Instance;
  ip: IpConnection;
  /** Links with the same value are one circuit named twice, and may repeat its addresses. */
  wire: string | undefined;
  /** Links of different nodes with one of these in common stand in for each other, and may do so too. */
  redundancy: string[];
}

const tagsText = (encapsulation: Encapsulation | undefined): string | undefined =>
  encapsulation && tagsOf(encapsulation);

const localAddressOf = ({ "ip-connection": ip }: L3Access | NetworkCircuit): string | undefined =>
  ip?.ipv4?.["local-address"] ?? ip?.ipv6?.["local-address"];

function addressesOf(access: L3Access | undefined, circuit: NetworkCircuit | undefined): IpConnection {
  const [own, below] = [access?.["ip-connection"], circuit?.["ip-connection"]];
  if (!own || !below) return own ?? below ?? {};
  return Object.fromEntries(FAMILIES.map((family) => [family, { ...below[family], ...own[family] }]));
}

function redundancyOf(
  node: L3Node,
  instance: L3Instance,
  access: L3Access | undefined,
  circuit: NetworkCircuit | undefined,
): string[] {
  const type = identityName(access?.["vpn-network-access-type"]);
  const connection = { ...circuit?.["l2-connection"], ...access?.connection };
  const bridge = connection["l2vpn-id"] ?? connection["local-bridge-reference"];
  // A LAG or a tunnel can end on either node of a pair.
  const pairs = connection["lag-interface"] || connection["l2-tunnel-service"] ? node.groups?.group : undefined;
  return distinct([
    type === "irb" || bridge !== undefined ? `anycast gateway ${connection["l2vpn-id"] ?? ""}` : undefined,
    type === "loopback" && mapsRendezvousPoints(instance) ? "anycast RP" : undefined,
    ...(circuit?.group ?? []).map((group) => group.precedence && `circuit group ${group["group-id"]}`),
    ...(pairs ?? []).map((group) => `node group ${group["group-id"]}`),
  ]);
}

/** Those that are not just the parent, or the request, of another circuit of the node. */
function circuitsOfTheirOwn(reader: RecordReader, listed: string[], named: string[]): Placed<NetworkCircuit>[] {
  if (listed.length === 0) return [];
  const all = distinct([...listed, ...named]).flatMap((path) => circuitAt(reader, path) ?? []);
  const covered = new Set([
    ...named,
    ...all.flatMap((circuit) => circuitLayers(reader, circuit).slice(0, -1)).map(({ path }) => path),
  ]);
  const realised = new Set(all.filter(({ path }) => isInNetwork(path)).map(({ path }) => holderOf(reader, path)));
  return all.filter(({ path }) => !covered.has(path) && (isInNetwork(path) || !realised.has(holderOf(reader, path))));
}

export function linksOf(reader: RecordReader, node: Placed<L3Node>, instances: L3Instance[]): Link[] {
  const link = (path: string, access: Link["access"], circuit: Link["circuit"]): Link[] => {
    const instance = access ? instanceOfAccess(instances, access.value) : instances[0];
    if (!instance) return [];
    const tags = tagsText(access?.value.connection?.encapsulation ?? circuit?.value["l2-connection"]?.encapsulation);
    const port = circuit?.value["l2-connection"]?.["l2-termination-point"];
    const wire = circuit && `${holderOf(reader, circuit.path)} ${port} ${tags}`;
    const redundancy = redundancyOf(node.value, instance, access?.value, circuit?.value);
    return [{ path, access, circuit, instance, ip: addressesOf(access?.value, circuit?.value), wire, redundancy }];
  };
  const accesses = accessesOf<L3Access>(node);
  const named = accesses.map(({ value }) => circuitOfAccess(value));
  const listed = circuitsOfTheirOwn(reader, circuitsListedBy(node.value), distinct(named));
  // An access that names no circuit is on the listed one that has its tags or, if it has none, its PE address.
  const byTags = new Map(listed.map((each) => [tagsText(each.value["l2-connection"]?.encapsulation), each]));
  const byAddress = new Map(listed.map((each) => [localAddressOf(each.value), each]));
  const own = accesses.flatMap((access, index) => {
    const [path, tags] = [named[index], tagsText(access.value.connection?.encapsulation)];
    if (path !== undefined) return link(access.path, access, circuitAt(reader, path));
    const [circuits, key] = tags === undefined ? [byAddress, localAddressOf(access.value)] : [byTags, tags];
    return link(access.path, access, key === undefined ? undefined : circuits.get(key));
  });
  const taken = new Set(own.map(({ circuit }) => circuit));
  const rest = listed.filter((circuit) => !taken.has(circuit));
  return [...own, ...rest.flatMap((circuit) => link(`${node.path}/vpn-network-accesses`, undefined, circuit))];
}
