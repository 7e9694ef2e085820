import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { comparedL2Members, comparedL3Members } from "../../functions/intents/compared-members.ts";
import { committedRates, mtuOf } from "../../functions/intents/rates.ts";
import { warnedOf } from "../support/answers.js";
import { common } from "../support/intents.js";
import { write } from "../support/requests.js";
import { example, useServer } from "../support/server.js";
import { FAULTS, SOUND } from "./design-examples.js";

const server = useServer();

async function tried(tenant, document) {
  const { status, text, body } = await write(tenant, document, "?dry-run=true");
  expect(status, text).toBe(200);
  return body.warnings;
}

test.for(FAULTS)("%s: %s", async ([rule, , path, make, failing, sound]) => {
  const tenant = await server.tenant();
  const warnings = await tried(tenant, make(failing));
  expect(warnings.filter((warning) => warning.rule === rule).map((warning) => warning.path)).toEqual([path]);
  expect(await tried(tenant, make(sound))).toEqual([]);
  const stored = await write(tenant, make(failing));
  expect([stored.status, warnedOf(stored)]).toEqual([204, expect.arrayContaining([rule])]);
});

test.for(SOUND)("%s draws no warning", async ([, document]) => {
  expect(await tried(await server.tenant(), document)).toEqual([]);
});

describe("the members that are compared across nodes", () => {
  const MODELS = { "ietf-l2vpn-ntw:l2vpn-ntw": comparedL2Members, "ietf-l3vpn-ntw:l3vpn-ntw": comparedL3Members };

  /** The document, with each node cut down to those members. */
  function compared(document) {
    const copy = structuredClone(document);
    for (const [model, membersOf] of Object.entries(MODELS)) {
      for (const service of copy[model]?.["vpn-services"]["vpn-service"] ?? [])
        service["vpn-nodes"] = service["vpn-nodes"]?.["vpn-node"].map(membersOf);
    }
    return JSON.stringify(copy);
  }

  const docs = readFileSync(new URL("../../docs/rules.md", import.meta.url), "utf8");
  const acrossNodes = FAULTS.filter(([rule]) => docs.includes(`| \`${rule}\` | yes |`));

  test("tell each fault from its sound neighbour", () => {
    expect(acrossNodes).not.toEqual([]);
    const missed = acrossNodes.filter(
      ([, , , make, failing, sound]) => compared(make(failing)) === compared(make(sound)),
    );
    expect(missed).toEqual([]);
  });

  test.for(["vpls", "l3vpn"])("leave out the descriptions and status of %s", (name) => {
    const edited = JSON.stringify(example(name))
      .replaceAll('"vpn-node-id":', '"description":"new","vpn-node-id":')
      .replaceAll('"interface-id":"', `"description":"new","status":{"admin-status":{}},"interface-id":"`);
    expect(edited).toContain("admin-status");
    expect(compared(JSON.parse(edited))).toBe(compared(example(name)));
  });
});

test("the committed rate is the port's, else the sum of its classes, and never the whole service's", () => {
  const entry = (type, members) => ({ "bw-type": common(`bw-per-${type}`), ...members });
  const classes = entry("cos", { cos: [{ cir: "10" }, { cir: "20" }, { pir: "99" }] });
  const service = {
    "svc-pe-to-ce-bandwidth": { "pe-to-ce-bandwidth": [classes, entry("port", { cir: "50" })] },
    "svc-ce-to-pe-bandwidth": { bandwidth: [entry("port", { pir: "70" }), classes] },
  };
  expect(committedRates({ service })).toEqual({ "pe-to-ce": 50, "ce-to-pe": 30 });
  expect(committedRates({ service: { "ce-to-pe-bandwidth": "100000000000" } })).toEqual({ "ce-to-pe": 1e11 });
  const whole = { "svc-pe-to-ce-bandwidth": { bandwidth: [entry("service", { cir: "5" })] } };
  expect(committedRates({ service: whole })).toEqual({});
  expect([mtuOf({ service: { mtu: 1500 } }, 9000), mtuOf({}, 9000), mtuOf({})]).toEqual([1500, 9000, undefined]);
});
