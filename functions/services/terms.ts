// What a caller may order, and may be told. The carrier's own roles have no such limits.
import type { Version } from "../commit/write.ts";
import type { PlacedSite } from "./ports.ts";

export interface Terms {
  /**
   * Throws to refuse a site. It is asked inside the commit's round, before anything is drawn or said about the site's ports.
   * `stored` is the service's customer until now.
   */
  admit?(site: PlacedSite, stored: string | undefined): void;
  /** Errors and warnings name no other service or customer. */
  isDiscreet?: boolean;
}

export interface WriteOptions extends Terms {
  dryRun?: boolean;
  /** Throws unless the write may go ahead. It gets no version if the service does not exist. */
  condition?(version: Version | undefined): void;
}
