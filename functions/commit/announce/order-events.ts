// Puts the events of a commit in an order that a controller can act on.
import { isWithin } from "../../../yang/engine/path.ts";
import type { ClaimChanges } from "../../allocation/claims.ts";
import { isService, locationsOn } from "../../store/layout.ts";
import { type Side, targetsOf } from "../change-sides.ts";
import { handovers, type Precedence, reorder } from "./freed-first.ts";
import type { PlannedEvent } from "./plan-events.ts";

/** The paths of the records that an intent referred to before the commit, or does after it. */
const targetsIn = ({ changes }: PlannedEvent, side: Side): string[] =>
  changes.flatMap((change) => targetsOf(change, side));

/** What holds an intent, and what it refers to, come before it. A chain can be thousands long, so this does not recurse. */
function targetsFirst(events: PlannedEvent[]): PlannedEvent[] {
  const unplaced = new Map(events.map((event) => [event.head.path, event]));
  function* pathsBefore(event: PlannedEvent): Generator<string> {
    const { head, action } = event;
    for (const { path } of locationsOn(head.steps)) if (unplaced.get(path)?.action !== "updated") yield path;
    for (const target of targetsIn(event, action === "deleted" ? "before" : "after")) {
      // A network node's SAPs refer to the circuits that it holds. Those cannot come before the node does.
      if (action === "updated" || !isWithin(target, head.path)) yield target;
    }
  }
  const ordered: PlannedEvent[] = [];
  const byStage = events.toSorted((a, b) => a.head.cut.stage - b.head.cut.stage).map(({ head }) => head.path);
  const waiting: { event?: PlannedEvent; before: Iterator<string> }[] = [{ before: byStage.values() }];
  for (let top = waiting.at(-1); top; top = waiting.at(-1)) {
    const next = top.before.next();
    const event = next.done ? undefined : unplaced.get(next.value);
    if (event) {
      unplaced.delete(event.head.path);
      waiting.push({ event, before: pathsBefore(event) });
    } else if (next.done) {
      waiting.pop();
      if (top.event) ordered.push(top.event);
    }
  }
  return ordered;
}

/** Pairs of which one comes or goes, and the other refers to it or lies within it. Their order must stay. */
function tiedPairs(ordered: PlannedEvent[]): Precedence[] {
  const places = new Map(ordered.map((event, index) => [event, index]));
  const comingOrGoing = Map.groupBy(
    ordered.filter(({ action, need }) => need || action !== "updated"),
    ({ head }) => head.path,
  );
  return ordered.flatMap((event) => {
    const above = locationsOn(event.head.steps).map(({ path }) => path);
    const related = new Set([...above, ...targetsIn(event, "before"), ...targetsIn(event, "after")]);
    return [...related]
      .flatMap((path) => comingOrGoing.get(path) ?? [])
      .filter((other) => other !== event)
      .map((other) => [event, other].sort((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0)) as Precedence);
  });
}

export function orderEvents(events: PlannedEvent[], claims: ClaimChanges): PlannedEvent[] {
  const unneeded = events.filter(({ need }) => need === "ends");
  const deleted = targetsFirst(events.filter(({ action }) => action === "deleted")).reverse();
  const kept = targetsFirst(events.filter(({ action, need }) => action !== "deleted" && need !== "ends"));
  // A service's deletion goes first, so that what it held is free before another takes it, unless one still names it.
  const named = new Set(deleted.length > 0 ? kept.flatMap((event) => targetsIn(event, "before")) : []);
  const goesFirst = ({ head }: PlannedEvent): boolean => isService(head) && !named.has(head.path);
  const ordered = [...deleted.filter(goesFirst), ...kept, ...deleted.filter((event) => !goesFirst(event))];
  const wanted = handovers(ordered, claims);
  // What a PE no longer needs goes once nothing there uses it, and a child before its parent.
  return [...(wanted.length > 0 ? reorder(ordered, tiedPairs(ordered), wanted) : ordered), ...unneeded.reverse()];
}
