// Open removals as an operator sees them.
import type { List } from "../../schema/contracts/common.ts";
import { LISTED_PER_TEARDOWN, type Teardown, type TeardownQuery } from "../../schema/contracts/teardowns.ts";
import { readSpace } from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, toList } from "../cursor.ts";
import { readIntentPath } from "../datastore/paths.ts";
import { toKey, toPath } from "../store/keys.ts";
import { locationOf } from "../store/layout.ts";
import {
  between,
  type HeldBackRow,
  listTeardowns,
  ofIntent,
  selectHeldBack,
  selectParts,
  type TeardownRow,
  withIds,
} from "../store/teardowns.ts";
import { selectPositions } from "../store/webhooks.ts";
import { toTimestamp } from "../time.ts";

const MAX_PAGE = 100;

export function showValue({ space, value }: HeldBackRow): Teardown["values"][number] {
  const [name = "", ...scope] = space.split("/");
  return { kind: readSpace(space)?.kind ?? name, value, scope: scope.join("/") || null };
}

export async function listOpenTeardowns(session: Session, query: TeardownQuery): Promise<List<Teardown>> {
  const { db, tenant } = session.store;
  const limit = Math.min(query.limit, MAX_PAGE);
  const above = decodeCursor(query.cursor, -1, "");
  const asked =
    query.path === undefined ? between(tenant, above[0] - 1) : ofIntent(tenant, toKey(readIntentPath(query.path).path));
  const rows = await db.all(listTeardowns(asked, above, limit + 1));
  if (rows.length === 0) return { items: [], next: null };
  const page = withIds(
    tenant,
    rows.map(({ id }) => id),
  );
  const [parts, values, endpoints] = await db.batch([
    selectParts(page, LISTED_PER_TEARDOWN + 1, true),
    selectHeldBack(page, LISTED_PER_TEARDOWN + 1),
    selectPositions(tenant),
  ]);
  const partsOf = Map.groupBy(parts, ({ teardown }) => teardown);
  const valuesOf = Map.groupBy(values, ({ teardown }) => teardown);

  function show({ id, intent, sequence, state, webhooks, createdAt }: TeardownRow): Teardown {
    const path = toPath(intent);
    const isByDelivery = session.tenant.teardown === "delivered" && sequence !== 0;
    const unaccepted = isByDelivery ? JSON.parse(webhooks) : {};
    const reports = (partsOf.get(id) ?? []).filter((part) => !isByDelivery || part.state === "failed");
    const held = valuesOf.get(id) ?? [];
    return {
      id,
      path,
      kind: locationOf(path).cut.kind as Teardown["kind"],
      sequence,
      sync: state === "failed" ? state : "pending",
      values: held.slice(0, LISTED_PER_TEARDOWN).map(showValue),
      awaited: [
        ...endpoints
          .filter((endpoint) => endpoint.id in unaccepted)
          .map((endpoint) => ({
            type: "webhook" as const,
            id: endpoint.id,
            state: endpoint.cursor >= sequence ? ("skipped" as const) : endpoint.state,
          })),
        ...reports.slice(0, LISTED_PER_TEARDOWN).map((part) => ({
          type: "report" as const,
          path: path + part.at,
          element: part.element || null,
          state: part.state === "failed" ? part.state : ("pending" as const),
          message: part.message,
        })),
      ],
      ...(Math.max(held.length, reports.length) > LISTED_PER_TEARDOWN && { truncated: true as const }),
      "created-at": toTimestamp(createdAt),
    };
  }
  return toList(rows, limit, ({ sequence, id }) => [sequence, id], show);
}
