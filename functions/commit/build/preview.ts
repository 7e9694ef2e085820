// What a dry run shows.
import type { Preview } from "../../../schema/contracts/common.ts";
import type { Members } from "../../../yang/engine/data.ts";
import { type Change, toPatchEdits } from "../../../yang/engine/diff.ts";
import { isSecret, partitionSecrets } from "../../../yang/engine/secrets.ts";
import { diffRecords } from "../../store/record-diff.ts";
import type { PlannedEvent } from "../announce/plan-events.ts";

/** Dry runs end up in terminals and CI logs. A key that changes is listed, without its value. */
function withoutSecrets(change: Change): Change {
  const { node, value } = change;
  if (isSecret(node)) return { ...change, value: undefined };
  return node.type || value === undefined
    ? change
    : { ...change, value: partitionSecrets(node, value as Members).rest };
}

export function previewOf(events: PlannedEvent[]): Pick<Preview, "changes" | "allocations"> {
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
  return { changes: toPatchEdits(changes.map(withoutSecrets)), allocations };
}
