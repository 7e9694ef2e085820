// Warnings about L2VPN nodes that should agree with each other. These need every node of the service.
import { plainName } from "../../pe-names.ts";
import { addressValue } from "../addresses.ts";
import { namesOfPe } from "../connection.ts";
import { accessesOf, entryPath, identityName, type L2Access, type L2Node, type Placed } from "../models.ts";
import { NodesByFact } from "../nodes-by-fact.ts";
import type { Review } from "../review.ts";
import type { WarningRule } from "../rules.ts";
import { instanceOfAccess, type L2Instance } from "./instances.ts";

const signalingOf = ({ value }: Placed<L2Node>) => value["signaling-option"]?.["ldp-or-l2tp"];

/** Stands for the address of a node that has only a name, and so may be any peer. */
const ANYWHERE = "*";

function addressesOf({ value }: Placed<L2Node>): string[] {
  const addresses = namesOfPe(value).filter((name) => addressValue(name) !== undefined);
  return addresses.length > 0 ? addresses : [ANYWHERE];
}

export function checkPseudowires(review: Review, nodes: Placed<L2Node>[]): void {
  const ends = nodes.flatMap((node) => {
    const peers = signalingOf(node)?.["pw-peer-list"];
    return peers ? [{ path: node.path, addresses: addressesOf(node), peers }] : [];
  });
  const wires = new NodesByFact();
  for (const { path, addresses, peers } of ends) {
    for (const { "peer-addr": peer, "vc-id": vcId } of peers) {
      for (const from of addresses)
        for (const to of [plainName(peer), ANYWHERE]) wires.add(`${from} ${to} ${vcId}`, path);
    }
  }
  for (const { path, addresses, peers } of ends) {
    for (const { "peer-addr": peer, "vc-id": vcId } of peers) {
      const answers = (from: string): boolean => addresses.some((to) => wires.besides(`${from} ${to} ${vcId}`, path));
      if (answers(plainName(peer)) || answers(ANYWHERE)) continue;
      const at = entryPath(`${path}/signaling-option/ldp-or-l2tp/pw-peer-list`, peer, vcId);
      review.warn("one-sided-pseudowire", at, `No node at ${peer} has a pseudowire back with the vc-id ${vcId}.`);
    }
  }
}

/** One end's SAII is the other's TAII. */
export function checkAttachmentIdentifiers(review: Review, nodes: Placed<L2Node>[]): void {
  if (nodes.length < 2) return;
  const ends = nodes.flatMap((node) => {
    const { "remote-targets": remotes = [], saii } = signalingOf(node) ?? {};
    return remotes.map(({ taii }) => ({ path: node.path, saii, taii }));
  });
  const pairs = new NodesByFact();
  for (const { path, saii, taii } of ends) pairs.add(`${saii} ${taii}`, path);
  for (const { path, saii, taii } of ends) {
    if (pairs.besides(`${taii} ${saii}`, path)) continue;
    const at = entryPath(`${path}/signaling-option/ldp-or-l2tp/remote-targets`, taii);
    review.warn("aii-mirror", at, `No other node has the SAII ${taii} and the TAII ${saii ?? "of this one"}.`);
  }
}

/** What both ends of a pseudowire signal, and must signal alike. */
const SIGNALLED: [rule: WarningRule, leaf: string, read: (node: Placed<L2Node>) => string | undefined][] = [
  ["pw-type-mismatch", "ldp-or-l2tp/pw-type", (node) => identityName(signalingOf(node)?.["pw-type"])],
  ["pw-type-mismatch", "ldp-or-l2tp/pseudowire-type", (node) => identityName(signalingOf(node)?.["pseudowire-type"])],
  [
    "pw-type-mismatch",
    "pw-encapsulation-type",
    ({ value }) => identityName(value["signaling-option"]?.["pw-encapsulation-type"]),
  ],
  ["agi-mismatch", "ldp-or-l2tp/agi", (node) => signalingOf(node)?.agi],
];

export function checkSignalledValues(review: Review, nodes: Placed<L2Node>[]): void {
  for (const [rule, leaf, read] of SIGNALLED) {
    const [first, ...others] = nodes.filter((node) => read(node) !== undefined);
    if (!first) continue;
    for (const node of others.filter((other) => read(other) !== read(first))) {
      const message = `This is ${read(node)}, and ${read(first)} on ${first.value["vpn-node-id"]}, so no pseudowire comes up between them. Make them equal.`;
      review.warn(rule, `${node.path}/signaling-option/${leaf}`, message);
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
