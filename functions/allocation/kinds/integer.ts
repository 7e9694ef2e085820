// VLAN ids, VNIs and the other plain numbers.
import { pointAt, type ValueKind } from "./kind.ts";

export const integerKind = (least: number, most: number): ValueKind => ({
  bits: 32,
  example: `a number in ${least}..${most}`,
  parse: (text) =>
    /^\d{1,10}$/.test(text) && Number(text) >= least && Number(text) <= most ? pointAt(BigInt(text)) : undefined,
  format: ({ ordinal }) => String(ordinal),
});
