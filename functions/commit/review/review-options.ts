// What a review takes besides the records.
import type { Allocator } from "../../allocation/allocator.ts";
import type { TenantRow } from "../../store/tenants.ts";
import type { Round } from "../round.ts";
import type { Write } from "../write.ts";

export interface ReviewOptions
  extends Pick<Write, "review" | "given" | "past" | "skipsWarnings" | "refuses" | "dryRun">,
    Partial<Pick<Round, "taken" | "readsLess">> {
  /** The tenant's. */
  asn: number;
  /** Absent for a document that is judged alone, which draws nothing. */
  allocator?: Allocator;
  /** Every warning is wanted, however much must be read for it. */
  thorough?: boolean;
}

/** The warnings that refuse this write. */
export const refusedRules = ({ refuse }: TenantRow, write: Write): string[] =>
  write.skipsWarnings ? [] : [...JSON.parse(refuse), ...(write.refuses ?? [])];

export const reviewOptions = (
  tenant: TenantRow,
  write: Write,
  round: Partial<Round>,
  allocator: Allocator,
): ReviewOptions => ({
  ...write,
  ...round,
  asn: tenant.asn,
  allocator,
  refuses: refusedRules(tenant, write),
  thorough: write.dryRun || refusedRules(tenant, write).length > 0,
});
