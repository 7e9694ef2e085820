// Encapsulations and tag operations that lack a tag.
import { identityName, type Placed } from "./models.ts";
import type { Review } from "./review.ts";

interface Tagged {
  "cvlan-id"?: number;
  "tag-operations"?: { push?: unknown; translate?: unknown; "tag-1"?: number };
}

export interface Tagging {
  type?: string;
  "encap-type"?: string;
  dot1q?: Tagged;
  qinq?: Tagged;
}

export function checkTagOperations(review: Review, { path, value }: Placed<Tagging | undefined>): void {
  for (const kind of ["dot1q", "qinq"] as const) {
    const operations = value?.[kind]?.["tag-operations"];
    if (!operations || operations["tag-1"] !== undefined || !(operations.push || operations.translate)) continue;
    const message = `There is no tag to ${operations.push ? "push" : "translate to"}. Set tag-1.`;
    review.warn("missing-tag", `${path}/${kind}/tag-operations`, message);
  }
}

export const lacksVlan = (tagging: Tagging | undefined): boolean =>
  identityName(tagging?.type ?? tagging?.["encap-type"]) === "dot1q" && tagging?.dot1q?.["cvlan-id"] === undefined;
