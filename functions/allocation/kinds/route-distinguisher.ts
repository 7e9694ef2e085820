// RDs and route targets, ordered by their eight octets on the wire (RFC 4364, 4.2).
import { typeRouteDistinguisher } from "../../../yang/engine/repairs.ts";
import { fromOctets, pointAt, toOctets, type ValueKind } from "./kind.ts";

/** The width of the assigned number, by type. The administrator has the rest of 48 bits. */
const numberBits = (type: bigint): bigint => (type === 0n ? 32n : 16n);

function valueOfType(type: bigint, rest: string): bigint | undefined {
  if (type === 6n) return /^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/i.test(rest) ? fromOctets(rest) : undefined;
  if (type > 2n) return /^[0-9a-f]{1,12}$/i.test(rest) ? fromOctets(rest) : undefined;
  const [, administrator, number] =
    (type === 1n ? /^(\d{1,3}(?:\.\d{1,3}){3}):(\d{1,5})$/ : /^(\d{1,10}):(\d{1,10})$/).exec(rest) ?? [];
  if (!administrator || !number) return undefined;
  const parts = administrator.split(".").map(BigInt);
  const high = parts.reduce((sum, part) => (sum << 8n) + part);
  const bits = numberBits(type);
  const fits =
    BigInt(number) >> bits === 0n && high >> (48n - bits) === 0n && (type !== 1n || parts.every((part) => part < 256n));
  return fits ? (high << bits) + BigInt(number) : undefined;
}

export const routeDistinguisher: ValueKind = {
  bits: 64,
  example: "0:65000:100, 1:192.0.2.1:100 or 2:4200000000:100",

  parse(text) {
    const [, type, rest = ""] = /^([0-9a-f]{1,4}):(.+)$/i.exec(text) ?? [];
    const value = type === undefined ? undefined : valueOfType(fromOctets(type), rest);
    return type === undefined || value === undefined ? undefined : pointAt((fromOctets(type) << 48n) + value);
  },

  repair: typeRouteDistinguisher,

  format({ ordinal }) {
    const [type, value] = [ordinal >> 48n, BigInt.asUintN(48, ordinal)];
    if (type > 2n) return `${type.toString(16)}:${type === 6n ? toOctets(value, 6) : value.toString(16)}`;
    const high = value >> numberBits(type);
    const administrator = type === 1n ? [24n, 16n, 8n, 0n].map((shift) => (high >> shift) & 0xffn).join(".") : high;
    return `${type}:${administrator}:${BigInt.asUintN(Number(numberBits(type)), value)}`;
  },

  rangeProblem(from, to) {
    const bits = numberBits(from >> 48n);
    return from >> bits === to >> bits ? undefined : "both ends need the same type and administrator";
  },
};
