// Warnings about an L3VPN's multicast (RFC 9182, 7.7).
import { addressValue } from "../addresses.ts";
import { entryPath, identityName, type L3Profile, type Placed } from "../models.ts";
import type { Review } from "../review.ts";
import type { L3Instance } from "./instances.ts";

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

export const mapsRendezvousPoints = ({ base, active }: L3Instance): boolean =>
  [base, active].some((profile) => profile?.value.multicast?.rp?.["rp-group-mappings"]?.["rp-group-mapping"]);

/** Discovery is static unless it is set, and only source-specific trees do without an RP. */
export function checkRendezvousPoints(review: Review, instances: L3Instance[]): void {
  const lacking = instances.flatMap((instance) => {
    const { base, active } = instance;
    const [inherited, own] = [base?.value.multicast, active?.value.multicast];
    const tree = identityName(own?.["tree-flavor"] ?? inherited?.["tree-flavor"]);
    const discovery = (own?.rp?.["rp-discovery"] ?? inherited?.rp?.["rp-discovery"])?.["rp-discovery-type"];
    const needsRp = tree === "asm-tree-type" || tree === "bidir-tree-type";
    if (!needsRp || (identityName(discovery) ?? "static-rp") !== "static-rp" || mapsRendezvousPoints(instance))
      return [];
    return (own?.["tree-flavor"] || own?.rp ? active : base)?.path ?? [];
  });
  for (const path of new Set(lacking)) {
    const message = "RP discovery is static, and no RP is given. Add an rp-group-mapping, or set rp-discovery-type.";
    review.warn("no-rp-mapping", `${path}/multicast`, message);
  }
}
