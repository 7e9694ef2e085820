// A domain's token gets the keys of what is on no PE only while its PEs use that, so it has to hear when they start or stop.
import { spaceOfNeeds } from "../../intents/dependencies.ts";
import { isService, isVpnNode, locationOf } from "../../store/layout.ts";
import { elementOf, targetsOf } from "../change-sides.ts";
import type { Plan, RecordChange } from "../plan.ts";
import type { ReadSet } from "../read-set.ts";

/** A reference that is made or dropped. */
export interface UseChange {
  need: "begins" | "ends";
  path: string;
  /** The PEs that it concerns, as they are written. Null if others use the referrer too, so that it may be any. */
  elements: string[] | null;
}

const SIDES = { begins: "after", ends: "before" } as const;

function useChangesOf(change: RecordChange, need: UseChange["need"]): UseChange[] {
  const { location, before, after } = change;
  const [side, other] = [SIDES[need], SIDES[need === "begins" ? "ends" : "begins"]];
  const targets = new Set(targetsOf(change, side));
  if (targets.size === 0 || isService(location)) return [];
  const element = elementOf(change, side);
  const kept = new Set(element === elementOf(change, other) ? targetsOf(change, other) : []);
  // What comes or goes is used only by records that change with it.
  const isShared = before && after && (element === null ? !isVpnNode(location) : spaceOfNeeds(location));
  if (!isShared && element === null) return [];
  const elements = isShared || element === null ? null : [element];
  return [...targets.difference(kept)].map((path) => ({ need, path, elements }));
}

/** One entry for each need and path. */
function merged(changes: UseChange[]): UseChange[] {
  return [...Map.groupBy(changes, ({ need, path }) => need + path).values()].map((own) => ({
    ...(own[0] as UseChange),
    elements: own.some(({ elements }) => !elements)
      ? null
      : [...new Set(own.flatMap(({ elements }) => elements ?? []))],
  }));
}

/** Leaves out the references that are already known to lead to no keys. */
export function changedUses(readSet: ReadSet, { changes }: Plan): UseChange[] {
  const uses = merged(
    changes.flatMap((change) => [...useChangesOf(change, "begins"), ...useChangesOf(change, "ends")]),
  );
  const own = new Map(changes.map((change) => [change.location.path, change]));
  return uses.filter(({ path }) => {
    if (locationOf(path).cut.name === "segment") return false;
    const change = own.get(path) ?? { before: readSet.records.get(path), after: undefined };
    if (!own.has(path) && !change.before) return true;
    const refers = targetsOf(change, "before").length + targetsOf(change, "after").length > 0;
    return refers || Boolean(change.before?.row.secrets);
  });
}

/** Follows those references to the stored intents with keys that are on no PE. A write that is too wide reads only key chains. */
export function keysReached(readSet: ReadSet, { changes }: Plan, uses: UseChange[], readsLess: boolean): UseChange[] {
  const own = new Map(changes.map((change) => [change.location.path, change]));
  const stored = (path: string) =>
    readsLess && !path.startsWith("/ietf-key-chain:") ? readSet.records.get(path) : readSet.record(path);
  return merged(
    uses.flatMap((use) => {
      const reached = new Set([use.path]);
      // Targets are added while this runs.
      for (const path of reached) {
        const change = own.get(path);
        const targets = change
          ? targetsOf(change, SIDES[use.need])
          : targetsOf({ before: stored(path), after: undefined }, "before");
        for (const target of targets) reached.add(target);
      }
      return [...reached].flatMap((path) => {
        const record = stored(path);
        const isShared = record?.row.element === null && !isService(record) && !spaceOfNeeds(record);
        return isShared && record.row.secrets ? { ...use, path } : [];
      });
    }),
  );
}
