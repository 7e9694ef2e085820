// Step 1: reads the records that the edits touch, and checks the request's condition.

import type { Members } from "../../yang/engine/data.ts";
import { type Edit, firstAbsent } from "../../yang/engine/edit.ts";
import { formatPath } from "../../yang/engine/path.ts";
import { Allocator } from "../allocation/allocator.ts";
import type { Session } from "../auth/session.ts";
import { namedIn } from "../intents/named-in-edits.ts";
import { plainName } from "../pe-names.ts";
import type { Statement } from "../store/database.ts";
import { toKey } from "../store/keys.ts";
import { assemble, isService, leadsToCut, locationOf, locationsOn, split } from "../store/layout.ts";
import { selectPools } from "../store/pools.ts";
import { selectMoved } from "../store/records.ts";
import { selectTenant } from "../store/tenants.ts";
import { type TeardownFacts, teardownFacts } from "../teardown/facts.ts";
import { requireWeight } from "./limits.ts";
import { ReadSet } from "./read-set.ts";
import type { Round } from "./round.ts";
import type { Version, Write } from "./write.ts";

export interface StoredState {
  readSet: ReadSet;
  /** It knows the pools that the edits name. */
  allocator: Allocator;
  teardowns: TeardownFacts;
  /** The rows of a derivation's own queries. */
  prefetched: unknown[];
  /** Of the target. */
  version: Version;
  /** Queries that find something once the request's condition may no longer hold. */
  conditionLapsed: Statement[];
}

/** What must be read before the edits can be applied. Nodes come with a service whose own members are likely to change. */
function footprint(edits: Edit[], readsLess: boolean): { records: Set<string>; subtrees: Set<string> } {
  const [records, subtrees] = [new Set<string>(), new Set<string>()];
  for (const { path, operation, value } of edits) {
    const locations = locationsOn(path);
    const [node, holder] = [path.at(-1)?.node, locations.at(-1)];
    for (const location of locations) records.add(location.path);
    if (node && !leadsToCut(node)) {
      if (holder?.cut.inherited === "all" && !(operation === "merge" && value === undefined)) subtrees.add(holder.path);
    } else if (operation !== "merge") subtrees.add(formatPath(path));
    else {
      for (const record of split((value ?? {}) as Members, path, requireWeight).values()) {
        const setsOwnMembers = !readsLess && Object.keys(record.config).length > record.node.keys.length;
        (record.cut.inherited === "all" && setsOwnMembers ? subtrees : records).add(record.path);
        records.add(formatPath(record.steps.slice(0, 1)));
      }
    }
  }
  return { records, subtrees };
}

export async function load(session: Session, write: Write, round: Partial<Round> = {}): Promise<StoredState> {
  const { isContended = false, readsLess = false } = round;
  const { edits, target = [], condition, review = [] } = write;
  const { store, runtime, tenant } = session;
  const readSet = new ReadSet({ ...store, open: (sealed) => runtime.vault.open(tenant.id, sealed) }, tenant);
  const { records, subtrees } = footprint(edits, readsLess);
  const { needs } = write.derivation ?? {};
  for (const path of needs?.records ?? []) records.add(path);
  for (const path of needs?.subtrees ?? []) subtrees.add(path);
  const locations = locationsOn(target);
  for (const path of [...records, ...locations.map((location) => location.path)]) readSet.need(path);
  for (const path of subtrees) readSet.needSubtree(path);
  for (const path of review) {
    if (isService(locationOf(path)) && !readsLess) readSet.needSubtree(path);
    else readSet.record(path);
  }

  // These edits are sure to want the other nodes, which can then come in the same round trip.
  const [{ operation, path: steps = [] } = {}] = edits.slice(-1);
  if (
    ["create", "delete"].includes(operation ?? "") &&
    /^vpn-(node|network-access)$/.test(steps.at(-1)?.node.name ?? "") &&
    !readsLess
  )
    readSet.wantNodes(locationsOn(steps).at(-1)?.intent ?? "");

  const holder = locations.findLast(({ node }) => node.kind === "list");
  const named = namedIn(edits.map(({ value }) => value));
  for (const name of needs?.pools ?? []) named.pools.add(name);
  for (const name of needs?.pes ?? []) for (const names of [named.pes, named.pesWithPorts]) names.add(name);
  if (readSet.hasInventory) for (const name of named.pes) readSet.pe(name);
  if (!write.skipsWarnings) for (const name of named.pesWithPorts) readSet.tiedNames(plainName(name));
  const facts = teardownFacts(tenant, records, subtrees, write.past && write.onlyIntent);
  const { pools, current, prefetched, ...found } = await readSet.fetchWith({
    ...facts.queries,
    prefetched: needs?.queries ?? [],
    pools: selectPools(tenant.id, [...named.pools]),
    // After a lost race, it may be the inventory that has changed.
    current: isContended || (condition && !holder) ? [selectTenant(tenant.id)] : [],
  });
  if (current[0]) readSet.inventory = current[0];
  const allocator = new Allocator(store, isContended, round.taken);
  allocator.learnPools(named.pools, pools);

  const row = holder && readSet.records.get(holder.path)?.row;
  const { configured, modifiedAt } = row ?? current[0] ?? tenant;
  const version = { configured, modifiedAt };
  condition?.(firstAbsent(assemble(readSet.records.values()), target) ? undefined : version);
  const conditionLapsed =
    condition && (row || !holder) ? [selectMoved(tenant.id, holder && toKey(holder.path), configured)] : [];
  return { readSet, allocator, prefetched, teardowns: facts.read(found), version, conditionLapsed };
}
