import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CONFLICTS, ERROR_RULES, WARNING_RULES } from "../../functions/intents/rules.ts";
import { verdictOf, warnedOf } from "../support/answers.js";
import { about } from "../support/paths.js";
import { write } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { FAULTS } from "./design-examples.js";
import { IN_A_NETWORK, SKIPPING } from "./network-examples.js";
import { ERRORS, WARNINGS } from "./rule-examples.js";

/** It needs an open removal, so its examples are in test/teardown. */
const HELD_BACK = "held-back";

const server = useServer();
const rulesIn = (table) => [...new Set(table.map(([rule]) => rule))].sort();
const pathsOf = (findings, rule) => findings.filter((finding) => finding.rule === rule).map(({ path }) => path);
const endingIn = (end) => expect.toSatisfy((path) => path.endsWith(end), `a path that ends in ${end}`);

async function storedWarnings(tenant) {
  const warnings = [];
  for (const { path } of await tenant.list("/v1/intents"))
    warnings.push(...(await tenant.list(about("warnings", path))));
  return warnings;
}

test("every rule has an example", () => {
  expect(rulesIn(ERRORS)).toEqual(ERROR_RULES.toSorted());
  expect(rulesIn([...WARNINGS, ...FAULTS, ...IN_A_NETWORK, [SKIPPING.rule], [HELD_BACK]])).toEqual(
    WARNING_RULES.toSorted(),
  );
});

test("docs/rules.md has a row for every rule and conflict, and no other", () => {
  const text = readFileSync(new URL("../../docs/rules.md", import.meta.url), "utf8");
  const rowsUnder = (heading) => {
    const [section] = text.split(`\n## ${heading}\n`)[1].split("\n## ");
    return [...section.matchAll(/^\| `([a-z0-9-]+)` /gm)].map(([, rule]) => rule).sort();
  };
  expect(rowsUnder("Errors")).toEqual(ERROR_RULES.toSorted());
  expect(rowsUnder("Warnings")).toEqual(WARNING_RULES.toSorted());
  expect(rowsUnder("Conflicts")).toEqual(
    rulesIn(Object.values(CONFLICTS)).filter((rule) => !ERROR_RULES.includes(rule)),
  );
});

describe("an error", () => {
  test.for(ERRORS)("%s: %s", async ([rule, , end, make, failing, passing]) => {
    const tenant = await server.tenant();
    // A document that is judged alone draws from no pool.
    if (rule !== "pool") {
      const { errors } = await tenant.ok("POST", "/v1/validate", make(failing));
      expect(new Set(errors.map((error) => `${error.layer} ${error.rule}`))).toEqual(new Set([`rule ${rule}`]));
    }
    const refused = await write(tenant, make(failing));
    expect(refused.status).toBe(400);
    if (rule !== "pool") expect(verdictOf(refused)).toEqual([400, rule]);
    expect(refused.errors[0]["error-path"]).toContain(end.split(/[/=]/).at(-1));
    expect(await tenant.list("/v1/events")).toEqual([]);

    expect(verdictOf(await write(tenant, make(passing)))).toEqual([204]);
  });
});

describe("a warning", () => {
  test.for(WARNINGS)("%s: %s", async ([rule, , end, make, failing, passing]) => {
    const tenant = await server.tenant();
    const judged = await tenant.ok("POST", "/v1/validate", make(failing));
    expect(judged.errors).toEqual([]);
    expect(pathsOf(judged.warnings, rule)).toContainEqual(endingIn(end));
    const tried = await write(tenant, make(failing), "?dry-run=true");
    expect(pathsOf(tried.body.warnings, rule)).toContainEqual(endingIn(end));
    const stored = await write(tenant, make(failing));
    expect([stored.status, warnedOf(stored)]).toEqual([204, expect.arrayContaining([rule])]);
    expect(pathsOf(await storedWarnings(tenant), rule)).toContainEqual(endingIn(end));

    const mended = await tenant.put("", { "ietf-restconf:data": make(passing) });
    expect([mended.status, warnedOf(mended)]).toEqual([204, expect.not.arrayContaining([rule])]);
    expect(pathsOf(await storedWarnings(tenant), rule)).toEqual([]);
  });
});
