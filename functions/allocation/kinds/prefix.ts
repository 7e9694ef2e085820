// IPv4 and IPv6 prefixes: a prefix is its first address and covers all of its addresses.
import ipaddr from "ipaddr.js";
import type { ValueKind } from "./kind.ts";

export const lengthOf = (kind: ValueKind, span: bigint): number => kind.bits - (span.toString(2).length - 1);

export const ordinalOfAddress = (address: string): bigint =>
  ipaddr
    .parse(address)
    .toByteArray()
    .reduce((sum, octet) => (sum << 8n) + BigInt(octet), 0n);

function prefixKind(bits: 32 | 128, example: string): ValueKind {
  const isAddress = (text: string): boolean =>
    bits === 32 ? ipaddr.IPv4.isValidFourPartDecimal(text) : ipaddr.IPv6.isValid(text);
  const kind: ValueKind = {
    bits,
    example: `a prefix with no host bits set, such as ${example}`,
    isPrefix: true,

    parse(text) {
      const [, address, length] = /^([0-9a-f:.]{2,45})\/(\d{1,3})$/i.exec(text) ?? [];
      if (!address || Number(length) > bits || !isAddress(address)) return undefined;
      const ordinal = ordinalOfAddress(address);
      const span = 1n << BigInt(bits - Number(length));
      return ordinal % span === 0n ? { ordinal, span } : undefined;
    },

    format({ ordinal, span }) {
      const octets = Array.from({ length: bits / 8 }, (_, index) =>
        Number((ordinal >> BigInt(bits - 8 - index * 8)) & 0xffn),
      );
      const address = ipaddr.fromByteArray(octets);
      return `${address instanceof ipaddr.IPv6 ? address.toRFC5952String() : address}/${lengthOf(kind, span)}`;
    },
  };
  return kind;
}

export const ipv4Prefix = prefixKind(32, "192.0.2.0/31");
export const ipv6Prefix = prefixKind(128, "2001:db8::/64");
