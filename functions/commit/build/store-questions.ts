// Asks the store for the rivals of claims and the targets of references, for an objection or for a warning.
import type { ClaimChanges } from "../../allocation/claims.ts";
import type { Claim, ClaimRow, selectOtherOwners } from "../../store/claims.ts";
import { toKey } from "../../store/keys.ts";
import { selectMissing } from "../../store/records.ts";
import { readAs, type Statement } from "../../store/sql.ts";
import type { RecordReference } from "../plan.ts";

export function rivals<Finding>(
  tenant: string,
  changes: ClaimChanges,
  claims: Claim[],
  select: typeof selectOtherOwners,
  describe: (claim: Claim, rival: ClaimRow) => Finding,
): Statement<Finding>[] {
  return readAs(select(tenant, changes.rivalSearches(claims)), ({ question, claims: found }) => {
    const rival = found.find((row) => !changes.isLeaving(row));
    return rival ? [describe(question.claim, rival)] : [];
  });
}

export function missing<Finding>(
  tenant: string,
  links: RecordReference[],
  describe: (link: RecordReference) => Finding,
): Statement<Finding>[] {
  const byTarget = Map.groupBy(links, ({ target }) => toKey(target));
  return readAs(selectMissing(tenant, [...byTarget.keys()]), ({ key }) => byTarget.get(key)?.map(describe) ?? []);
}
