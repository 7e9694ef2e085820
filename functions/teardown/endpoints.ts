// What becomes of open removals when an owner ends one, or changes the endpoints.
import type { Filter } from "../../schema/contracts/webhooks.ts";
import { quote } from "../../yang/engine/data.ts";
import type { Session } from "../auth/session.ts";
import { pesNamed } from "../elements/names.ts";
import { notFound } from "../refusal.ts";
import type { Statement } from "../store/database.ts";
import { retrying } from "../store/retry.ts";
import {
  type Affected,
  endTeardowns,
  everyTeardown,
  listWithEvents,
  passedBy,
  selectParts,
  settleTeardowns,
  startAwaiting,
  stopAwaiting,
  type ToldTeardown,
  withIds,
} from "../store/teardowns.ts";
import type { WebhookRow } from "../store/webhooks.ts";
import { announceSync } from "./announce.ts";
import { hearsOfRemoval } from "./awaited.ts";

export async function endTeardown(session: Session, id: string): Promise<void> {
  const { db, tenant } = session.store;
  const [ended] = await db.write([endTeardowns(tenant, withIds(tenant, [id]))]);
  if (ended.length === 0) throw notFound(`The open removal ${quote(id)}`);
  await announceSync(session, ended);
}

/** For after a webhook's cursor has moved over these events, each of which it has accepted or does not hear of. */
export function passTeardowns(tenant: string, webhook: string, above: number, last: number): Statement<Affected>[] {
  const passed = passedBy(tenant, webhook, above, last);
  return [stopAwaiting(passed, webhook), ...settleTeardowns(tenant, passed)];
}

/** For the batch that deletes a webhook. */
export const forgetEndpoint = (tenant: string, webhook: string): Statement<Affected>[] => [
  stopAwaiting(everyTeardown(tenant), webhook),
  ...settleTeardowns(tenant, everyTeardown(tenant)),
];

const PAGE = 1000;

/** Decides anew which removals await an endpoint that has a new filter, or has been created with events to catch up on. */
export async function reconsiderEndpoint(session: Session, { id, filter }: WebhookRow): Promise<void> {
  const { db, tenant } = session.store;
  for (let above: [number, string] | undefined = [0, ""]; above; ) {
    const rows: ToldTeardown[] = await db.all(listWithEvents(tenant, above, PAGE));
    if (rows.length === 0) return;
    const page = withIds(
      tenant,
      rows.map((row) => row.id),
    );
    const parts = await db.all(selectParts(page));
    const peOf = await pesNamed(
      session,
      parts.map(({ element }) => element),
    );
    const partsOf = Map.groupBy(parts, ({ teardown }) => teardown);
    const hears = hearsOfRemoval(JSON.parse(filter) as Filter, (element) => peOf(element).names);
    const { yes = [], no = [] } = Object.groupBy(rows, (row) =>
      hears(row.type, partsOf.get(row.id) ?? []) ? "yes" : "no",
    );
    const among = (some: typeof rows) =>
      withIds(
        tenant,
        some.map((row) => row.id),
      );
    const [, , ended] = await retrying(() =>
      db.batch([startAwaiting(tenant, among(yes), id), stopAwaiting(among(no), id), settleTeardowns(tenant, page)]),
    );
    await announceSync(session, ended);
    const last = rows[PAGE - 1];
    above = last && [last.sequence, last.id];
  }
}
