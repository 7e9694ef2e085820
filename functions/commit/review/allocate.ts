// Answers a rule's request for an automatic value: the one that it had, or the next free one.
import { quote } from "../../../yang/engine/data.ts";
import { type Allocator, exhausted } from "../../allocation/allocator.ts";
import type { ClaimChanges } from "../../allocation/claims.ts";
import { covers, type Extent, parseExtent } from "../../allocation/extent.ts";
import { ONLY_HELD_BACK } from "../../allocation/held-back.ts";
import type { Point } from "../../allocation/kinds/kind.ts";
import {
  type BlockingSpace,
  blockingSpacesOf,
  inReservedSpace,
  KINDS,
  type KindName,
  vacancyProbes,
} from "../../allocation/spaces.ts";
import type { Assignment, Draw } from "../../intents/review.ts";
import type { Objection } from "../../refusal.ts";
import type { Claim, ClaimRange } from "../../store/claims.ts";
import type { Cache } from "../../store/fetch-missing.ts";

/** Empty while the allocator lacks a fact. */
export interface DrawResult {
  assignment?: Assignment;
  objection?: Objection;
  /** Set where the value is tentative: if the store has a claim in these ranges, another round chooses again. */
  unlessTaken?: ClaimRange[];
}

const rangeOf = ({ kind, range }: Draw): Extent | undefined =>
  range && parseExtent(kind, { ranges: [{ from: range[0], to: range[1] }] });

const pointOf = ({ kind }: Draw, assignment: Assignment | undefined): Point | undefined =>
  assignment && KINDS[kind].parse(String(assignment.value));

/** A value stays for as long as its leaf asks the place that it came from. */
function stays(draw: Draw, held: Assignment | undefined): boolean {
  const point = pointOf(draw, held);
  if (!point || draw.anew) return false;
  if (held?.pool !== undefined) return held.pool === draw.pool;
  const range = rangeOf(draw);
  return range !== undefined && covers(range, point);
}

/** Where a suffix shows up as an RD. */
const rdSpacesOf = ({ rdBases = [] }: Draw): BlockingSpace[] =>
  rdBases.map((base) => ({ kind: "rd", space: "rd", span: 1n, offset: KINDS.rd.parse(base)?.ordinal ?? 0n }));

function spacesBlocking(kind: KindName, rdSpaces: BlockingSpace[] = []): BlockingSpace[] {
  const own = blockingSpacesOf(kind);
  return [...own, ...[...own, ...rdSpaces].map(inReservedSpace)];
}

/** Where the store has no claim while a value is free. */
export function vacancyOf(kind: KindName, { value }: Assignment): ClaimRange[] {
  const point = KINDS[kind].parse(String(value));
  return vacancyProbes(spacesBlocking(kind), point ? [point] : []);
}

/** `held` is what the leaf shows now, and `past` what it showed at a revision that is being restored. */
export function allocate(
  allocator: Allocator,
  draw: Draw,
  held: Assignment | undefined,
  past: Assignment | undefined,
): DrawResult {
  if (draw.keeps) return { assignment: draw.keeps };
  if (stays(draw, held)) return { assignment: held };
  const { kind, at } = draw;
  const path = at.slice(0, at.lastIndexOf("/"));
  const refuse = (tag: Objection["tag"], message: string): DrawResult => ({
    objection: { path, tag, rule: "pool", message },
  });

  const pool = draw.pool === undefined ? null : allocator.pool(draw.pool);
  if (pool === undefined) return {};
  const extent = pool?.extent ?? rangeOf(draw);
  const named = quote(draw.pool ?? "");
  if (!extent)
    return refuse("data-missing", `There is no pool ${named}. Create it with POST /v1/pools, with the kind ${kind}.`);
  if (extent.kind !== kind)
    return refuse("invalid-value", `The pool ${named} is of the kind ${extent.kind}. Name one of the kind ${kind}.`);
  if (pool) allocator.used.add(pool.row);

  const name = pool?.row.name;
  const preferred = draw.prefers === undefined ? undefined : { value: draw.prefers, ...(pool && { pool: name }) };
  const preferredPoint = pointOf(draw, preferred);
  if (preferredPoint && covers(extent, preferredPoint)) return { assignment: preferred };

  const rdSpaces = rdSpacesOf(draw);
  const blockingSpaces = spacesBlocking(kind, rdSpaces);
  const pastPoint = past?.pool === name && !draw.anew ? pointOf(draw, past) : undefined;
  if (pastPoint && covers(extent, pastPoint))
    return { assignment: past, unlessTaken: vacancyProbes([...blockingSpaces, ...rdSpaces], [pastPoint]) };

  const point = allocator.draw(
    pool ? `pool ${name}` : `${kind} ${draw.range}`,
    extent,
    { names: [""], blockingSpaces },
    rdSpaces,
  );
  if (point === undefined) return {};
  if (typeof point === "string") {
    if (name !== undefined) return { objection: exhausted(name, point, path) };
    const advice = point === "held-back" ? ONLY_HELD_BACK : "Release one.";
    return refuse("resource-denied", `Every ${kind} from ${draw.range?.join(" to ")} is in use. ${advice}`);
  }
  const text = KINDS[kind].format(point);
  return { assignment: { value: /^\d+$/.test(text) ? Number(text) : text, ...(pool && { pool: name }) } };
}

/** Before it reads, the allocator learns which values the write names itself and which it gives up. */
export const allocating = (allocator: Allocator): Cache<{ held: Claim[]; claims: ClaimChanges }> => ({
  get isMissing() {
    return allocator.isMissing;
  },
  fetchMissing({ held, claims }) {
    allocator.learnClaims(held, claims.dropped);
    return allocator.fetchMissing();
  },
});
