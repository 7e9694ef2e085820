// What the accesses of a VPN node hold, in either model: tags and bandwidth on ports, and the circuits that they ride on.
import { encodeKey } from "../../yang/engine/path.ts";
import { customerKey } from "../customers.ts";
import { plainName, portScope } from "../pe-names.ts";
import { tagsByName, unitOf } from "../port-names.ts";
import {
  type Attachment,
  attachmentsOf,
  elementOfNode,
  isSamePe,
  type NamedPort,
  portsOfCircuit,
} from "./attachment.ts";
import { circuitsNamedBy, holderOf, homeOf, isInNetwork, l2ConnectionOf } from "./attachment-circuit.ts";
import { checkOwnTags, checkRealised, holdCircuit, isOnOtherPe } from "./circuit-use.ts";
import { outerVlan, tagsOf } from "./connection.ts";
import { needCircuits, needSegments } from "./dependencies.ts";
import { segmentsOfAccess } from "./ethernet-segment.ts";
import { checkDemand, checkPe, type Demand, holdLoads } from "./inventory.ts";
import { distinct, identityName, type L2Node, type L3Node, type Placed } from "./models.ts";
import {
  checkSimilar,
  holdMemberLink,
  holdTags,
  holdUnit,
  holdWithoutTags,
  noteParentPorts,
  type PortUse,
  scopesOf,
  tieNames,
} from "./ports.ts";
import { committedRates, mtuOf } from "./rates.ts";
import type { Review } from "./review.ts";
import { checkTestOnly } from "./test-only.ts";

/** Many VRFs have one of these under the same name, and it is no port. */
const isLogical = ({ access }: Attachment): boolean =>
  ["loopback", "irb"].includes(identityName(access?.["vpn-network-access-type"]) ?? "");

/** A circuit that has both the port and the tags holds them itself. The tags may instead be those of its request. */
const joinsPortAndTags = ({ hasOwnPort, hasOwnTags, circuit }: Attachment): boolean =>
  hasOwnPort || hasOwnTags || tagsOf(circuit?.value["l2-connection"]?.encapsulation) === undefined;

/** The port on which an access has no tags to tell it from others. A request leaves its VLAN to the provider. */
export function portWithoutTags(attachment: Attachment): NamedPort | undefined {
  const { access, ports, hasOwnPort, encapsulation, named, circuit } = attachment;
  const isSettled = named === undefined || (circuit !== undefined && isInNetwork(circuit.path));
  const isPortBased =
    !encapsulation || identityName(encapsulation.type ?? encapsulation["encap-type"]) === "ethernet-type";
  return access && isPortBased && isSettled && !isLogical(attachment) ? ports.at(hasOwnPort ? 0 : -1) : undefined;
}

/** The sub-interface that an access itself names: as its port, or as the termination point beside that. */
function ownUnit({ access, ports: [port], hasOwnPort }: Attachment): string {
  const point = access?.connection?.["l2-termination-point"]?.trim() ?? "";
  if (!port || !hasOwnPort) return "";
  return unitOf(port.name) || (point !== port.name && /^\d{1,10}$/.test(point) ? point : unitOf(point));
}

function holdPorts(review: Review, attachment: Attachment, otherNames: string[]): void {
  const { path: at, ports, hasOwnTags, encapsulation, named, memberLinks } = attachment;
  const holder = named === undefined ? at : holderOf(review, named);
  const useOf = (port: PortUse["port"]): PortUse => ({ at, holder, port, otherNames });
  const tags = tagsOf(encapsulation);
  const isLink = (name: string): boolean => memberLinks.some((link) => link.name === name);
  for (const port of ports) {
    if (encapsulation && joinsPortAndTags(attachment)) holdTags(review, useOf(port), encapsulation, isLink(port.name));
    // The circuit holds these tags, but only the access ties its node to this PE.
    else if (tags !== undefined && otherNames.some((name) => !isSamePe(review, name, port.element)))
      checkSimilar(review, useOf(port), tags);
    // An access is one holder with its circuit, but not with another access that names the same.
    if (named !== undefined && hasOwnTags && tags !== undefined) {
      const sameAs = scopesOf(review, port).map((scope) => ({ scope: `${named} ${scope}` }));
      const scope = `${named} ${portScope(port)}`;
      review.claim({ space: "circuit-vlan", scope, sameAs, value: tags, at, mode: "exclusive", owner: at });
    }
  }
  if (encapsulation && joinsPortAndTags(attachment)) noteParentPorts(review, at, ports, encapsulation);
  const bare = portWithoutTags(attachment);
  if (bare) holdWithoutTags(review, useOf(bare));
  const [unit, likelyTags] = [ownUnit(attachment), tags ?? (bare && tagsByName(bare.name))];
  if (ports[0] && unit && likelyTags && !isLogical(attachment)) holdUnit(review, useOf(ports[0]), unit, likelyTags);
  for (const link of memberLinks)
    if (!ports.some(({ name }) => name === link.name)) holdMemberLink(review, useOf(link));
}

