// The rows that open a removal and hold its values back.
import { markRunsAround } from "../allocation/claims.ts";
import { readSpace, toOrdinal, toPosition } from "../allocation/spaces.ts";
import type { Statement } from "../store/database.ts";
import {
  countTeardowns,
  insertHeldBack,
  insertParts,
  insertTeardowns,
  type NewTeardown,
  noteHeldBack,
  noteWhose,
} from "../store/teardowns.ts";
import type { CarriedValue, RemovedPart } from "./removals.ts";

export interface Opened extends NewTeardown {
  parts: RemovedPart[];
  values: Pick<CarriedValue, "space" | "position" | "value" | "of">[];
}

function predecessorOf({ space, position }: Pick<CarriedValue, "space" | "position">): string | null {
  const pooled = readSpace(space);
  const ordinal = pooled ? toOrdinal(position) - pooled.span : -1n;
  return pooled && ordinal >= 0n ? toPosition(pooled.kind, ordinal) : null;
}

/** A value that is claimed already changes no run, so `unclaimed` names the others. */
export function openTeardowns(tenant: string, opened: Opened[], unclaimed: Opened["values"]): Statement[] {
  if (opened.length === 0) return [];
  const parts = opened.flatMap(({ id, parts: own }) => own.map((part) => ({ ...part, teardown: id })));
  const values = opened.flatMap(({ id, values: own }) =>
    own.map((value) => ({ ...value, teardown: id, predecessor: predecessorOf(value) })),
  );
  return [
    ...insertTeardowns(tenant, Date.now(), opened),
    countTeardowns(tenant, opened.length),
    ...insertParts(tenant, parts),
    ...insertHeldBack(tenant, values),
    ...noteHeldBack(
      tenant,
      opened.filter((one) => one.values.length > 0),
    ),
    ...noteWhose(
      tenant,
      values.filter(({ of }) => of !== undefined),
    ),
    ...markRunsAround(tenant, unclaimed),
  ];
}
