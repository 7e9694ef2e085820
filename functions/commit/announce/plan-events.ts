// The events of a commit: one for each intent that it changes or affects, and those for PEs that come to need one.
import { locationOf, type RecordLocation } from "../../store/layout.ts";
import type { Plan, RecordChange } from "../plan.ts";
import type { Consequences } from "./consequences.ts";
import type { UseChange } from "./key-use.ts";

export interface PlannedEvent {
  head: RecordLocation;
  action: "created" | "updated" | "deleted";
  changes: RecordChange[];
  /** The paths of its records whose effective values change through another intent, and the path of that. */
  affected: string[];
  cause?: string;
  /** Set where the intent stays as it is, and a PE elsewhere starts or stops depending on it. */
  need?: "begins" | "ends";
  /** Where that concerns its keys: those PEs, unless they may be any. */
  users?: string[];
}

/** For each intent, how many of the commit's events follow its own. */
export type EventsAfter = Map<string, number>;

export const eventsAfterEach = (ordered: PlannedEvent[]): EventsAfter =>
  new Map(ordered.flatMap(({ head, need }, index) => (need ? [] : [[head.path, ordered.length - 1 - index] as const])));

const unchanged = (path: string): PlannedEvent => ({
  head: locationOf(path),
  action: "updated",
  changes: [],
  affected: [],
});

/** In no order yet. */
export function planEvents(
  { changes }: Plan,
  { causes, needs }: Consequences,
  keys: UseChange[],
  hasEdits: boolean,
): PlannedEvent[] {
  const events = new Map<string, PlannedEvent>();
  const visible = changes.filter(({ isVisible }) => isVisible);
  // A client's write that changes nothing is not written, so the claims that it would renew bring no event.
  if (hasEdits && visible.length === 0) return [];
  for (const [intent, own] of Map.groupBy(visible, ({ location }) => location.intent)) {
    const head = own.find(({ location }) => location.path === intent);
    const action = head && !head.before ? "created" : head && !head.after ? "deleted" : "updated";
    events.set(intent, { head: head?.location ?? locationOf(intent), action, changes: own, affected: [] });
  }
  for (const [path, cause] of causes) {
    const { intent } = locationOf(path);
    const event = events.get(intent) ?? unchanged(intent);
    event.cause ??= cause;
    event.affected.push(path);
    events.set(intent, event);
  }
  return [
    ...events.values(),
    ...needs.begins
      .filter((path) => !events.has(path))
      .map((path) => ({ ...unchanged(path), need: "begins" as const })),
    ...needs.ends.map((path) => ({ ...unchanged(path), need: "ends" as const })),
    // An event of its own brings the keys, or leaves them out.
    ...keys
      .filter(({ path }) => !events.has(path))
      .map(({ path, need, elements }) => ({ ...unchanged(path), need, users: elements ?? undefined })),
  ];
}
