// Where an access attaches: its PE, port and tags. Conflicts, segments, snooping, riders and the element view all ask here.
import { type Port, plainName, portScope } from "../pe-names.ts";
import { SERVICE_CIRCUITS } from "../store/layout.ts";
import { addressValue } from "./addresses.ts";
import { ancestryOf, circuitAt, circuitOfAccess, circuitsListedBy, homeOf, isInNetwork } from "./attachment-circuit.ts";
import { type Encapsulation, outerVlan, tagsOf } from "./connection.ts";
import {
  accessesOf,
  distinct,
  type L2Access,
  type L2Node,
  type L3Access,
  type L3Node,
  type NetworkCircuit,
  type Placed,
  type Sap,
} from "./models.ts";
import type { RecordReader } from "./review.ts";

export interface NamedPort extends Port {
  /** Its scope as it was written, which is how storage format 1 claimed it. */
  written: string;
}

export interface Attachment {
  /** Of the access. For a circuit that a node lists and no access uses, of the node's `vpn-network-accesses`. */
  path: string;
  access: (L2Access & L3Access) | undefined;
  /** The names of its port, the one that says most first: its own, else those of its circuit. */
  ports: NamedPort[];
  hasOwnPort: boolean;
  /** The links of its LAG, as far as the access lists them. */
  memberLinks: NamedPort[];
  /** Its own, else that of its circuit. */
  encapsulation: Encapsulation | undefined;
  hasOwnTags: boolean;
  /** The path that it names, which may not exist yet. */
  named: string | undefined;
  /** That circuit after inheritance. For a request, the network circuit that realises it on this PE, if there is one. */
  circuit: Placed<NetworkCircuit> | undefined;
}

export const namedPort = (element: string, name: string): NamedPort => ({
  element: plainName(element),
  name: name.trim(),
  written: portScope({ element, name }),
});

const withoutRepeats = (ports: NamedPort[]): NamedPort[] => [
  ...new Map(ports.map((port) => [portScope(port), port])).values(),
];

/** The name, as it was written, by which a VPN node knows its PE. Cisco's services give it as the vpn-node-id. */
export function elementOfNode(reader: Pick<RecordReader, "pe">, node: L2Node | L3Node): string | undefined {
  const id = node["vpn-node-id"];
  return node["ne-id"] ?? (reader.pe(id).isInInventory ? id : undefined);
}

export const isSamePe = (reader: Pick<RecordReader, "pe">, one: string, other: string): boolean =>
  plainName(one) === plainName(other) || reader.pe(one).names.includes(plainName(other));

/** A network circuit is on the ports that it names, and on those of the SAPs that are bound to it or to a parent. */
export function portsOfCircuit(reader: RecordReader, { path, value }: Placed<NetworkCircuit>): NamedPort[] {
  if (!isInNetwork(path)) return [];
  const connection = value["l2-connection"];
  const saps = ancestryOf(reader, path).circuits.flatMap((circuit) => reader.referrers(circuit.path, "sap"));
  const own = (name: string | undefined): NamedPort[] =>
    name === undefined ? [] : [namedPort(homeOf(path).node, name)];
  const ofSaps = (member: "parent-termination-point" | "attachment-interface"): NamedPort[] =>
    saps.flatMap((sap) =>
      distinct([reader.record<Sap>(sap)?.[member]]).map((name) => namedPort(homeOf(sap).node, name)),
    );
  return withoutRepeats([
    ...own(connection?.["lag-interface"]?.["lag-interface-id"]),
    ...ofSaps("parent-termination-point"),
    ...ofSaps("attachment-interface"),
    ...own(connection?.["l2-termination-point"]),
  ]);
}

/** A network often knows a PE by name and a VPN by address, so two different names alone prove nothing. */
export function areTwoPes(reader: Pick<RecordReader, "pe">, one: string, other: string): boolean {
  const names = [one, other].map(plainName);
  const [first, second] = names.map((name) => (addressValue(name) === undefined ? undefined : name.includes(":")));
  const areComparable =
    (first !== undefined && first === second) || names.every((name) => reader.pe(name).isInInventory);
  return areComparable && !isSamePe(reader, one, other);
}

