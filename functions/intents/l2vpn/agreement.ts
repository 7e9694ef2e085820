// Warnings about L2VPN nodes that should agree with each other. These need every node of the service.
import { peKey } from "../addresses.ts";
import { namesOfPe } from "../connection.ts";
import { accessesOf, entryPath, identityName, type L2Access, type L2Node, type Placed } from "../models.ts";
import type { Review } from "../review.ts";
import { instanceOfAccess, type L2Instance } from "./instances.ts";

const signalingOf = ({ value }: Placed<L2Node>) => value["signaling-option"]?.["ldp-or-l2tp"];

export function checkPseudowires(review: Review, nodes: Placed<L2Node>[]): void {
  const wires = new Set<string>();
  const targets = new Set<string>();
  for (const node of nodes) {
    const { "pw-peer-list": peers = [], "remote-targets": remotes = [], saii } = signalingOf(node) ?? {};
    for (const name of namesOfPe(node.value))
      for (const peer of peers) wires.add(`${name} ${peKey(peer["peer-addr"])} ${peer["vc-id"]}`);
    for (const { taii } of remotes) targets.add(`${saii} ${taii}`);
  }
  for (const node of nodes) {
    const at = `${node.path}/signaling-option/ldp-or-l2tp`;
    const { "pw-peer-list": peers = [], "remote-targets": remotes = [], saii } = signalingOf(node) ?? {};
    for (const { "peer-addr": peer, "vc-id": vcId } of peers) {
      if (namesOfPe(node.value).some((name) => wires.has(`${peKey(peer)} ${name} ${vcId}`))) continue;
      review.warn(
        "one-sided-pseudowire",
        entryPath(`${at}/pw-peer-list`, peer, vcId),
        `No node at ${peer} has a pseudowire back with the vc-id ${vcId}.`,
      );
    }
    for (const { taii } of nodes.length > 1 ? remotes : []) {
      if (targets.has(`${taii} ${saii}`)) continue;
      review.warn(
        "aii-mirror",
        entryPath(`${at}/remote-targets`, taii),
        `No node has the SAII ${taii} and the TAII ${saii ?? "of this one"}.`,
      );
    }
  }
}

export function checkMtus(review: Review, nodes: Placed<L2Node>[], instances: L2Instance[]): void {
  const byNode = Map.groupBy(instances, ({ node }) => node);
  const mtus = nodes.flatMap((node) => {
    const own = byNode.get(node.path) ?? [];
    const inherited = own.map(({ mtu }) => mtu);
    const accesses = accessesOf<L2Access>(node).map(
      ({ value }) => value.service?.mtu ?? instanceOfAccess(own, value)?.mtu,
    );
    return [...new Set(accesses.length > 0 ? accesses : inherited)].flatMap((mtu) =>
      mtu === undefined ? [] : [{ node, mtu }],
    );
  });
  const [first] = mtus;
  const other = mtus.find(({ mtu }) => mtu !== first?.mtu);
  if (!first || !other) return;
  const strict = mtus.find(({ node }) => !node.value["signaling-option"]?.["mtu-allow-mismatch"]);
  if (strict) {
    const message = `The MTU is ${first.mtu} on ${first.node.value["vpn-node-id"]} and ${other.mtu} on ${other.node.value["vpn-node-id"]}. Make them equal, or set mtu-allow-mismatch on every node.`;
    review.warn("mtu-mismatch", strict.node.path, message);
  }
}

export function checkPrimaries(review: Review, accesses: Placed<L2Access>[]): void {
  const primaries = new Map<string, string>();
  for (const { path, value } of accesses) {
    for (const { "group-id": id, precedence } of value.group ?? []) {
      if (identityName(precedence) !== "primary") continue;
      if (primaries.has(id))
        review.warn(
          "two-primaries",
          entryPath(`${path}/group`, id),
          `The group already has a primary: ${primaries.get(id)}.`,
        );
      else primaries.set(id, path);
    }
  }
}
