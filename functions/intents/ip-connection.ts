// The Layer 3 side of an access or a circuit.
import { addressValue, holds, type Subnet, subnetOf } from "./addresses.ts";
import { entryPath, type Placed } from "./models.ts";
import type { Review } from "./review.ts";

interface Pools {
  "customer-addresses"?: { "address-pool"?: { "pool-id": string; "start-address"?: string; "end-address"?: string }[] };
}

interface Addressing extends Pools {
  "local-address"?: string;
  "prefix-length"?: number;
  address?: { "address-id": string; "customer-address"?: string }[];
  "provider-dhcp"?: Pools;
}

export interface IpConnection {
  ipv4?: Addressing;
  ipv6?: Addressing;
}

function checkPools(review: Review, path: string, holder: Pools | undefined): void {
  for (const pool of holder?.["customer-addresses"]?.["address-pool"] ?? []) {
    const [start, end] = [addressValue(pool["start-address"]), addressValue(pool["end-address"])];
    if (start !== undefined && end !== undefined && start > end) {
      const message = `The pool starts at ${pool["start-address"]}, after its end ${pool["end-address"]}. Swap them.`;
      review.error(
        "address-pool-order",
        entryPath(`${path}/customer-addresses/address-pool`, pool["pool-id"]),
        message,
      );
    }
  }
}

/** Returns its subnets, which also keep prefix pools from handing them out. */
export function reviewIpConnection(
  review: Review,
  { path, value }: Placed<IpConnection | undefined>,
): Placed<Subnet>[] {
  return (["ipv4", "ipv6"] as const).flatMap((family) => {
    const addressing = value?.[family];
    if (!addressing) return [];
    const at = `${path}/${family}`;
    const local = addressing["local-address"];
    const subnet = subnetOf(family, local, addressing["prefix-length"]);
    for (const { "address-id": id, "customer-address": text } of addressing.address ?? []) {
      const address = addressValue(text);
      const leaf = `${entryPath(`${at}/address`, id)}/customer-address`;
      if (address === undefined) continue;
      if (address === addressValue(local))
        review.error("customer-address", leaf, `${text} is the PE's own address. Give the customer another.`);
      else if (subnet && !holds(subnet, address))
        review.warn("address-outside-subnet", leaf, `${text} is outside ${subnet.text}.`);
    }
    checkPools(review, at, addressing);
    checkPools(review, `${at}/provider-dhcp`, addressing["provider-dhcp"]);
    if (subnet) review.claim({ space: `${family}-prefix`, value: subnet.text, at, mode: "note" });
    return subnet ? [{ path: at, value: subnet }] : [];
  });
}

/** Every IPv6 link has fe80::/64. */
const isLinkLocal = ({ text }: Subnet): boolean => /^fe[89ab][\da-f]:/.test(text);

export function checkOverlaps(review: Review, subnets: Placed<Subnet>[]): void {
  const routed = subnets.filter(({ value }) => !isLinkLocal(value));
  for (const family of Map.groupBy(routed, ({ value }) => value.family).values()) {
    let widest: Placed<Subnet> | undefined;
    for (const subnet of family.sort((a, b) => Number(a.value.first - b.value.first))) {
      if (widest && subnet.value.first <= widest.value.last) {
        review.warn(
          "subnet-overlap",
          subnet.path,
          `${subnet.value.text} overlaps ${widest.value.text} at ${widest.path}.`,
        );
      }
      if (!widest || subnet.value.last > widest.value.last) widest = subnet;
    }
  }
}
