import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { answerTo, differences } from "./answers.js";
import { frozenRelease, useFrozenServer } from "./support.js";

/**
 * The released answers that were wrong, and what stands in their place. An entry is
 *
 *   { why: "A sentence.", request: /^examples owner \/v1\/elements\//, at: /\/import-targets$/, now: ["0:64500:1"] }
 *
 * `request` matches "TENANT ROLE PATH", and `at` the place in the answer. `now` may be a matcher such as expect.any().
 */
const CORRECTED = [];

const release = frozenRelease();
const server = useFrozenServer({ release });

async function changedAnswers() {
  const changed = [];
  for (const { tenant, role, path, answer } of release.json("answers.json")) {
    const found = differences(answer, await answerTo(server.frozen[tenant][role], path), path);
    changed.push(...found.map((difference) => ({ request: `${tenant} ${role} ${path}`, ...difference })));
  }
  return changed;
}

const explains = ({ request, at, now }, change) =>
  request.test(change.request) &&
  at.test(change.at) &&
  (now?.asymmetricMatch ? now.asymmetricMatch(change.now) : isDeepStrictEqual(now, change.now));

test("the release's data gives the release's answers, as it is opened and after the sweep has been over it", async () => {
  const changed = await changedAnswers();
  for (let round = 0; round < 3; round++) await server.sweep();
  changed.push(...(await changedAnswers()));
  expect(changed.filter((change) => !CORRECTED.some((entry) => explains(entry, change)))).toEqual([]);
  expect(CORRECTED.filter((entry) => !changed.some((change) => explains(entry, change)))).toEqual([]);
});
