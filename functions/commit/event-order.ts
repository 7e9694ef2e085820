// The events of a commit: one for each intent that it changes, in an order that a controller can act on.
import { type Place, placeOf } from "../store/layout.ts";
import type { RecordChange } from "./plan.ts";

export interface PlannedEvent {
  head: Place;
  action: "created" | "updated" | "deleted";
  changes: RecordChange[];
}

/** What is referred to comes before what refers to it. */
function targetsFirst(events: PlannedEvent[]): PlannedEvent[] {
  const byPath = new Map(events.map((event) => [event.head.path, event]));
  const ordered: PlannedEvent[] = [];
  const visit = (event: PlannedEvent | undefined): void => {
    if (!event || !byPath.delete(event.head.path)) return;
    for (const { before, after } of event.changes) {
      for (const { target } of (after ?? before)?.holds.references ?? []) {
        const referred = byPath.get(target);
        if (referred?.head.cut.stage === event.head.cut.stage) visit(referred);
      }
    }
    ordered.push(event);
  };
  events.toSorted((a, b) => a.head.cut.stage - b.head.cut.stage).forEach(visit);
  return ordered;
}

export function orderEvents(changes: RecordChange[]): PlannedEvent[] {
  const events = [
    ...Map.groupBy(
      changes.filter(({ isVisible }) => isVisible),
      ({ place }) => place.intent,
    ),
  ].map(([intent, own]): PlannedEvent => {
    const head = own.find(({ place }) => place.path === intent);
    const action = head && !head.before ? "created" : head && !head.after ? "deleted" : "updated";
    return { head: head?.place ?? placeOf(intent), action, changes: own };
  });
  const deleted = targetsFirst(events.filter(({ action }) => action === "deleted")).reverse();
  // Nothing refers to a service. Its deletion goes first, so that what it held is free before another takes it.
  const isService = ({ head }: PlannedEvent): boolean => head.cut.inherited === "all";
  return [
    ...deleted.filter(isService),
    ...targetsFirst(events.filter(({ action }) => action !== "deleted")),
    ...deleted.filter((event) => !isService(event)),
  ];
}
