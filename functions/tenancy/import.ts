// Takes the pages of an export. One that fits a commit lands whole or not at all. Sending one again changes nothing.

import type { ItemOf, TransferItem } from "../../schema/contracts/transfer.ts";
import { Decoder } from "../../yang/engine/decode.ts";
import { formatPath, parsePath } from "../../yang/engine/path.ts";
import { parseValue } from "../../yang/engine/values.ts";
import { formatExtent, parseExtent } from "../allocation/extent.ts";
import { reserve } from "../allocation/reservations.ts";
import { overQuota, requireUnspent } from "../auth/quotas.ts";
import type { Session } from "../auth/session.ts";
import { commit } from "../commit/commit.ts";
import { TooWide } from "../commit/limits.ts";
import type { Write } from "../commit/write.ts";
import { readRecords } from "../datastore/lookup.ts";
import { readPath } from "../datastore/paths.ts";
import { rowsOf } from "../inventory/rows.ts";
import { storePes } from "../inventory/write.ts";
import { invalid, Refusal, refusal, type Warning } from "../refusal.ts";
import { forbid, type Statement } from "../store/database.ts";
import { TooLarge, violates } from "../store/errors.ts";
import { toKey } from "../store/keys.ts";
import { assemble, locationsOn, type RecordLocation } from "../store/layout.ts";
import { deletePool, insertPool, selectPools, selectReservations } from "../store/pools.ts";
import type { Assigned } from "../store/stored-record.ts";
import { everyTeardown, settleTeardowns } from "../store/teardowns.ts";
import { limitRows, selectOccupied, updateTenant } from "../store/tenants.ts";
import { restoreRanks } from "../store/transfer.ts";
import { selectWebhookIds } from "../store/webhooks.ts";
import { importTeardowns } from "../teardown/transfer.ts";
import { addWebhooks, requireTarget } from "../webhooks/endpoints.ts";
import { inImportOrder } from "./import-order.ts";
import { cutIntoPages, MAX_LOAD } from "./page-size.ts";

/** RDs are built on the ASN and values drawn from the pools, so these give way only in a tenant that holds nothing. */
async function importSettings(
  { store: { db }, tenant, quotas }: Session,
  items: ItemOf<"tenant" | "pool">[],
): Promise<void> {
  const pools = items.filter((item) => item.type === "pool");
  const header = items.find((item) => item.type === "tenant");
  const deleted = header?.["deleted-pools"] ?? [];
  const stored = await db.all(selectPools(tenant.id, [...deleted, ...pools.map(({ name }) => name)]));
  const unwanted = stored.filter(({ name }) => deleted.includes(name));
  const statements: Statement[] = unwanted.map(({ name }) => deletePool(tenant.id, name));
  if (header) statements.push(updateTenant(tenant.id, { asn: header.asn, foreignData: header["foreign-data"] }));
  if (header?.refuse) statements.push(updateTenant(tenant.id, { refuse: JSON.stringify(header.refuse) }));
  if (header?.teardown)
    statements.push(
      updateTenant(tenant.id, { teardown: header.teardown }),
      ...settleTeardowns(tenant.id, everyTeardown(tenant.id)),
    );
  let replaces = unwanted.length > 0 || (header !== undefined && header.asn !== tenant.asn);
  for (const { name, kind, ranges, prefix, "prefix-length": length } of pools) {
    const extent = JSON.stringify(formatExtent(parseExtent(kind, { ranges, prefix, "prefix-length": length })));
    const old = stored.find((pool) => pool.name === name);
    if (old?.kind === kind && old.extent === extent) continue;
    replaces ||= old !== undefined;
    statements.push(
      ...(old ? [deletePool(tenant.id, name)] : []),
      insertPool({ tenant: tenant.id, name, kind, extent, createdAt: Date.now() }),
    );
  }
  await db
    .write([
      ...(replaces ? [forbid("refused", selectOccupied(tenant.id))] : []),
      ...statements,
      limitRows("pools", tenant.id, quotas.pools),
    ])
    .catch((error) => {
      if (violates(error, "guard_full")) throw overQuota("pools", quotas);
      if (violates(error, "unique"))
        throw invalid("items: a pool is listed twice, or has just been created by another request.");
      throw violates(error, "guard_refused")
        ? refusal(
            409,
            "in-use",
            "The export's ASN or pools differ from this tenant's, which is in use. Import it into a new tenant.",
          )
        : error;
    });
}

