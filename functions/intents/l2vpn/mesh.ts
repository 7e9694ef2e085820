// Split horizon keeps a VPLS from relaying between pseudowires, so each PE needs one to every other (RFC 4762, 4.4).
import { plainName } from "../../pe-names.ts";
import { addressValue } from "../addresses.ts";
import { isHubAndSpoke } from "../bgp.ts";
import { namesOfPe } from "../connection.ts";
import { distinct, identityName, type L2Node, type L2Service, type Placed } from "../models.ts";
import type { Review } from "../review.ts";

const signalingOf = (node: L2Node) => node["signaling-option"]?.["ldp-or-l2tp"];

export function peersOf(node: L2Node): string[] {
  const { "pw-peer-list": wires = [], "remote-targets": targets = [] } = signalingOf(node) ?? {};
  return distinct([...wires, ...targets].map(({ "peer-addr": peer }) => peer && plainName(peer)));
}

/** With auto-discovery, or with targets that have no address, the PEs find their peers themselves. */
function listsItsPeers(service: L2Service, nodes: Placed<L2Node>[]): boolean {
  if (identityName(service["vpn-type"]) !== "vpls" || service["bgp-ad-enabled"]) return false;
  const targets = nodes.flatMap(({ value }) => signalingOf(value)?.["remote-targets"] ?? []);
  if (targets.some((target) => target["peer-addr"] === undefined)) return false;
  const signaling = identityName(service["signaling-type"]);
  return signaling ? signaling === "ldp-signaling" : nodes.some(({ value }) => signalingOf(value)?.["pw-peer-list"]);
}

const isHierarchical = (service: L2Service, nodes: Placed<L2Node>[]): boolean =>
  isHubAndSpoke(service["vpn-service-topology"]) ||
  identityName(service["vpn-service-topology"]) === "custom" ||
  nodes.some(
    ({ value }) =>
      identityName(value.role) === "spoke-role" || identityName(signalingOf(value)?.["t-ldp-pw-type"]) === "hvpls",
  );

interface Pe {
  node: Placed<L2Node>;
  addresses: string[];
  peers: string[];
}

function pesOf(nodes: Placed<L2Node>[]): Pe[] {
  const byName = Map.groupBy(nodes, ({ value }) => plainName(value["ne-id"] ?? value["vpn-node-id"]));
  return [...byName].flatMap(([name, own]) => {
    const names = distinct([name, ...own.flatMap(({ value }) => namesOfPe(value))]);
    const addresses = names.filter((each) => addressValue(each) !== undefined);
    return own[0] ? [{ node: own[0], addresses, peers: distinct(own.flatMap(({ value }) => peersOf(value))) }] : [];
  });
}

/** Needs every node of the service. */
export function checkMesh(review: Review, service: L2Service, nodes: Placed<L2Node>[]): void {
  if (!listsItsPeers(service, nodes)) return;
  const pes = pesOf(nodes);
  if (pes.length < 2) return;
  const needsMesh = !isHierarchical(service, nodes);
  const addressed = pes.filter(({ addresses }) => addresses.length > 0);
  const byAddress = new Map(addressed.flatMap((pe) => pe.addresses.map((address) => [address, pe] as const)));
  const warn = ({ node }: Pe, lack: string): void =>
    review.warn(
      "no-full-mesh",
      node.path,
      `The node has ${lack}. Add to its pw-peer-list${needsMesh ? ", or set t-ldp-pw-type to hvpls if the VPLS is hierarchical" : ""}.`,
    );
  for (const pe of pes) {
    if (pe.peers.length === 0) warn(pe, "no pseudowire");
    if (pe.peers.length === 0 || !needsMesh) continue;
    const reached = new Set([pe, ...pe.peers.map((peer) => byAddress.get(peer))]);
    const missed = addressed.find((other) => !reached.has(other));
    if (missed) warn(pe, `no pseudowire to ${missed.node.value["vpn-node-id"]} at ${missed.addresses[0]}`);
    // A PE that has only a name may be any peer, so those can only be counted.
    else if (pe.peers.length < pes.length - 1)
      warn(pe, `pseudowires to ${pe.peers.length} of the ${pes.length - 1} other PEs`);
  }
}
