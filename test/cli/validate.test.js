import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { l2Body, l2Document, l2Node, l2Service } from "../support/intents.js";
import { ROOT, run, scratch } from "./command.js";

const gold = l2Service("gold", { "customer-name": "Café", nodes: [l2Node("pe1", "192.0.2.1")] });

/** The verdict on each of the files, from one run. */
async function verdicts(files, ...flags) {
  const { file } = scratch();
  const paths = Object.entries(files).map(([name, content]) => file(name, content));
  const { code, stdout } = await run(["validate", "--json", ...flags, ...paths]);
  const all = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return { code, ...Object.fromEntries(Object.keys(files).map((name, index) => [name, all[index]])) };
}

test("every example is valid, with no server", async () => {
  const names = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".json"));
  const { code, stdout } = await run(["validate", ...names], { cwd: join(ROOT, "examples") });
  expect(stdout.trim().split("\n")).toEqual(names.map((name) => `${name}: valid`));
  expect(code).toBe(0);
});

test("a file may be a datastore, a container or a bare service, in any format", async () => {
  const xml = '<vpn-service xmlns="urn:ietf:params:xml:ns:yang:ietf-l2vpn-ntw"><vpn-id>gold</vpn-id></vpn-service>';
  const { code, ...all } = await verdicts(
    {
      "datastore.json": { $schema: "./intent.schema.json", ...l2Document(gold) },
      "wrapped.json": { "ietf-restconf:data": l2Document(gold) },
      "container.json": { "ietf-l2vpn-ntw:vpn-services": { "vpn-service": [gold] } },
      "no-extension": l2Body(gold),
      "service.xml": xml,
      "returns.yaml": "ietf-l2vpn-ntw:vpn-service:\r  - vpn-id: gold\r",
      "service.yml": "$schema: x\nietf-l2vpn-ntw:vpn-service:\n  - vpn-id: gold # a comment\n",
    },
    "--strict",
  );
  for (const verdict of Object.values(all)) expect(verdict).toMatchObject({ valid: true, errors: [] });
  expect(code).toBe(0);
});

test("a fault of the model or of a rule has its whole path, and the exit code is 1", async () => {
  const { code, stdout } = await run(["validate", "-"], {
    input: JSON.stringify(l2Body({ ...gold, "vpn-nmae": "x" })),
  });
  expect(stdout).toMatch(/^error: .*"vpn-nmae".*vpn-name/);
  expect(stdout).toContain(`at ${L2}/vpn-service=gold`);
  expect(code).toBe(1);

  const twice = ["a", "b"].map((id) =>
    l2Service(id, { profile: { rd: "0:64500:1" }, nodes: [l2Node("pe1", "192.0.2.1")] }),
  );
  const { clash } = await verdicts({ clash: l2Document(...twice) });
  expect(clash.errors).toMatchObject([{ layer: "rule", tag: "in-use" }]);
});

test("a file that cannot be read says where and why", async () => {
  const expected = {
    "empty.json": ["", /file is empty/],
    "broken.json": ['{\n "a": 1,}', /line 2, column 9/],
    "broken.xml": ["<a>\n<b></a>", /line 2/],
    "twice.yaml": ["a: 1\na: 2\n", /line 2, column 1/],
    "tabs.yaml": ["a:\n\tb: 1\n", /line 2/],
    "pasted.yaml": ["a:\u00a01\nb: 2\n", /no-break space at line 1, column 3/],
    "two.yaml": ["a: 1\n---\nb: 2\n", /second document/],
    "loop.yaml": ["a: &x\n  b: *x\n", /its own anchor/],
    "list.yaml": ["- a\n", /must hold a mapping/],
    "latin1.json": [Buffer.from(JSON.stringify(l2Body(gold)), "latin1"), /not utf-8.*--charset/],
    "layer.json": [{ "vpn-service": [gold] }, /ietf-l2vpn-ntw:vpn-service or ietf-l3vpn-ntw:vpn-service/],
    "node.json": [{ "ietf-l3vpn-ntw:vpn-node": [{ "vpn-node-id": "a" }] }, /--at/],
    "entry.json": [gold, /in a list under its name/],
  };
  const all = await verdicts(Object.fromEntries(Object.entries(expected).map(([name, [content]]) => [name, content])));
  for (const [name, [, message]] of Object.entries(expected))
    expect(all[name], name).toMatchObject({ valid: false, errors: [{ message: expect.stringMatching(message) }] });
});

test("encodings are detected or named, and --strict repairs nothing", async () => {
  const text = JSON.stringify(l2Body(gold));
  const files = {
    "utf16.yaml": Buffer.from(`\ufeff${text}`, "utf16le"),
    "latin1.json": Buffer.from(text, "latin1"),
  };
  expect((await verdicts(files, "--charset", "windows-1252")).code).toBe(0);
  const typed = { "typed.json": l2Body(l2Service("gold", { profile: { "svc-mtu": "1500" } })) };
  expect([(await verdicts(typed)).code, (await verdicts(typed, "--strict")).code]).toEqual([0, 1]);
});

test.each([
  [["validate", "missing.json"], /missing.json: no such file/],
  [["validate"], /missing required argument/],
  [["valdate"], /Did you mean validate/],
  [["serve", "--port", "http"], /from 0 to 65535/],
  [["get", "--url", "localhost:8787"], /server's address/],
])("wrong usage exits with 2: %s", async (args, message) => {
  const { code, stdout, stderr } = await run(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
});

test("--help lists every command", async () => {
  const { code, stdout } = await run(["--help"]);
  for (const name of ["serve", "validate", "apply", "get", "listen", "export", "import"])
    expect(stdout).toMatch(new RegExp(`^  ${name} `, "m"));
  expect(code).toBe(0);
});
