// Generated documents through the running server, where the tree is cut into records and references are rows.
import { describe, expect, test } from "vitest";
import { STRICT } from "../support/client.js";
import { wrapped } from "../support/intents.js";
import { seeded } from "../support/random.js";
import { configOf } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { generateCases } from "./generator/cases.js";
import { fullDocuments, UNSETTABLE, unsetBy } from "./generator/documents.js";
import { comparable, libyangEach } from "./libyang.js";
import { statusesFor, tryChange, verdictOn } from "./writes.js";

const server = useServer();
const SEED = Number(process.env.SEED ?? 1);
const XML = "application/yang-data+xml";

async function tenantWithPools() {
  const tenant = await server.tenant();
  await tenant.ok("POST", "/v1/pools", { name: "default-vni", kind: "vni", ranges: [{ from: 5000, to: 5999 }] });
  return tenant;
}

const errorsOf = (verdicts) => verdicts.flatMap(({ errors }) => errors);
const printoutsOf = (verdicts) => verdicts.map(({ output }) => comparable(JSON.parse(output)));

describe("through RESTCONF", { timeout: 900_000 }, () => {
  test("every leaf is stored from JSON and from libyang's XML, and read back equal in both", async () => {
    const documents = fullDocuments(seeded(SEED));
    const [asJson, asXml] = [libyangEach(documents), libyangEach(documents, { xml: true })];
    expect(errorsOf(asJson)).toEqual([]);
    expect(unsetBy(documents)).toEqual(UNSETTABLE);
    const expected = printoutsOf(asJson);

    // Each PUT replaces what the last one stored, so each tenant also has all of it deleted.
    const [jsonTenant, xmlTenant] = [await tenantWithPools(), await tenantWithPools()];
    const [ourXml, withState] = [[], []];
    for (const [index, document] of documents.entries()) {
      const body = `<data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf">${asXml[index].output}</data>`;
      await jsonTenant.ok("PUT", "", wrapped(document), STRICT);
      await xmlTenant.ok("PUT", "", body, { ...STRICT, "content-type": XML });
      expect(comparable(await configOf(xmlTenant))).toEqual(expected[index]);

      const { text } = await jsonTenant.get("?content=config", { accept: XML });
      ourXml.push(text.replace(/^.*?<data[^>]*>|<\/data>\s*$/gs, ""));
      const everything = (await jsonTenant.ok("GET", ""))["ietf-restconf:data"];
      withState.push(Object.fromEntries(Object.keys(expected[index]).map((member) => [member, everything[member]])));
    }

    const fromOurXml = libyangEach(ourXml);
    expect(errorsOf(fromOurXml)).toEqual([]);
    expect(printoutsOf(fromOurXml)).toEqual(expected);
    expect(errorsOf(libyangEach(withState, { state: true }))).toEqual([]);
  });

  test("an edit of one entry is refused exactly when libyang refuses the whole result, or a rule does", async () => {
    const random = seeded(SEED);
    const edits = generateCases(random).filter(({ kind }) => ["remove", "change", "add"].includes(kind));
    const verdicts = libyangEach(edits.map(({ text }) => text));
    // A fault that rests on other nodes is where a partial tree could go wrong.
    const chanceOf = ([error = ""]) => (/leafref|Must|union/.test(error) ? 1 : /When/.test(error) ? 0.3 : 0.02);
    const cases = edits
      .map((edit, index) => ({ ...edit, ...verdicts[index] }))
      .filter(({ valid, errors }) => valid !== undefined && random() < chanceOf(errors));
    expect(cases.length).toBeGreaterThan(300);

    const tenant = await tenantWithPools();
    for (const [base, own] of Map.groupBy(cases, ({ base }) => base)) {
      await tenant.ok("PUT", "", wrapped(base), STRICT);
      for (const { text, valid, errors } of own) {
        const statuses = statusesFor(valid, valid ? await verdictOn(tenant, text) : {});
        const response = await tryChange(tenant, base, JSON.parse(text));
        expect.soft(statuses, `${text} ${errors[0]} ${response.text}`).toContain(response.status);
      }
    }
  });
});
