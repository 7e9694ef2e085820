// What a dry run shows.
import type { Preview } from "../../schema/contracts/common.ts";
import { type Change, toPatchEdits } from "../../yang/engine/diff.ts";
import { diffRecords } from "../store/record-diff.ts";
import type { PlannedEvent } from "./event-order.ts";

export function previewOf(events: PlannedEvent[]): Omit<Preview, "warnings"> {
  const changes = events.flatMap(({ changes: own }): Change[] =>
    diffRecords(
      own.flatMap(({ before }) => before ?? []),
      own.flatMap(({ after }) => after ?? []),
    ),
  );
  const allocations = events.flatMap(({ changes: own }) =>
    own.flatMap(({ before, after }) =>
      Object.entries(after?.assigned ?? {})
        .filter(([at, { value }]) => before?.assigned[at]?.value !== value)
        .map(([at, { value, pool }]) => ({ path: after?.path + at, value: String(value), pool: pool ?? null })),
    ),
  );
  return { changes: toPatchEdits(changes), allocations };
}
