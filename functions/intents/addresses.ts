// IP addresses as numbers.

import ipaddr from "ipaddr.js";
import { ipv4Prefix, ipv6Prefix, ordinalOfAddress } from "../allocation/kinds/prefix.ts";

export const isIpv4 = (text: string | undefined): text is string =>
  text !== undefined && /^(0|[1-9]\d{0,2})(\.(0|[1-9]\d{0,2})){3}$/.test(text) && ipaddr.IPv4.isValid(text);

export function addressValue(text: string | undefined): bigint | undefined {
  const address = text?.split("%")[0];
  if (!address || !(isIpv4(address) || ipaddr.IPv6.isValid(address))) return undefined;
  return ordinalOfAddress(address);
}

export const familyOf = (address: string): Subnet["family"] => (address.includes(":") ? "ipv6" : "ipv4");

/** Such an address means something on one link only. */
export const isLinkLocal = (address: string): boolean => /^(fe[89ab][\da-f]:|169\.254\.)/i.test(address);

export interface Subnet {
  family: "ipv4" | "ipv6";
  first: bigint;
  last: bigint;
  text: string;
}

export function subnetOf(
  family: Subnet["family"],
  address: string | undefined,
  length: number | undefined,
): Subnet | undefined {
  const value = addressValue(address);
  if (value === undefined || length === undefined) return undefined;
  const kind = family === "ipv4" ? ipv4Prefix : ipv6Prefix;
  const span = 1n << BigInt(kind.bits - length);
  const first = (value / span) * span;
  return { family, first, last: first + span - 1n, text: kind.format({ ordinal: first, span }) };
}

export const holds = (subnet: Subnet, address: bigint): boolean => address >= subnet.first && address <= subnet.last;
