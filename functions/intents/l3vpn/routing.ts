// Warnings about an L3VPN's PE-CE routing and its multicast.
import { addressValue } from "../addresses.ts";
import { entryPath, type L3Access, type L3Profile, type Placed } from "../models.ts";
import type { Review } from "../review.ts";

export function checkRouting(review: Review, { path, value }: Placed<L3Access>): void {
  const { ipv4, ipv6 } = value["ip-connection"] ?? {};
  for (const { id, bgp } of value["routing-protocols"]?.["routing-protocol"] ?? []) {
    const at = `${entryPath(`${path}/routing-protocols/routing-protocol`, id)}/bgp`;
    const own = bgp?.neighbor?.find(
      (neighbor) => neighbor === ipv4?.["local-address"] || neighbor === ipv6?.["local-address"],
    );
    if (own)
      review.warn("bgp-neighbor", `${at}/neighbor`, `${own} is the PE's own address, so the session cannot come up.`);
    const { keepalive = 30, "hold-time": holdTime = 90 } = bgp?.["bgp-timers"] ?? {};
    if (holdTime > 0 && keepalive >= holdTime) {
      review.warn(
        "bgp-timers",
        `${at}/bgp-timers`,
        `The hold time of ${holdTime} s runs out before the keepalive of ${keepalive} s is sent.`,
      );
    }
  }
}

export function checkMulticast(review: Review, { path, value }: Placed<Pick<L3Profile, "multicast">>): void {
  for (const mapping of value.multicast?.rp?.["rp-group-mappings"]?.["rp-group-mapping"] ?? []) {
    for (const { id, "group-start": start, "group-end": end } of mapping.groups?.group ?? []) {
      if ((addressValue(start) ?? 0n) <= (addressValue(end) ?? Infinity)) continue;
      const at = entryPath(
        `${entryPath(`${path}/multicast/rp/rp-group-mappings/rp-group-mapping`, mapping.id)}/groups/group`,
        id,
      );
      review.warn(
        "multicast-group-order",
        at,
        `The range starts at ${start}, after its end ${end}, so it holds no group.`,
      );
    }
  }
}
