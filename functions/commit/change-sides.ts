// What a record refers to, and the PE that it is for, before a write or after it.
import { writtenElement } from "../elements/names.ts";
import { toKey } from "../store/keys.ts";
import { holdsOf } from "../store/stored-record.ts";
import type { RecordChange } from "./plan.ts";

export type Side = "before" | "after";

export const targetsOf = ({ before, after }: Pick<RecordChange, Side>, side: Side): string[] =>
  ((side === "before" ? holdsOf(before) : after?.holds)?.references ?? []).map(({ target }) => target);

/** As it is written. */
export function elementOf({ location, before, after }: RecordChange, side: Side): string | null {
  const [config, element] = side === "before" ? [before?.config, before?.row.element] : [after?.config, after?.element];
  return writtenElement({ key: toKey(location.path), element: element ?? null, neId: config?.["ne-id"] as string });
}