function demandOf(review: Review, attachment: Attachment, inheritedMtu: number | undefined): Demand {
  const { path, access, ports, hasOwnPort, encapsulation, circuit } = attachment;
  const [own, below] = [committedRates(access ?? {}), committedRates(circuit?.value ?? {})];
  const hasRate = (rates: typeof own): boolean => Object.values(rates).some((rate) => rate !== undefined);
  // A network circuit with a rate commits that itself, and the access runs within it.
  const isCommitted = circuit !== undefined && hasRate(below) && portsOfCircuit(review, circuit).length > 0;
  return {
    at: path,
    ports: isLogical(attachment) ? [] : ports,
    isNamedHere: hasOwnPort,
    vlan: joinsPortAndTags(attachment) ? outerVlan(encapsulation) : undefined,
    mtu: access && mtuOf(access, inheritedMtu),
    rates: isCommitted ? undefined : hasRate(own) ? own : below,
  };
}

/** `inheritedMtu` gives the MTU that an access has from its profile. */
export function reviewAttachments(
  review: Review,
  service: Placed<{ "customer-name"?: string }>,
  node: Placed<L2Node | L3Node>,
  inheritedMtu: (attachment: Attachment) => number | undefined = () => undefined,
): Attachment[] {
  const written = elementOfNode(review, node.value);
  const [element, routerId] = [written, node.value["router-id"]].map((name) => name && plainName(name));
  review.setElement(node.path, element);
  if (written === undefined) {
    const message =
      "The node has no ne-id, so no controller knows which PE it is for, and its ports are not checked for conflicts. Set an ne-id, or put a PE with the name of its vpn-node-id into /v1/inventory.";
    review.warn("no-ne-id", node.path, message);
  } else checkPe(review, node.path, written);

  const attachments = attachmentsOf(review, node);
  if (element && routerId && attachments.length > 0) tieNames(review, node.path, element, routerId);
  const customerName = service.value["customer-name"]?.trim();
  const customer = customerKey(customerName ?? "");
  for (const attachment of attachments) {
    const { circuit } = attachment;
    const isTied = element && circuit && isInNetwork(circuit.path) && !isOnOtherPe(review, node, element, attachment);
    const home = isTied ? plainName(homeOf(circuit.path).node) : undefined;
    if (element && home) tieNames(review, node.path, element, home);
    holdPorts(review, attachment, attachment.hasOwnPort || home ? distinct([element, routerId, home]) : []);
    holdCircuit(review, attachment, customer ? `/customer=${encodeKey(customer)}` : undefined);
    checkOwnTags(review, attachment);
    if (element) checkRealised(review, element, attachment);
  }
  const named = circuitsNamedBy(node.value);
  const used = distinct([...named, ...attachments.map(({ circuit }) => circuit?.path)]);
  if (written) needCircuits(review, node.path, written, used);
  const segments = attachments.flatMap(({ access }) => (access ? segmentsOfAccess(access) : []));
  if (written) needSegments(review, node.path, written, segments);
  checkTestOnly(review, node.path, named);
  const demands = attachments.map((attachment) => demandOf(review, attachment, inheritedMtu(attachment)));
  holdLoads(review, node.path, demands);
  for (const demand of demands) checkDemand(review, { ...demand, customer: customerName });

  for (const circuit of named) {
    const vni = l2ConnectionOf(review, circuit)?.["l2-tunnel-service"]?.vxlan?.["vni-id"];
    if (vni !== undefined)
      review.claim({ space: "vni", value: vni, at: node.path, mode: "exclusive", owner: service.path });
  }
  return attachments;
}
