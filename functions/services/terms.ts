// What a caller may order, and may be told. The carrier's own roles have no such limits.
import type { Order, ShortForm } from "../../schema/contracts/services.ts";
import type { Version } from "../commit/write.ts";
import type { PlacedSite } from "./ports.ts";

export interface Terms {
  /**
   * Throws to refuse a site. It is asked inside the commit's round, before anything is drawn or said about the site's ports.
   * `stored` is the service's customer until now.
   */
  admit?(site: PlacedSite, stored: string | undefined): void;
  /** Fills in the order from the stored service, inside the round too. */
  complete?(order: Order, stored: ShortForm | undefined): Order;
  /** It may end only a suspension that it has made itself. */
  resumesOnlyOwn?: boolean;
  /** The customer whose share of the tenant's quotas it must keep within. */
  shareOf?: string;
  /** No other service may take all of its ports, a draw could give its VLANs, and a link in the pool is no larger than a draw. */
  takesOnlyFree?: boolean;
  /** Warnings that refuse it, beside those that the tenant refuses. */
  refuses?: string[];
  /** Errors and warnings name no other service or customer. */
  isDiscreet?: boolean;
}

export interface WriteOptions extends Terms {
  dryRun?: boolean;
  /** Throws unless the write may go ahead. It gets no version if the service does not exist. */
  condition?(version: Version | undefined): void;
}
