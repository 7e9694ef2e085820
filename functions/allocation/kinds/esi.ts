// Ethernet segment identifiers (RFC 7432, 5).
import { fromOctets, pointAt, toOctets, type ValueKind } from "./kind.ts";

/** Types 4 and 5 end in a zero octet. Moving it to the front makes their discriminators neighbours. */
const isPadded = (value: bigint): boolean => value >> 72n === 4n || value >> 72n === 5n;

export const esi: ValueKind = {
  bits: 80,
  example: "ten octets such as 00:11:22:33:44:55:66:77:88:99, neither all 00 nor all ff",

  parse(text) {
    if (!/^[0-9a-f]{2}(:[0-9a-f]{2}){9}$/i.test(text) || /^[0:]+$|^[f:]+$/i.test(text)) return undefined;
    const value = fromOctets(text);
    return pointAt(
      isPadded(value) ? ((value >> 72n) << 72n) + ((value & 0xffn) << 64n) + BigInt.asUintN(64, value >> 8n) : value,
    );
  },

  format: ({ ordinal }) =>
    toOctets(
      isPadded(ordinal)
        ? ((ordinal >> 72n) << 72n) + (BigInt.asUintN(64, ordinal) << 8n) + ((ordinal >> 64n) & 0xffn)
        : ordinal,
      10,
    ),

  rangeProblem(from, to) {
    if (from >> 72n !== to >> 72n) return "both ends need the same type octet";
    return isPadded(from) && from >> 64n !== to >> 64n
      ? "both ends of type 4 or 5 need the same last octet"
      : undefined;
  },
};
