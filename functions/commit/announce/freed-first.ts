// Moves an event that takes a value behind the one that frees it, as far as references allow.
import { type ClaimChanges, spotOf } from "../../allocation/claims.ts";
import type { Claim } from "../../store/claims.ts";
import { locationOf } from "../../store/layout.ts";
import type { PlannedEvent } from "./plan-events.ts";

/** The first has to come before the second. */
export type Precedence = [PlannedEvent, PlannedEvent];

export function handovers(events: PlannedEvent[], { added, dropped }: ClaimChanges): Precedence[] {
  const isHeld = ({ mode }: Claim): boolean => mode === "exclusive" || mode === "shared";
  const freed = Map.groupBy(added.length > 0 && events.length > 1 ? dropped.filter(isHeld) : [], spotOf);
  if (freed.size === 0) return [];
  const byIntent = new Map(events.filter(({ need }) => !need).map((event) => [event.head.path, event]));
  const eventOf = ({ source }: Claim): PlannedEvent | undefined => byIntent.get(locationOf(source).intent);
  const freers = new Map<string, Set<PlannedEvent | undefined>>();
  const seen = new Set<string>();
  return added.filter(isHeld).flatMap((claim) =>
    (claim.sameAs ?? [claim]).map(spotOf).flatMap((spot): Precedence[] => {
      const taker = freed.has(spot) ? eventOf(claim) : undefined;
      if (!taker || seen.has(spot + taker.head.path)) return [];
      seen.add(spot + taker.head.path);
      freers.set(spot, freers.get(spot) ?? new Set(freed.get(spot)?.map(eventOf)));
      // A value that a holder keeps, as its nodes come and go, changes no hands.
      if (freers.get(spot)?.has(taker)) return [];
      return [...(freers.get(spot) ?? [])].flatMap((freer): Precedence[] => (freer ? [[freer, taker]] : []));
    }),
  );
}

/**
 * Keeps the given order where it can. That order meets all of `required`.
 * Where the precedences form a cycle, as in a swap, the earliest event goes first, which breaks none of `required`.
 */
export function reorder(events: PlannedEvent[], required: Precedence[], wanted: Precedence[]): PlannedEvent[] {
  const all = [...required, ...wanted];
  const followers = Map.groupBy(all, ([first]) => first);
  const awaited = new Map([...Map.groupBy(all, ([, second]) => second)].map(([event, own]) => [event, own.length]));
  const [placed, passed] = [new Set<PlannedEvent>(), new Set<PlannedEvent>()];
  const place = (start: PlannedEvent): void => {
    const due = [start];
    for (const event of due) {
      if (placed.has(event)) continue;
      placed.add(event);
      for (const [, follower] of followers.get(event) ?? []) {
        awaited.set(follower, (awaited.get(follower) ?? 0) - 1);
        if (awaited.get(follower) === 0 && passed.has(follower)) due.push(follower);
      }
    }
  };
  for (const event of events) {
    passed.add(event);
    if (!awaited.get(event)) place(event);
  }
  for (const event of events) place(event);
  return [...placed];
}
