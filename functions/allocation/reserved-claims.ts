// The claims that a reservation makes. They follow from its row, so none is stored with it.
import type { PoolKind } from "../../schema/contracts/allocation.ts";
import { portScope, readPortScope } from "../pe-names.ts";
import type { Claim } from "../store/claims.ts";
import type { ReservationRow } from "../store/pools.ts";
import type { Point } from "./kinds/kind.ts";
import { AUTOMATIC_KINDS, KINDS, locate, reservedSpace, scoped } from "./spaces.ts";

/** The one in its scope as that was written, which lists show. */
export function claimOf({ id, kind, value, scope, pool }: ReservationRow): Claim {
  const spot = locate(kind as PoolKind, KINDS[kind as PoolKind].parse(value) as Point, scope);
  return { ...spot, owner: "", source: id, at: "", value, pool, mode: "note" };
}

/** Where draws look for it that do not know its scope, or spell it otherwise. */
function notedSpaceOf({ kind, scope }: ReservationRow): string | undefined {
  if (scope !== "" && AUTOMATIC_KINDS.includes(kind as PoolKind)) return reservedSpace(kind);
  const port = kind === "vlan" ? readPortScope(scope) : undefined;
  return port && portScope(port) !== scope ? reservedSpace(scoped(kind, portScope(port))) : undefined;
}

export function claimsOf(row: ReservationRow): Claim[] {
  const [claim, space] = [claimOf(row), notedSpaceOf(row)];
  return space === undefined ? [claim] : [claim, { ...claim, space, pool: null }];
}

/** A migration left a mark here for each VLAN reservation of storage format 1 that may lack its note. */
export const TO_RESPELL = "vlans-to-respell";

export const respellingMarkOf = (row: ReservationRow): Claim => ({ ...claimOf(row), space: TO_RESPELL, position: "" });
