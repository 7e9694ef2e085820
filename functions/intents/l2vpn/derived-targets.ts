// The route target that auto-rt-enable derives from a node's ASN and VLAN (RFC 7432, 7.10.1). Once derived, it stays.
import type { Attachment } from "../attachment.ts";
import { outerVlan } from "../connection.ts";
import { accessesOf, distinct, type L2Access, type L2Node, type Placed } from "../models.ts";
import type { Review } from "../review.ts";

interface Site {
  node: Placed<L2Node>;
  attachments: Attachment[];
  asn: number;
}

interface Asker extends Site {
  /** The leaf that shows its route target. */
  at: string;
  vlans: number[];
  /** What its ASN and VLAN give today. */
  derived: string | undefined;
  held: string | undefined;
}

function askerOf(review: Review, site: Site): Asker {
  const { node, attachments, asn } = site;
  // VLANs from circuits count only where no access has its own.
  const own = attachments.filter(
    ({ hasOwnTags, encapsulation }) => hasOwnTags && outerVlan(encapsulation) !== undefined,
  );
  const vlans = distinct((own.length > 0 ? own : attachments).map(({ encapsulation }) => outerVlan(encapsulation)));
  const at = `${node.path}/bgp-auto-discovery/auto-route-target`;
  const derived = asn <= 0xffff && vlans.length === 1 ? `0:${asn}:${vlans[0]}` : undefined;
  return { ...site, at, vlans, derived, held: review.held(at)?.value.toString() };
}

/** Whether the write gives another VLAN to an access that had the one in the node's route target. */
function isRetagged(review: Review, { node, held, derived, vlans }: Asker): boolean {
  const vlan = Number(held?.split(":")[2]);
  const former = derived && vlans[0] !== vlan && review.mayRenumber && review.former<L2Node>(node.path);
  if (!former) return false;
  const tagOf = ({ value }: Placed<L2Access>): number | undefined => outerVlan(value.connection?.encapsulation);
  const tags = new Map(accessesOf<L2Access>(former).map((access) => [access.path, tagOf(access)]));
  return accessesOf<L2Access>(node).some(
    (access) => tags.get(review.formerPath(access.path)) === vlan && tagOf(access) === vlans[0],
  );
}

/** A route target follows the VLAN only if all of its nodes move together. One that moved alone would be cut off. */
function keepersOf(review: Review, service: string, askers: Asker[]): Asker[] {
  const holders = askers.filter(({ held }) => held !== undefined);
  const retagged = new Set(holders.filter((asker) => isRetagged(review, asker)));
  if (retagged.size === 0) return holders;
  review.needWhole(service);
  const follows = (sharers: Asker[]): boolean =>
    review.isWhole(service) && sharers.every((one) => retagged.has(one) && one.derived === sharers[0]?.derived);
  return [...Map.groupBy(holders, ({ held }) => held).values()].filter((sharers) => !follows(sharers)).flat();
}

function warnPending(review: Review, { node, asn, vlans }: Asker): void {
  const lack = asn > 0xffff ? `a 2-octet ASN, and has ${asn}` : `exactly one VLAN, and has ${vlans.length}`;
  const path = `${node.path}/bgp-auto-discovery/auto-rt-enable`;
  review.warn("auto-route-target-pending", path, `To derive a route target the node needs ${lack}.`);
}

export function deriveRouteTargets(review: Review, owner: string, sites: Site[]): void {
  const askers = sites
    .filter(({ node }) => node.value["bgp-auto-discovery"]?.["auto-rt-enable"])
    .map((site) => askerOf(review, site));
  const keepers = new Set(keepersOf(review, owner, askers));
  const kept = new Set<string | undefined>(keepers.values().map(({ held }) => held));
  // A new node joins those with which it shares a VLAN, whatever they derived their route target from.
  const joined = new Map<string | undefined, string | undefined>(
    keepers.values().flatMap(({ asn, vlans, held }) => vlans.map((vlan) => [`0:${asn}:${vlan}`, held] as const)),
  );
  for (const asker of askers) {
    const { at, held, derived } = asker;
    const live = keepers.has(asker) ? held : kept.has(derived) ? derived : joined.get(derived);
    const past = review.past(at)?.value.toString();
    const own = live ?? (kept.has(past) ? past : review.restore(at, "route-target")?.value.toString());
    const value = own ?? derived;
    if (value === undefined) warnPending(review, asker);
    else {
      review.assign(at, { value });
      review.claim({ space: "route-target", value, at, mode: "exclusive", owner, isKept: own !== undefined });
    }
  }
}
