import { expect, test } from "vitest";
import { answerTo, differences } from "./answers.js";
import { CORRECTED, explains, uncorrected } from "./corrected.js";
import { frozenRelease, useFrozenServer } from "./support.js";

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

test("the release's data gives the release's answers, as it is opened and after the sweep has been over it", async () => {
  const changed = await changedAnswers();
  for (let round = 0; round < 3; round++) await server.sweep();
  changed.push(...(await changedAnswers()));
  expect(uncorrected(changed)).toEqual([]);
  expect(CORRECTED.filter((entry) => !changed.some((change) => explains(entry, change)))).toEqual([]);
});
