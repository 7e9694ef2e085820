// Sets of VLANs, written as "100-199,300".
import { quote } from "../../yang/engine/data.ts";

export type VlanRange = [first: number, last: number];

export const ALL_VLANS: VlanRange = [1, 4094];

/** `range` starts no lower than the last of `ranges`, and joins it if they touch. */
function append(ranges: VlanRange[], range: VlanRange): void {
  const previous = ranges.at(-1);
  if (previous && range[0] <= previous[1] + 1) previous[1] = Math.max(previous[1], range[1]);
  else ranges.push(range);
}

/** Gives ranges that are in order and do not touch, or else the words for what is wrong. Empty text allows no VLAN. */
export function parseVlans(written: string | number): VlanRange[] | string {
  const text = String(written).trim();
  const ranges: VlanRange[] = [];
  for (const part of text === "" ? [] : text.split(",").map((one) => one.trim())) {
    const [, first, last = first] = /^(\d+)(?:\s*-\s*(\d+))?$/.exec(part) ?? [];
    if (first === undefined) return `${quote(part)} is no VLAN or range. Write them as "100-199,300"`;
    const range: VlanRange = [Number(first), Number(last)];
    if (range.some((vlan) => vlan < ALL_VLANS[0] || vlan > ALL_VLANS[1]))
      return `${quote(part)} is not within ${formatVlans([ALL_VLANS])}`;
    if (range[0] > range[1]) return `the range ${quote(part)} is reversed. Write the lower VLAN first`;
    ranges.push(range);
  }
  const merged: VlanRange[] = [];
  for (const range of ranges.sort(([one], [other]) => one - other)) append(merged, range);
  return merged;
}

export const formatVlans = (ranges: VlanRange[]): string =>
  ranges.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(",");

/** The VLANs that are in both sets and are not among `except`. */
export function vlansWithin(one: VlanRange[], other: VlanRange[], except: Set<number>): VlanRange[] {
  const isInOther = new Uint8Array(ALL_VLANS[1] + 1);
  for (const [first, last] of other) isInOther.fill(1, first, last + 1);
  const ranges: VlanRange[] = [];
  for (const [first, last] of one)
    for (let vlan = first; vlan <= last; vlan++) if (isInOther[vlan] && !except.has(vlan)) append(ranges, [vlan, vlan]);
  return ranges;
}
