// IGMP and MLD snooping differ in names only.
import type { L2Node, L2Service, Placed } from "../models.ts";
import type { Review } from "../review.ts";

export const PROTOCOLS = ["igmp", "mld"] as const;
export type Protocol = (typeof PROTOCOLS)[number];

/** The container's name, on a service and on a node. */
export const snoopingMember = <Name extends Protocol>(protocol: Name) =>
  `wirebook-snooping:${protocol}-snooping` as const;

export function checkSnooping(review: Review, service: L2Service, { path, value }: Placed<L2Node>): void {
  for (const member of PROTOCOLS.map(snoopingMember)) {
    if (value[member] && !service[member]?.enabled) {
      review.warn(
        "snooping-disabled",
        `${path}/${member}`,
        `These static entries do nothing until the service sets ${member}/enabled.`,
      );
    }
  }
}