/**
 * A request has no port, so it stands for the circuit that realises it on the node's PE, which `names` name.
 * If there is only one, and nothing says that it is on another PE, that is the one.
 */
function resolveCircuit(reader: RecordReader, path: string, names: string[]): Attachment["circuit"] {
  const named = circuitAt(reader, path);
  if (!path.startsWith(SERVICE_CIRCUITS)) return named;
  const all = reader.referrers(path, "network-circuit");
  const here = all.filter((one) => {
    const { node } = homeOf(one);
    if (names.some((name) => isSamePe(reader, name, node))) return true;
    return all.length === 1 && (names[0] === undefined || !areTwoPes(reader, names[0], node));
  });
  return (here.length === 1 && circuitAt(reader, here[0] as string)) || named;
}

const encapsulationOf = (circuit: Attachment["circuit"]): Encapsulation | undefined =>
  circuit?.value["l2-connection"]?.encapsulation;

/** Beside an interface or a LAG, a termination point is a sub-interface or a unit, and no port. */
function ownPortNames({ "interface-id": port, connection }: Partial<L2Access & L3Access>): string[] {
  const names = distinct([port, connection?.["lag-interface"]?.["lag-interface-id"]]);
  return names.length > 0 ? names : distinct([connection?.["l2-termination-point"]]);
}

function attach(
  reader: RecordReader,
  [element, routerId]: (string | undefined)[],
  path: string,
  access: Attachment["access"],
  named: string | undefined,
): Attachment {
  const onPe = (names: string[]): NamedPort[] =>
    element === undefined ? [] : withoutRepeats(names.map((name) => namedPort(element, name)));
  const circuit =
    named === undefined ? undefined : resolveCircuit(reader, named, element ? distinct([element, routerId]) : []);
  const ports = onPe(ownPortNames(access ?? {}));
  const lag = access?.connection?.["lag-interface"];
  const links = (lag?.lacp ?? lag)?.["member-link-list"]?.["member-link"] ?? [];
  const request = named !== undefined && circuit?.path !== named ? circuitAt(reader, named) : undefined;
  const own: Encapsulation | undefined = access?.connection?.encapsulation;
  const tagged = [own, encapsulationOf(circuit), encapsulationOf(request)].find((one) => tagsOf(one) !== undefined);
  return {
    path,
    access,
    ports: ports.length > 0 || !circuit ? ports : portsOfCircuit(reader, circuit),
    hasOwnPort: ports.length > 0,
    memberLinks: onPe(links.map(({ name }) => name)),
    encapsulation: tagged ?? own,
    hasOwnTags: tagsOf(own) !== undefined,
    named,
    circuit,
  };
}

/** One for each access, in their order, and then one for each circuit that the node lists (RFC 9836) and no access uses. */
export function attachmentsOf(reader: RecordReader, node: Placed<L2Node | L3Node>): Attachment[] {
  const names = [elementOfNode(reader, node.value), node.value["router-id"]];
  const listed = circuitsListedBy(node.value);
  const byVlan = new Map(listed.map((path) => [outerVlan(encapsulationOf(circuitAt(reader, path))), path]));
  const accesses = accessesOf(node as Placed<L2Node & L3Node>).map(({ path, value }) => {
    const access = value as L2Access & L3Access;
    const vlan = outerVlan(access.connection?.encapsulation);
    return attach(
      reader,
      names,
      path,
      access,
      circuitOfAccess(access) ?? (vlan === undefined ? undefined : byVlan.get(vlan)),
    );
  });
  const used = new Set(accesses.flatMap(({ named, circuit }) => [named, circuit?.path]));
  const unused = listed
    .map((path) => attach(reader, names, `${node.path}/vpn-network-accesses`, undefined, path))
    .filter(({ named, circuit }) => !used.has(named) && !used.has(circuit?.path));
  // A node may list both a request and the circuit that realises it.
  return [...accesses, ...new Map(unused.map((one) => [one.circuit?.path ?? one.named, one])).values()];
}
