// The kinds of value, and the claim spaces in which their values are held.
import type { PoolKind } from "../../schema/contracts/allocation.ts";
import { type ClaimRange, type PositionRange, TOP } from "../store/claims.ts";
import { esi } from "./kinds/esi.ts";
import { integerKind } from "./kinds/integer.ts";
import type { Point, ValueKind } from "./kinds/kind.ts";
import { ipv4Prefix, ipv6Prefix, lengthOf } from "./kinds/prefix.ts";
import { routeDistinguisher } from "./kinds/route-distinguisher.ts";

/** An EVI has no pools: it is drawn from its whole range. */
export type KindName = PoolKind | "evi";

export const KINDS: Record<KindName, ValueKind> = {
  rd: routeDistinguisher,
  "rd-suffix": integerKind(0, 0xffff),
  "route-target": routeDistinguisher,
  esi,
  vsi: integerKind(1, 0xffffff),
  vlan: integerKind(1, 4094),
  vni: integerKind(1, 0xffffff),
  "vc-id": integerKind(1, 0xffffffff),
  "ipv4-prefix": ipv4Prefix,
  "ipv6-prefix": ipv6Prefix,
  evi: integerKind(1, 0xffffff),
};

export const isKind = (name: string): name is KindName => Object.hasOwn(KINDS, name);

export const scoped = (space: string, scope = ""): string => (scope === "" ? space : `${space}/${scope}`);

/** Each prefix length has its own space, so the claims of one space never nest. */
export const spaceOf = (kind: KindName, span: bigint, scope = ""): string =>
  scoped(KINDS[kind].isPrefix ? `${kind}:${lengthOf(KINDS[kind], span)}` : kind, scope);

/** The kinds that intents get automatically from pools. A migration lists them too. */
export const AUTOMATIC_KINDS: KindName[] = ["rd", "rd-suffix", "route-target", "esi", "vsi", "vni"];

/** Where reservations are noted that `space` itself does not hold. No list shows it. */
export const reservedSpace = (space: string): string => `reserved-${space}`;

export function readSpace(space: string): { kind: KindName; span: bigint; scope: string } | undefined {
  const [, kind = "", length, scope = ""] = /^(?:reserved-)?([^:/]+)(?::(\d+))?(?:\/(.*))?$/s.exec(space) ?? [];
  return isKind(kind)
    ? { kind, span: length ? 1n << BigInt(KINDS[kind].bits - Number(length)) : 1n, scope }
    : undefined;
}

/** One digit wider than the values, so that the successor of the last one sorts after it. */
export const toPosition = (kind: KindName, ordinal: bigint): string =>
  ordinal.toString(16).padStart(KINDS[kind].bits / 4 + 1, "0");

export const toOrdinal = (position: string): bigint => BigInt(`0x${position}`);

export const locate = (kind: KindName, { ordinal, span }: Point, scope = ""): { space: string; position: string } => ({
  space: spaceOf(kind, span, scope),
  position: toPosition(kind, ordinal),
});

/** Reads a value as a person may have typed it. */
export function readValue(kind: KindName, text: string): Point | undefined {
  const { parse, repair } = KINDS[kind];
  const trimmed = text.trim();
  return parse(repair?.(trimmed) ?? trimmed) ?? parse(trimmed);
}

/** A space whose claims keep a value from being free. The value at ordinal x is at x + offset there. */
export interface BlockingSpace {
  kind: KindName;
  space: string;
  span: bigint;
  offset: bigint;
}

export function blockingSpacesOf(kind: KindName, scope = ""): BlockingSpace[] {
  const spans = KINDS[kind].isPrefix
    ? Array.from({ length: KINDS[kind].bits + 1 }, (_, bits) => 1n << BigInt(bits))
    : [1n];
  return spans.map((span) => ({ kind, space: spaceOf(kind, span, scope), span, offset: 0n }));
}

export const inReservedSpace = (blocking: BlockingSpace): BlockingSpace => ({
  ...blocking,
  space: reservedSpace(blocking.space),
});

/** The first and last position in a space at which a claim would overlap the ordinals from `from` up to `to`. */
export function positionRangeOf({ kind, space, span, offset }: BlockingSpace, from: bigint, to: bigint): PositionRange {
  return { space, from: toPosition(kind, ((from + offset) / span) * span), to: toPosition(kind, to - 1n + offset) };
}

/** The probes that find nothing while the points are free in these spaces. Neighbours share their probes. */
export function vacancyProbes(blockingSpaces: BlockingSpace[], points: Point[]): ClaimRange[] {
  const runs: Point[] = [];
  for (const point of points.toSorted((a, b) => Number(a.ordinal - b.ordinal))) {
    const last = runs.at(-1);
    if (last && last.ordinal + last.span === point.ordinal) last.span += point.span;
    else runs.push({ ...point });
  }
  return runs.flatMap(({ ordinal, span }) =>
    blockingSpaces.map((blocking) => {
      const { space, from, to } = positionRangeOf(blocking, ordinal, ordinal + span);
      return { space, from: [from, ""], to: [to, TOP] };
    }),
  );
}
