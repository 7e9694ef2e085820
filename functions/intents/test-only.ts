// A test-only request or bearer is a feasibility check (RFC 9834). It is judged, but nobody is to build it.
import type { Review } from "./review.ts";

export const isTestOnly = (config: object | undefined): boolean => config !== undefined && "test-only" in config;

/** `targets` are what the intent at `at` is built on. */
export function checkTestOnly(review: Review, at: string, targets: string[]): void {
  const target = targets.find((path) => isTestOnly(review.record(path)));
  if (target === undefined) return;
  const message = `${target} is test-only, so no controller hears of it. Remove its test-only to order it.`;
  review.warn("test-only-used", at, message);
}
