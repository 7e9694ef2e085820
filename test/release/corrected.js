import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";

/**
 * The released answers that were wrong, and what stands in their place. An entry is
 *
 *   { why: "A sentence.", request: /^examples owner \/v1\/elements\//, at: /\/import-targets$/, now: ["0:64500:1"] }
 *
 * `request` matches "TENANT ROLE PATH", and `at` the place in the answer. `now` may be a matcher such as expect.any().
 * An entry that explains no difference fails the test.
 */
export const CORRECTED = [
  {
    why: "A hub of hub-spoke imports the hubs' route target too (RFC 9181).",
    request: /^examples owner \/v1\/elements\/192\.0\.2\.11$/,
    at: /\/services\/5\/import-targets$/,
    now: ["0:64500:6", "0:64500:7"],
  },
  {
    why: "The recheck announces such a hub again, since its PE must carry something else.",
    request: /^(examples|clashes) owner \/v1\/(intents|elements)/,
    at: /^\/body(\/items\/(1|6|13|28)|\/services\/5)?\/sequence$/,
    now: expect.toBeOneOf([34, 35]),
  },
];

export const explains = ({ request, at, now }, change) =>
  request.test(change.request) &&
  at.test(change.at) &&
  (now?.asymmetricMatch ? now.asymmetricMatch(change.now) : isDeepStrictEqual(now, change.now));

export const uncorrected = (changes) => changes.filter((change) => !CORRECTED.some((entry) => explains(entry, change)));
