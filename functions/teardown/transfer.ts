// Open removals in an export. Their events stay behind, so in the new tenant only reports or an owner can end them.
import type { ItemOf } from "../../schema/contracts/transfer.ts";
import { encodeKey, formatPath, isWithin } from "../../yang/engine/path.ts";
import { spotOf } from "../allocation/claims.ts";
import { requireValue } from "../allocation/extent.ts";
import { isKind, KINDS, locate, scoped } from "../allocation/spaces.ts";
import { overQuota } from "../auth/quotas.ts";
import type { Session } from "../auth/session.ts";
import { readIntentPath, readPath } from "../datastore/paths.ts";
import { invalid } from "../refusal.ts";
import type { Store } from "../store/database.ts";
import { violates } from "../store/errors.ts";
import { toKey, toPath } from "../store/keys.ts";
import { retrying, stale } from "../store/retry.ts";
import { between, listTeardowns, selectHeldBack, selectParts, withIds } from "../store/teardowns.ts";
import { showValue } from "./list.ts";
import { type Opened, openTeardowns } from "./open.ts";

type Item = ItemOf<"teardown">;

/** One removal can have thousands of parts. */
const AT_ONCE = 100;

export async function readTeardownItems(
  { db, tenant }: Store,
  above: [sequence: number, id: string],
  limit: number,
): Promise<{ items: { item: Item; key: [number, string] }[]; isLast: boolean }> {
  const count = Math.min(limit, AT_ONCE);
  const rows = await db.all(listTeardowns(between(tenant, above[0] - 1), above, count));
  const page = withIds(
    tenant,
    rows.map(({ id }) => id),
  );
  const [parts, values] = await db.batch([selectParts(page, -1, true), selectHeldBack(page)]);
  const partsOf = Map.groupBy(parts, ({ teardown }) => teardown);
  const valuesOf = Map.groupBy(values, ({ teardown }) => teardown);
  const items = rows.map(({ id, intent, sequence }) => {
    const path = toPath(intent);
    // A service that never had a node awaits a report on itself.
    const own = partsOf.get(id) ?? [{ at: "", element: "" }];
    const item: Item = {
      type: "teardown",
      id,
      path,
      awaited: own.map(({ at, element }) => ({ path: path + at, element: element || null })),
      values: (valuesOf.get(id) ?? []).map(showValue),
    };
    return { item, key: [sequence, id] as [number, string] };
  });
  return { items, isLast: rows.length < count };
}

function toValue({ kind, value, scope }: Item["values"][number], place: string): Opened["values"][number] {
  if (isKind(kind)) {
    const point = requireValue(kind, value, `${place}.value`);
    return { ...locate(kind, point, scope ?? ""), value: KINDS[kind].format(point) };
  }
  if (!scope || !["qinq", "untagged"].includes(kind))
    throw invalid(`${place}.kind: this is no kind of value that is held back, or it lacks its scope.`);
  return { space: scoped(kind, scope), position: encodeKey(value), value };
}

function toOpened({ id, path, awaited, values }: Item, index: number): Opened {
  const intent = readIntentPath(path).path;
  const parts = awaited.map(({ path: text, element }, number) => {
    const part = formatPath(readPath(text));
    if (!isWithin(part, intent))
      throw invalid(`items[${index}].awaited[${number}].path: this is not within ${intent}.`);
    return { at: part.slice(intent.length), element: element ?? "" };
  });
  const held = values.map((value, number) => toValue(value, `items[${index}].values[${number}]`));
  return {
    id,
    intent: toKey(intent),
    webhooks: "{}",
    back: null,
    parts: [...new Map(parts.map((part) => [`${part.at} ${part.element}`, part])).values()],
    values: [...new Map(held.map((value) => [spotOf(value), value])).values()],
  };
}

/** One that the tenant has already is passed over. */
export async function importTeardowns(
  { store: { db, tenant }, quotas, ...session }: Session,
  items: Item[],
): Promise<void> {
  const all = items.map(toOpened);
  const ids = all.map(({ id }) => id);
  if (new Set(ids).size < ids.length) throw invalid("items: a teardown's id is listed twice.");
  await retrying(async () => {
    const known = new Set((await db.all(listTeardowns(withIds(tenant, ids), [-1, ""], -1))).map(({ id }) => id));
    const fresh = all.filter(({ id }) => !known.has(id));
    if (fresh.length === 0) return;
    if (session.tenant.openTeardowns + fresh.length > quotas.teardowns) throw overQuota("teardowns", quotas);
    const values = fresh.flatMap((one) => one.values);
    await db.write(openTeardowns(tenant, fresh, values)).catch((error) => {
      throw violates(error, "unique") ? stale() : error;
    });
  });
}
