// What the allocator and its callers know of values that open removals hold back.
import { selectProbed } from "../store/claims.ts";
import type { Store } from "../store/database.ts";
import { selectOnlyHeldBack } from "../store/teardowns.ts";
import { covers, type Extent } from "./extent.ts";
import { type BlockingSpace, positionRangeOf, toOrdinal, vacancyProbes } from "./spaces.ts";

export const heldBackMessage = (value: string, intent: string): string =>
  `${value} is held back, since routers may still carry it for ${intent}. Choose another, or wait until GET /v1/teardowns no longer lists it.`;

export const ONLY_HELD_BACK =
  "Some are only held back by open removals, and are free again once the teardown is done. GET /v1/teardowns shows what each awaits.";

const MAX_CANDIDATES = 200;

/** Whether an extent that is used up would have a free value if every removal were done. */
export async function hasHeldBack({ db, tenant }: Store, extent: Extent, spaces: BlockingSpace[]): Promise<boolean> {
  const { intervals, span } = extent;
  const ranges = intervals.flatMap(([from, to]) =>
    spaces.map((blocking) => ({ ...positionRangeOf(blocking, from, to), blocking })),
  );
  const probes = (await db.all(selectOnlyHeldBack(tenant, ranges, MAX_CANDIDATES)))
    .map(({ range, position }) => ({ ordinal: ((toOrdinal(position) - range.blocking.offset) / span) * span, span }))
    .filter((point) => covers(extent, point))
    .flatMap((point) => vacancyProbes(spaces, [point]).map((range) => ({ ...range, allowed: 0, heldFor: "*", point })));
  const blocked = new Set((await db.all(selectProbed(tenant, probes))).map(({ question }) => question.point));
  return probes.some(({ point }) => !blocked.has(point));
}