/** A reservation keeps its id, by which its holder releases it, unless the tenant already uses that id. */
async function restoreAllocations({ store, quotas }: Session, items: ItemOf<"allocation">[]): Promise<void> {
  const ids = items.flatMap(({ id }) => id ?? []);
  const used = new Set((await store.db.all(selectReservations(store.tenant, ids))).map(({ id }) => id));
  const requests = items.map(({ type: _, id, "expires-at": end, ...request }) => ({
    ...request,
    id: id && !used.has(id) ? id : undefined,
    expiresAt: end === undefined ? undefined : Date.parse(end),
  }));
  const live = requests.filter(({ expiresAt = Infinity }) => expiresAt > Date.now());
  if (live.length > 0) await reserve(store, live, quotas, { isImport: true });
}

/** Only a page that no export of today gives is too much for one batch. */
async function importAllocations(session: Session, items: ItemOf<"allocation">[]): Promise<void> {
  const ids = items.flatMap(({ id }) => id ?? []);
  if (new Set(ids).size < ids.length) throw invalid("items: an allocation's id is listed twice.");
  for (const part of cutIntoPages(items, 3 * MAX_LOAD)) await restoreAllocations(session, part);
}

async function importPes(session: Session, items: ItemOf<"pe">[]): Promise<void> {
  let load = 0;
  const pes = items.map((item, index) => {
    const rows = rowsOf(item, `items[${index}].`);
    load += rows.size;
    if (index > 0 && load > MAX_LOAD)
      throw refusal(
        413,
        "too-big",
        `items: these PEs are too much for one page. Send the first ${index} by themselves.`,
      );
    return rows;
  });
  if (new Set(pes.map(({ name }) => name)).size < pes.length) throw invalid("items: a PE is listed twice.");
  await storePes(session, pes);
}

function checkAssigned({ node, path }: RecordLocation, assigned: Assigned): [string, Assigned[string]][] {
  return Object.entries(assigned).map(([at, { value: raw, pool }]) => {
    const steps = parsePath(node, at);
    const leaf = steps.at(-1)?.node;
    const value = leaf && !leaf.config ? parseValue(leaf, raw) : undefined;
    if (value === undefined)
      throw invalid("assigned: this is no read-only leaf, or the value does not fit it.", path + formatPath(steps));
    return [path + formatPath(steps), { value, pool }];
  });
}

function decodeRecords(items: ItemOf<"record">[]) {
  const decoder = new Decoder({ keepForeign: true });
  const records = items.map(({ path: text, rank, config, assigned = {} }) => {
    const steps = readPath(text);
    const location = locationsOn(steps).at(-1);
    if (location?.path !== formatPath(steps)) throw invalid("This is not the path of a record.", formatPath(steps));
    const members = decoder.members(location.node, config, location.path);
    if (location.node.keys.some(({ member }, index) => members[member] !== steps.at(-1)?.keys?.[index]))
      throw invalid("The keys in config differ from those in path.", location.path);
    return { steps, path: location.path, rank, config: members, given: checkAssigned(location, assigned) };
  });
  if (decoder.faults.length > 0) throw new Refusal(decoder.faults);
  return records;
}

