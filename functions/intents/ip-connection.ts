// The Layer 3 side of an access or a circuit.
import { addressValue, holds, isLinkLocal, type Subnet, subnetOf } from "./addresses.ts";
import { entryPath, type Placed } from "./models.ts";
import type { Review } from "./review.ts";

interface Pools {
  "customer-addresses"?: { "address-pool"?: { "pool-id": string; "start-address"?: string; "end-address"?: string }[] };
}

interface Addressing extends Pools {
  "local-address"?: string;
  "virtual-address"?: string;
  "prefix-length"?: number;
  "address-allocation-type"?: string;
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

export const FAMILIES = ["ipv4", "ipv6"] as const;

export const subnetOfLink = (ip: IpConnection | undefined, family: Subnet["family"]): Subnet | undefined =>
  subnetOf(family, ip?.[family]?.["local-address"], ip?.[family]?.["prefix-length"]);

/** Both addresses of a /31 or a /127 are for hosts (RFC 3021, RFC 6164), and IPv6 has no broadcast. */
function checkHostAddress(review: Review, leaf: string, text: string | undefined, subnet: Subnet | undefined): void {
  const address = addressValue(text);
  if (!subnet || text === undefined || address === undefined) return;
  const isBroadcast = subnet.family === "ipv4" && address === subnet.last;
  if (!holds(subnet, address)) {
    // An IPv6 link has link-local addresses beside its subnet.
    if (subnet.family === "ipv4" || !isLinkLocal(text))
      review.warn("address-outside-subnet", leaf, `${text} is outside ${subnet.text}.`);
  } else if (subnet.last - subnet.first > 1n && (isBroadcast || address === subnet.first)) {
    const message = `${text} is the ${isBroadcast ? "broadcast" : "network"} address of ${subnet.text}. Use a host address.`;
    review.warn("not-a-host-address", leaf, message);
  }
}

/** Hosts add an interface identifier of 64 bits to the advertised prefix, and ignore one that it does not fit. */
function checkSlaac(review: Review, path: string, addressing: Addressing): void {
  const { "address-allocation-type": type, "prefix-length": length = 64 } = addressing;
  if (type?.endsWith("slaac") && length !== 64) {
    const message = `Hosts form no address from a /${length} by SLAAC. Use a /64, or another address-allocation-type.`;
    review.warn("slaac-prefix-length", `${path}/prefix-length`, message);
  }
}

/** Its subnets also keep prefix pools from handing them out. */
export function reviewIpConnection(review: Review, { path, value }: Placed<IpConnection | undefined>): void {
  for (const family of FAMILIES) {
    const addressing = value?.[family];
    if (!addressing) continue;
    const at = `${path}/${family}`;
    const local = addressing["local-address"];
    const subnet = subnetOfLink(value, family);
    checkHostAddress(review, `${at}/local-address`, local, subnet);
    checkHostAddress(review, `${at}/virtual-address`, addressing["virtual-address"], subnet);
    for (const { "address-id": id, "customer-address": text } of addressing.address ?? []) {
      const address = addressValue(text);
      const leaf = `${entryPath(`${at}/address`, id)}/customer-address`;
      if (address !== undefined && address === addressValue(local))
        review.error("customer-address", leaf, `${text} is the PE's own address. Give the customer another.`);
      else checkHostAddress(review, leaf, text, subnet);
    }
    checkSlaac(review, at, addressing);
    checkPools(review, at, addressing);
    checkPools(review, `${at}/provider-dhcp`, addressing["provider-dhcp"]);
    if (subnet) review.claim({ space: `${family}-prefix`, value: subnet.text, at, mode: "note" });
  }
}
