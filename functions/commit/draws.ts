// Answers a rule's request for an automatic value: the one that it had, or the next free one.
import { quote } from "../../yang/engine/data.ts";
import { type Allocator, exhausted, vacancyProbes } from "../allocation/allocator.ts";
import { covers, type Extent, parseExtent } from "../allocation/extent.ts";
import { KINDS, type Lane, lanesOf } from "../allocation/spaces.ts";
import type { Assignment, Draw } from "../intents/review.ts";
import type { Objection } from "../refusal.ts";
import type { Probe } from "../store/claims.ts";

export interface Outcome {
  assignment?: Assignment;
  objection?: Objection;
  /** Set where a value from the past is taken up again: it must be free, or another is drawn. */
  revival?: Omit<Probe, "allowed">[];
}

const rangeExtent = ({ kind, range }: Draw): Extent | undefined =>
  range && parseExtent(kind, { ranges: [{ from: range[0], to: range[1] }] });

/** `held` is what the leaf shows now, and `past` what it showed at a revision that is being restored. */
export function answerDraw(
  allocator: Allocator,
  draw: Draw,
  held: Assignment | undefined,
  past: Assignment | undefined,
): Outcome {
  const { kind, at } = draw;
  const range = rangeExtent(draw);
  const pointOf = (assignment: Assignment | undefined) => assignment && KINDS[kind].parse(String(assignment.value));
  const heldPoint = pointOf(held);
  if (heldPoint && (held?.pool === undefined ? range && covers(range, heldPoint) : held.pool === draw.pool))
    return { assignment: held };

  const pool = draw.pool === undefined ? null : allocator.pool(draw.pool);
  if (pool === undefined) return {};
  const extent = pool?.extent ?? range;
  const path = at.slice(0, at.lastIndexOf("/"));
  if (!extent) {
    const message = `There is no pool ${quote(draw.pool ?? "")}. Create it with POST /v1/pools, with the kind ${kind}.`;
    return { objection: { path, tag: "data-missing", rule: "pool", message } };
  }
  if (extent.kind !== kind) {
    const message = `The pool ${quote(draw.pool ?? "")} is of the kind ${extent.kind}. Name one of the kind ${kind}.`;
    return { objection: { path, tag: "invalid-value", rule: "pool", message } };
  }
  if (pool) allocator.used.add(pool.row);

  const shadows = (draw.rdBases ?? []).map(
    (base): Lane => ({ kind: "rd", space: "rd", span: 1n, offset: KINDS.rd.parse(base)?.ordinal ?? 0n }),
  );
  const pastPoint = past?.pool === pool?.row.name ? pointOf(past) : undefined;
  if (pastPoint && covers(extent, pastPoint))
    return { assignment: past, revival: vacancyProbes([...lanesOf(kind), ...shadows], pastPoint) };

  const point = allocator.draw(pool ? `pool ${pool.row.name}` : `${kind} ${draw.range}`, extent, "", shadows);
  if (point === "exhausted") return { objection: exhausted(pool?.row.name ?? `${draw.range?.join("..")}`, path) };
  if (!point) return {};
  const text = KINDS[kind].format(point);
  return { assignment: { value: /^\d+$/.test(text) ? Number(text) : text, ...(pool && { pool: pool.row.name }) } };
}
