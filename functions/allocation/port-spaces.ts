// Where the VLANs of a port are claimed, under every name and spelling of its PE.
import { type Pe, portScope, readPortScope, unlistedPe } from "../pe-names.ts";
import { forbid, forbidAll, type Statement, type Store } from "../store/database.ts";
import { selectPes, selectRenamedPes } from "../store/pe-lookup.ts";
import { type ReservationRow, selectChangedReservations, selectClaiming } from "../store/pools.ts";
import { retrying } from "../store/retry.ts";
import { selectTenant } from "../store/tenants.ts";
import { ClaimChanges } from "./claims.ts";
import { claimsOf, respellingMarkOf, TO_RESPELL } from "./reserved-claims.ts";
import { type BlockingSpace, blockingSpacesOf, inReservedSpace, type KindName } from "./spaces.ts";

const scopesOf = ({ names }: Pick<Pe, "names">, name: string): string[] =>
  names.map((element) => portScope({ element, name }));

/** All that keeps a VLAN from being free on a port: what is held there, and what is reserved with no scope. */
export function portSpacesOf(pe: Pick<Pe, "names">, port: string): BlockingSpace[] {
  const held = scopesOf(pe, port).flatMap((scope) => blockingSpacesOf("vlan", scope));
  return [...held, ...held.map(inReservedSpace), ...blockingSpacesOf("vlan")];
}

/** Gives older reservations the note by which they are found in the plain spelling of their port. */
export const respellReservations = ({ db, tenant }: Store): Promise<void> =>
  retrying(async () => {
    for (;;) {
      const rows: ReservationRow[] = await db.all(selectClaiming(tenant, TO_RESPELL, 2000));
      if (rows.length === 0) return;
      await db.batch([
        forbidAll("stale", selectChangedReservations(tenant, rows)),
        new ClaimChanges(rows.map(respellingMarkOf), rows.flatMap(claimsOf)).statements(tenant),
      ]);
    }
  });

/** What a scope comes to. */
export interface ResolvedScope {
  /** The scopes that mean the same. The first is alike for all of them. */
  names: [string, ...string[]];
  blockingSpaces: BlockingSpace[];
}

export const literalScope = (kind: KindName, scope = ""): ResolvedScope => ({
  names: [scope],
  blockingSpaces: blockingSpacesOf(kind, scope),
});

export interface Scopes {
  resolve(kind: KindName, scope?: string): ResolvedScope;
  /** For a write that relies on the PEs' names. */
  guards: Statement[];
}

export const LITERAL_SCOPES: Scopes = { resolve: literalScope, guards: [] };

/** Looks up the PEs of these scopes of VLANs. Any scope that names no port is a space of its own. */
export async function readScopes(store: Store, vlanScopes: string[]): Promise<Scopes> {
  const { db, tenant } = store;
  const elements = new Set(vlanScopes.flatMap((scope) => readPortScope(scope)?.element ?? []));
  if (elements.size === 0) return LITERAL_SCOPES;
  const [listed, [row], marked] = await db.batch([
    selectPes(tenant, [...elements]),
    selectTenant(tenant),
    selectClaiming(tenant, TO_RESPELL, 1),
  ]);
  if (marked.length > 0) await respellReservations(store);
  const pes = new Map(listed);
  return {
    guards: [forbid("stale", selectRenamedPes(tenant, row?.peNamesVersion ?? 0))],
    resolve(kind, scope = "") {
      const port = kind === "vlan" ? readPortScope(scope) : undefined;
      if (!port) return literalScope(kind, scope);
      const pe = pes.get(port.element) ?? unlistedPe(port.element);
      const names = scopesOf(pe, port.name) as ResolvedScope["names"];
      const blockingSpaces = portSpacesOf(pe, port.name);
      if (names.includes(scope)) return { names, blockingSpaces };
      // Until they are rechecked, older intents have their claims under the spelling that they were written in.
      return { names: [...names, scope], blockingSpaces: [...blockingSpaces, ...blockingSpacesOf(kind, scope)] };
    },
  };
}
