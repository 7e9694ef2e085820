// The values that a pool covers.
import type { PoolExtent, PoolKind } from "../../schema/contracts/allocation.ts";
import { quote } from "../../yang/engine/data.ts";
import { invalid } from "../refusal.ts";
import type { PoolRow } from "../store/pools.ts";
import type { Point } from "./kinds/kind.ts";
import { lengthOf } from "./kinds/prefix.ts";
import { KINDS, type KindName, readValue } from "./spaces.ts";

/** From one ordinal up to and without another. */
export type Interval = [from: bigint, to: bigint];

export interface Extent {
  kind: KindName;
  /** In order, and apart. */
  intervals: Interval[];
  /** How much of the line one value covers. */
  span: bigint;
}

export const byStart = (a: Interval, b: Interval): number => (a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0);

/** `place` says where in the request the text is. */
export function requireValue(kind: KindName, text: string, place: string): Point {
  const point = readValue(kind, text);
  if (!point) throw invalid(`${place}: ${quote(text)} is no ${kind}. Expected ${KINDS[kind].example}.`);
  return point;
}

function prefixExtent(kind: KindName, { prefix, "prefix-length": length, ranges }: PoolExtent): Extent {
  if (prefix === undefined || length === undefined || ranges)
    throw invalid(`A pool of kind ${kind} takes "prefix" and "prefix-length", not "ranges".`);
  const { ordinal, span } = requireValue(kind, prefix, "prefix");
  const { bits } = KINDS[kind];
  const shortest = lengthOf(KINDS[kind], span);
  if (length < shortest || length > bits)
    throw invalid(`prefix-length: the prefixes of ${prefix} have a length in ${shortest}..${bits}.`);
  return { kind, intervals: [[ordinal, ordinal + span]], span: 1n << BigInt(bits - length) };
}

export function parseExtent(kind: KindName, written: PoolExtent): Extent {
  if (KINDS[kind].isPrefix) return prefixExtent(kind, written);
  if (!written.ranges || written.prefix !== undefined || written["prefix-length"] !== undefined) {
    throw invalid(`A pool of kind ${kind} takes "ranges", each with "from" and "to", and no "prefix".`);
  }
  const intervals = written.ranges.map(({ from, to }, index): Interval => {
    const first = requireValue(kind, from, `ranges[${index}].from`).ordinal;
    const last = requireValue(kind, to, `ranges[${index}].to`).ordinal;
    const problem = KINDS[kind].rangeProblem?.(first, last) ?? (first > last ? '"from" is after "to"' : undefined);
    if (problem) throw invalid(`ranges[${index}]: ${problem}.`);
    return [first, last + 1n];
  });
  intervals.sort(byStart);
  const overlap = intervals.find(([from], index) => from < (intervals[index - 1]?.[1] ?? 0n));
  if (overlap)
    throw invalid(
      `ranges: two of them hold ${KINDS[kind].format({ ordinal: overlap[0], span: 1n })}. Join them, or move one.`,
    );
  return { kind, intervals, span: 1n };
}

export function formatExtent({ kind, intervals, span }: Extent): PoolExtent {
  const { format, isPrefix } = KINDS[kind];
  const [from = 0n, to = 0n] = intervals[0] ?? [];
  if (isPrefix)
    return { prefix: format({ ordinal: from, span: to - from }), "prefix-length": lengthOf(KINDS[kind], span) };
  return {
    ranges: intervals.map(([first, end]) => ({
      from: format({ ordinal: first, span }),
      to: format({ ordinal: end - 1n, span }),
    })),
  };
}

export const extentOf = (pool: PoolRow): Extent => parseExtent(pool.kind as PoolKind, JSON.parse(pool.extent));

export const covers = ({ intervals }: Extent, { ordinal, span }: Point): boolean =>
  intervals.some(([from, to]) => ordinal >= from && ordinal + span <= to);

/** The pools that full-auto draws from, built on the tenant's ASN. */
export function defaultPools(tenant: string, asn: number, createdAt: number): PoolRow[] {
  const typed: [string, string] =
    asn > 0xffff ? [`2:${asn}:1`, `2:${asn}:65535`] : [`0:${asn}:1`, `0:${asn}:4294967295`];
  const esi = (ordinal: bigint): string => KINDS.esi.format({ ordinal: (BigInt(asn) << 40n) + ordinal, span: 1n });
  const ranges: [PoolKind, [string, string]][] = [
    ["rd", typed],
    ["rd-suffix", ["1", "65535"]],
    ["route-target", typed],
    ["esi", [esi(1n), esi(2n ** 40n - 1n)]],
    ["vsi", ["1", "16777215"]],
  ];
  return ranges.map(([kind, [from, to]]) => ({
    tenant,
    name: `default-${kind}`,
    kind,
    extent: JSON.stringify({ ranges: [{ from, to }] }),
    createdAt,
  }));
}
