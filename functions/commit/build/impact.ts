// What else a write would change: on which PEs, and in which intents that it does not edit.
import type { Preview } from "../../../schema/contracts/common.ts";
import { writtenElement, writtenElementOf } from "../../elements/names.ts";
import { distinct, memberNeIdsOf } from "../../intents/models.ts";
import type { Store } from "../../store/database.ts";
import { toKey } from "../../store/keys.ts";
import { isService } from "../../store/layout.ts";
import { selectElementsOf } from "../../store/records.ts";
import type { PlannedEvent } from "../announce/plan-events.ts";
import { elementOf } from "../change-sides.ts";
import type { RecordChange } from "../plan.ts";
import type { ReadSet } from "../read-set.ts";

const elementsOf = (change: RecordChange): (string | null)[] =>
  (["before", "after"] as const).flatMap((side) =>
    change.location.cut.name === "segment" ? memberNeIdsOf(change[side]?.config) : elementOf(change, side),
  );

export async function impactOf(store: Store, readSet: ReadSet, events: PlannedEvent[]): Promise<Preview["impact"]> {
  const changes = events.flatMap((event) => event.changes);
  const inheriting = new Set(changes.flatMap(({ location }) => (isService(location) ? location.path : [])));
  const nodes = [...readSet.records.values()].filter(({ intent }) => inheriting.has(intent));
  const affected = await store.db.all(
    selectElementsOf(
      store.tenant,
      events.flatMap((event) => event.affected.map(toKey)),
    ),
  );
  const elements = [...changes.flatMap(elementsOf), ...nodes.map(writtenElementOf), ...affected.map(writtenElement)];
  const others = events.filter((event) => !event.need && !event.changes.some(({ isEdited }) => isEdited));
  return {
    elements: distinct(elements.map((name) => name ?? undefined)).sort(),
    intents: others.map(({ head }) => head.path).sort(),
  };
}
