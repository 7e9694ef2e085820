// Which PEs come into an endpoint's domain when their names change.
import { namesPe } from "../elements/patterns.ts";
import type { Store } from "../store/database.ts";
import { listDomains } from "../store/webhooks.ts";

/** A filter can have 600 KB. */
const DOMAINS_AT_ONCE = 10;

/**
 * The names that some endpoint owns only after the change. `renamed` has each PE's names after it, and `namesBefore` gives
 * all that a name stood for until now.
 */
export async function newlyOwned(
  { db, tenant }: Store,
  renamed: string[][],
  namesBefore: (name: string) => string[],
): Promise<string[]> {
  const gained = new Set<string>();
  const aliased = renamed.filter((names) => names.length > 1);
  for (let above = aliased.length > 0 ? "" : undefined; above !== undefined; ) {
    const rows = await db.all(listDomains(tenant, above, DOMAINS_AT_ONCE));
    for (const { elements } of rows) {
      const patterns: string[] = JSON.parse(elements);
      const owns = (names: string[]): boolean => patterns.some((pattern) => namesPe(pattern, names));
      for (const name of aliased.filter(owns).flat()) if (!owns(namesBefore(name))) gained.add(name);
    }
    above = rows[DOMAINS_AT_ONCE - 1]?.id;
  }
  return [...gained];
}
