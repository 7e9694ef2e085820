// The events of a commit: one for each intent that it changes, in an order that a controller can act on.
import { isWithin } from "../../yang/engine/path.ts";
import { isService, locationOf, locationsOn, type RecordLocation } from "../store/layout.ts";
import { holdsOf } from "../store/stored-record.ts";
import type { RecordChange } from "./plan.ts";

export interface PlannedEvent {
  head: RecordLocation;
  action: "created" | "updated" | "deleted";
  changes: RecordChange[];
}

/** The paths of the records that an intent referred to before the commit, or does after it. */
const targetsOf = ({ changes }: PlannedEvent, side: "before" | "after"): string[] =>
  changes
    .flatMap(({ before, after }) => (side === "before" ? holdsOf(before) : after?.holds)?.references ?? [])
    .map(({ target }) => target);

/** What holds an intent, and what it refers to, come before it. A chain can be thousands long, so this does not recurse. */
function targetsFirst(events: PlannedEvent[]): PlannedEvent[] {
  const unplaced = new Map(events.map((event) => [event.head.path, event]));
  function* pathsBefore(event: PlannedEvent): Generator<string> {
    const { head, action } = event;
    for (const { path } of locationsOn(head.steps)) if (unplaced.get(path)?.action !== "updated") yield path;
    for (const target of targetsOf(event, action === "deleted" ? "before" : "after")) {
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

export function orderEvents(changes: RecordChange[]): PlannedEvent[] {
  const events = [
    ...Map.groupBy(
      changes.filter(({ isVisible }) => isVisible),
      ({ location }) => location.intent,
    ),
  ].map(([intent, own]): PlannedEvent => {
    const head = own.find(({ location }) => location.path === intent);
    const action = head && !head.before ? "created" : head && !head.after ? "deleted" : "updated";
    return { head: head?.location ?? locationOf(intent), action, changes: own };
  });
  const deleted = targetsFirst(events.filter(({ action }) => action === "deleted")).reverse();
  const kept = targetsFirst(events.filter(({ action }) => action !== "deleted"));
  // A service's deletion goes first, so that what it held is free before another takes it, unless one still names it.
  const named = new Set(deleted.length > 0 ? kept.flatMap((event) => targetsOf(event, "before")) : []);
  const goesFirst = ({ head }: PlannedEvent): boolean => isService(head) && !named.has(head.path);
  return [...deleted.filter(goesFirst), ...kept, ...deleted.filter((event) => !goesFirst(event))];
}
