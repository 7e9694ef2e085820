// Canonical forms that typedefs state only in prose (RFC 6991, RFC 5952).
import ipaddr from "ipaddr.js";

/** IPv4-mapped and IPv4-compatible addresses end in a dotted quad (RFC 5952, 5). */
function formatIpv6(address: ipaddr.IPv6): string {
  const text = address.toRFC5952String();
  const prefix = address.isIPv4MappedAddress() ? "::ffff:" : /^::\w+:\w+$/.test(text) && "::";
  return prefix ? prefix + address.toByteArray().slice(12).join(".") : text;
}

function parseIpv6(text: string): ipaddr.IPv6 {
  if (/[:.]0\d+\.|\.0\d+$/.test(text)) throw new Error("An octet with a leading zero could be octal.");
  // ipaddr.js would read ::192.0.2.1 as ::ffff:192.0.2.1, which is another address.
  const hex = text.replace(/(\d+)\.(\d+)\.(\d+)\.(\d+)$/, (_, a, b, c, d) =>
    [a * 256 + Number(b), c * 256 + Number(d)].map((group) => group.toString(16)).join(":"),
  );
  return ipaddr.IPv6.parse(hex);
}

function ipv6Address(text: string): string {
  const [address = "", zone] = text.split("%");
  return formatIpv6(parseIpv6(address)) + (zone === undefined ? "" : `%${zone}`);
}

function ipv6Prefix(text: string): string {
  const [address = "", length] = text.split("/");
  const cidr = `${parseIpv6(address).toNormalizedString()}/${Number(length)}`;
  return `${formatIpv6(ipaddr.IPv6.networkAddressFromCIDR(cidr))}/${Number(length)}`;
}

const lowerCase = (text: string): string => text.toLowerCase();

/** Each takes text that has passed its type's patterns, and throws if it still is no value. */
export const CANONICAL_FORMS: Record<string, (text: string) => string> = {
  "ietf-inet-types:ipv4-prefix": (text) => `${ipaddr.IPv4.networkAddressFromCIDR(text)}/${text.split("/")[1]}`,
  "ietf-inet-types:ipv6-address": ipv6Address,
  "ietf-inet-types:ipv6-prefix": ipv6Prefix,
  "ietf-inet-types:domain-name": lowerCase,
  "ietf-yang-types:hex-string": lowerCase,
  "ietf-yang-types:mac-address": lowerCase,
  "ietf-yang-types:phys-address": lowerCase,
  "ietf-yang-types:uuid": lowerCase,
};
