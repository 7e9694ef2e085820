// XML in both directions on every valid example, with libyang as the judge.
import { beforeAll, describe, expect, test } from "vitest";
import { GET_XML, SEND_XML } from "../restconf/support.js";
import { STRICT } from "../support/client.js";
import { useServer } from "../support/server.js";
import { libyangEach, sharedExample, VALID_EXAMPLES } from "./libyang.js";

const server = useServer();
const CONFIG = "?content=config";
const examples = VALID_EXAMPLES.map((name) => sharedExample(`valid/${name}`));
const [theirJson, theirXml] = [libyangEach(examples), libyangEach(examples, { xml: true })];
const unwrapped = (xml) => xml.replace(/^<data [^>]*>|<\/data>$/g, "");

/** libyang prints members in the schema's order, and a system-ordered list in any. */
const sorted = (json) =>
  JSON.parse(JSON.stringify(json), (_, value) => {
    if (Array.isArray(value)) return value.toSorted((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)));
    return typeof value === "object" && value ? Object.fromEntries(Object.entries(value).sort()) : value;
  });

/** A new tenant's configuration after a strict PUT of the datastore. */
async function stored(body, headers) {
  const tenant = await server.tenant();
  await tenant.ok("PUT", "", body, { ...headers, ...STRICT });
  return tenant.ok("GET", CONFIG);
}

const ours = [];
let verdicts;
beforeAll(async () => {
  for (const example of examples) {
    const tenant = await server.tenant();
    await tenant.load(example);
    const [xml, withState] = [await tenant.get(CONFIG, GET_XML), await tenant.get("", GET_XML)];
    ours.push({ json: await tenant.ok("GET", CONFIG), xml: xml.text, withState: withState.text });
  }
  verdicts = {
    config: libyangEach(ours.map(({ xml }) => unwrapped(xml))),
    state: libyangEach(
      ours.map(({ withState }) => unwrapped(withState)),
      { state: true },
    ),
  };
});

describe.each(VALID_EXAMPLES.map((name, index) => [name, index]))("%s", (_, index) => {
  test("JSON to XML to JSON is the identity", async () => {
    expect(await stored(ours[index].xml, SEND_XML)).toEqual(ours[index].json);
  });

  test("libyang reads our XML as it reads the example", () => {
    expect([verdicts.config[index].errors, verdicts.state[index].errors]).toEqual([[], []]);
    expect(sorted(JSON.parse(verdicts.config[index].output))).toEqual(sorted(JSON.parse(theirJson[index].output)));
  });

  test("we read libyang's XML as we read its JSON", async () => {
    const xml = `<data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf">${theirXml[index].output}</data>`;
    expect(await stored(xml, SEND_XML)).toEqual(await stored(`{"ietf-restconf:data": ${theirJson[index].output}}`));
  });
});