/** An export may hold clashes that stood in its tenant. One with an intent that was written here is refused as ever. */
async function isClashWithinExport(
  session: Session,
  records: ReturnType<typeof decodeRecords>,
  error: unknown,
): Promise<boolean> {
  if (!(error instanceof Refusal) || error.status !== 409 || records.some(({ rank }) => rank === undefined))
    return false;
  const holders = await readRecords(
    session,
    error.objections.flatMap((objection) => objection.holders ?? []),
  );
  // Imported records have ranks below zero.
  return [...holders.values()].every(({ row }) => row.rank < 0);
}

/** Returns what it has renumbered, which happens only to intents that the tenant had already. */
async function commitRecords(session: Session, records: ReturnType<typeof decodeRecords>): Promise<Warning[]> {
  const write: Write = {
    edits: [{ operation: "merge", path: [], value: assemble(records) }],
    given: new Map(records.flatMap(({ given }) => given)),
    skipsWarnings: true,
  };
  const { sequence, warnings } = await commit(session, write).catch(async (error) => {
    if (!(await isClashWithinExport(session, records, error))) throw error;
    return commit(session, { ...write, admitsClashes: true });
  });
  const ranks = records.flatMap(({ path, rank }): [string, number][] =>
    rank === undefined ? [] : [[toKey(path), rank]],
  );
  if (sequence) await session.store.db.batch(restoreRanks(session.tenant.id, sequence, ranks));
  return warnings.filter(({ rule }) => rule === "renumbered");
}

/** Undefined where the records are too much for one commit, and fewer may do. */
async function tryRecords(session: Session, items: ItemOf<"record">[]): Promise<Warning[] | undefined> {
  try {
    return await commitRecords(session, decodeRecords(items));
  } catch (error) {
    if ((error instanceof TooWide || error instanceof TooLarge) && items.length > 1) return undefined;
    throw error;
  }
}

async function importInHalves(session: Session, ordered: ItemOf<"record">[]): Promise<Warning[]> {
  const middle = Math.ceil(ordered.length / 2);
  const warnings: Warning[] = [];
  for (const half of [ordered.slice(0, middle), ordered.slice(middle)])
    warnings.push(...((await tryRecords(session, half)) ?? (await importInHalves(session, half))));
  return warnings;
}

/** What a commit must read beside its records shows only when it is tried, so any page can turn out too wide. */
async function importRecords(session: Session, items: ItemOf<"record">[]): Promise<Warning[]> {
  requireUnspent(session.tenant);
  return (
    (await tryRecords(session, items)) ??
    importInHalves(session, inImportOrder(items.map((item) => ({ ...item, path: formatPath(readPath(item.path)) }))))
  );
}

/** They start paused, so that the old and the new tenant never drive one controller at once. */
async function importWebhooks(session: Session, items: ItemOf<"webhook">[]): Promise<void> {
  const known = new Set((await session.store.db.all(selectWebhookIds(session.tenant.id))).map(({ id }) => id));
  const fresh = [...new Map(items.map((item) => [item.id, item])).values()].filter(({ id }) => !known.has(id));
  if (fresh.length === 0) return;
  await addWebhooks(
    session,
    fresh.map(({ type: _, id, url, secret, ...filter }) => ({
      id,
      url: requireTarget(session, url),
      secret,
      filter,
      state: "paused",
    })),
  );
}

export async function importPage(session: Session, items: TransferItem[]): Promise<Warning[]> {
  const types = new Set(items.map(({ type }) => (type === "tenant" ? "pool" : type)));
  if (types.size > 1) throw invalid("items: send the export's pages as they came. One page holds items of one type.");
  if (types.has("pool")) await importSettings(session, items as ItemOf<"tenant" | "pool">[]);
  if (types.has("allocation")) await importAllocations(session, items as ItemOf<"allocation">[]);
  if (types.has("pe")) await importPes(session, items as ItemOf<"pe">[]);
  if (types.has("teardown")) await importTeardowns(session, items as ItemOf<"teardown">[]);
  if (types.has("webhook")) await importWebhooks(session, items as ItemOf<"webhook">[]);
  return types.has("record") ? importRecords(session, items as ItemOf<"record">[]) : [];
}
