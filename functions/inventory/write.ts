// Storing and deleting the PEs of the inventory.
import { Name, type PeBody, type PeEntry } from "../../schema/contracts/inventory.ts";
import { quote } from "../../yang/engine/data.ts";
import { overQuota } from "../auth/quotas.ts";
import type { Session } from "../auth/session.ts";
import { type Pe, plainName } from "../pe-names.ts";
import { invalid, Refusal } from "../refusal.ts";
import { forbid, forbidAll } from "../store/database.ts";
import { Outage, violates } from "../store/errors.ts";
import {
  countPes,
  deletePes,
  insertPes,
  type PeOutline,
  type PeRows,
  selectChangedOutlines,
  selectOutlines,
} from "../store/inventory.ts";
import { selectPes } from "../store/pe-lookup.ts";
import { notePeNamesChanged } from "../store/recheck.ts";
import { retrying } from "../store/retry.ts";
import { selectChangedEpochs, selectEpochs } from "../store/webhooks.ts";
import { newlyOwned } from "./domains.ts";
import { requirePe } from "./read.ts";
import { namesOf, rowsOf } from "./rows.ts";

/** A name may move between PEs that are written together. `owners` are the stored PEs, by name. */
function requireFreeNames(pes: PeRows[], owners: Map<string, Pe>): void {
  const written = new Set(pes.map(({ name }) => name));
  const taken = new Map(
    [...owners].map(([name, { names }]) => [name, names[0]] as const).filter(([, pe]) => !written.has(pe)),
  );
  const objections = pes.flatMap((pe) =>
    pe.names.flatMap((name) => {
      const owner = taken.get(name);
      if (owner !== undefined) {
        const message = `${quote(name)} is a name of the PE ${quote(owner)}, so it cannot be one of ${quote(pe.name)}. Change or delete that PE first.`;
        return [{ path: "", tag: "in-use" as const, message, holders: [owner] }];
      }
      taken.set(name, pe.name);
      return [];
    }),
  );
  if (objections.length > 0) throw new Refusal(objections);
}

const storedNames = (outline: PeOutline | undefined): string[] => JSON.parse(outline?.names ?? "[]");
const totalSize = (pes: { size: number | null }[]): number => pes.reduce((sum, { size }) => sum + (size ?? 0), 0);

/** One batch. Tells whether it has added a PE. */
async function change({ store, quotas }: Session, pes: PeRows[], deleted: string[]): Promise<boolean> {
  const { db, tenant } = store;
  let mayHaveAdded = false;
  return retrying(async () => {
    const [outlines, named, [endpoints]] = await db.batch([
      selectOutlines(tenant, [...pes, ...deleted.map((name) => ({ name, body: null }))]),
      selectPes(tenant, [...new Set(pes.flatMap(({ names }) => names))]),
      selectEpochs(tenant),
    ]);
    const owners = new Map(named);
    requireFreeNames(pes, owners);
    const before = new Map(outlines.filter(({ isSame }) => !isSame).map((outline) => [outline.name, outline]));
    if (before.size === 0) return mayHaveAdded;
    const old = [...before.values()].filter(({ size }) => size !== null);
    const fresh = pes.filter(({ name }) => before.has(name));
    const renamed = fresh
      .filter(({ name, names }) => new Set(names).symmetricDifference(new Set(storedNames(before.get(name)))).size > 0)
      .map(({ names }) => names);
    const announced = await newlyOwned(store, renamed, (name) => owners.get(name)?.names ?? [name]);
    const added = fresh.length - old.length;
    try {
      await db.write([
        forbidAll("stale", selectChangedOutlines(tenant, [...before.values()])),
        renamed.length > 0 ? forbid("stale", selectChangedEpochs(tenant, endpoints?.epochs ?? "")) : [],
        deletePes(
          tenant,
          old.map((outline) => ({ name: outline.name, names: storedNames(outline) })),
        ),
        insertPes(tenant, fresh),
        countPes(
          tenant,
          { by: added, quota: quotas.pes },
          { by: totalSize(fresh) - totalSize(old), quota: quotas.bytes },
        ),
        renamed.length > 0 || added < 0 ? notePeNamesChanged(tenant, announced) : [],
      ]);
    } catch (error) {
      mayHaveAdded ||= error instanceof Outage && added > 0;
      if (violates(error, "guard_full")) throw overQuota("pes", quotas);
      throw violates(error, "quota_bytes") ? overQuota("bytes", quotas) : error;
    }
    return added > 0;
  });
}

/** All or none. Their own names must differ. */
export const storePes = (session: Session, pes: PeRows[]): Promise<boolean> => change(session, pes, []);

/** A body may name its PE, so that what a GET gave can be sent back, even to the path of an alias. */
export async function putPe(session: Session, name: string, body: PeBody): Promise<{ entry: PeEntry; isNew: boolean }> {
  const [issue] = Name.safeParse(name).error?.issues ?? [];
  if (issue) throw invalid(`The PE's name in the path: ${issue.message}.`);
  const entry = { name, ...body };
  if (!namesOf(entry).includes(plainName(name)))
    throw invalid(
      `name: ${quote(entry.name)} differs from ${quote(name)} in the path. Leave it out, or make them agree.`,
    );
  return { entry, isNew: await storePes(session, [rowsOf(entry)]) };
}

export async function removePe(session: Session, name: string): Promise<void> {
  await change(session, [], [plainName((await requirePe(session.store, name)).name)]);
}
