// What a commit reads about removals. The queries join its first round trip.
import type { Results } from "../store/database.ts";
import { only, subtree, toKey } from "../store/keys.ts";
import { selectPesWithin, selectTerms, type TeardownTerms } from "../store/teardown-terms.ts";
import { ofIntent, selectHeldBack, selectParts } from "../store/teardowns.ts";
import type { TenantRow } from "../store/tenants.ts";
import type { OwnRemovals } from "./undone.ts";

export interface TeardownFacts {
  terms: TeardownTerms;
  /** All names of the PEs that the edited records are for. No rule looks up those of a record that is deleted. */
  pes: Map<string, string[]>;
  /** Set for a rollback. */
  own: OwnRemovals | undefined;
}

/** `records` and `subtrees` are the paths that the edits touch. */
export function teardownFacts(tenant: TenantRow, records: Set<string>, subtrees: Set<string>, rolledBack?: string) {
  const own = rolledBack === undefined ? undefined : ofIntent(tenant.id, toKey(rolledBack));
  const nodes = [...records].filter((path) => !subtrees.has(path) && /\/(vpn-node|ethernet-segment|node)=/.test(path));
  const queries = {
    terms: selectTerms(tenant.id),
    removedPes: tenant.pes > 0 ? selectPesWithin(tenant.id, [...nodes.map(only), ...[...subtrees].map(subtree)]) : [],
    ownParts: own ? [selectParts(own)] : [],
    ownValues: own ? [selectHeldBack(own)] : [],
  };
  const read = ({ terms, removedPes, ownParts, ownValues }: Results<typeof queries>): TeardownFacts => ({
    // A tenant that has just been deleted has no row, and its write will fail.
    terms: terms[0] ?? { ...tenant, filters: {}, epochs: "" },
    pes: new Map(removedPes),
    own: rolledBack === undefined ? undefined : { intent: rolledBack, parts: ownParts, values: ownValues },
  });
  return { queries, read };
}
