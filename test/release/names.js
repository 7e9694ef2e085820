// The names that programs use outside HTTP, read from a built checkout.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";

const helpOf = async (...command) => (await promisify(execFile)(process.execPath, [...command, "--help"])).stdout;
const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, match]) => match);

/** Each flag in a help text, with whether it takes a value, and with its choices and its variable. */
function flagsIn(help) {
  return matches(help, /^ {2}(-.*(?:\n {3,}.*)*)/gm).flatMap((entry) => {
    const [usage] = entry.split(/ {2,}/);
    const flags = matches(usage, /(?:^| )(--?[\w-]+)/g);
    const choices = matches(/choices:([^)]*?)(?:default:|\))/.exec(entry)?.[1] ?? "", /"([^"]+)"/g);
    return [
      ...flags.map((flag) => (/ [<A-Z]/.test(usage) ? `${flag} VALUE` : flag)),
      ...choices.map((choice) => `${flags.at(-1)} ${choice}`),
      ...matches(entry, /env:\s+(\w+)/g).map((variable) => `${flags.at(-1)} $${variable}`),
    ];
  });
}

async function commandsOf(checkout) {
  const program = join(checkout, "dist/cli.js");
  const help = await helpOf(program);
  const names = flagsIn(help);
  for (const command of matches(help.split("Commands:")[1], /^ {2}(?!help)(\w[\w-]*)/gm)) {
    const text = await helpOf(program, command);
    const operands = matches(text.split("\n")[0], /([<[](?!options)[^>\]]+)/g);
    const needed = operands.filter((operand) => operand.startsWith("<")).length;
    const facts = [
      `needs ${needed} operands`,
      ...operands.map((operand, at) => `takes operand ${at + 1}${operand.endsWith("...") ? " and more" : ""}`),
      ...flagsIn(text.split("Global Options:")[0]),
    ];
    names.push(...facts.map((fact) => `${command} ${fact}`));
  }
  const deploy = flagsIn(await helpOf(join(checkout, "scripts/deploy.ts")));
  return [...names, ...deploy.map((flag) => `npm run deploy ${flag}`)];
}

/** What a TypeScript module exports, types included. A namespace's members are NAMESPACE.NAME. */
function exportsOf(file) {
  const text = readFileSync(file, "utf8");
  const declared = matches(text, /^export (?:async )?(?:type|interface|class|function|const) (\w+)/gm);
  const listed = matches(text, /^export (?:type )?\{([^}]*)\}/gm).flatMap((list) => matches(list, /(\w+)\s*(?:,|$)/g));
  const passedOn = [...text.matchAll(/^export (?:type )?\* (?:as (\w+) )?from "([^"]+)"/gm)].flatMap(([, as, from]) =>
    exportsOf(join(dirname(file), from)).map((name) => (as ? `${as}.${name}` : name)),
  );
  return [...declared, ...listed, ...passedOn];
}

/** Lists of names, by what they name. */
export async function namesOf(checkout) {
  const load = (file) => import(pathToFileURL(join(checkout, file)).href);
  const { ERROR_RULES, WARNING_RULES, CONFLICTS } = await load("functions/intents/rules.ts");
  const { Settings } = await load("schema/environment.ts");
  const manifest = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
  const values = Object.entries(await load("client/index.ts")).flatMap(([name, value]) => [
    name,
    ...Object.getOwnPropertyNames(value.prototype ?? {}).map((method) => `${name}.${method}`),
  ]);
  const declarations = ["index", "error"].map((name) => readFileSync(join(checkout, `client/${name}.ts`), "utf8"));
  const hidden = ["constructor", ...matches(declarations.join("\n"), /^ +private (?:async )?(\w+)[<(]/gm)];
  return {
    rules: [...new Set([...ERROR_RULES, ...WARNING_RULES, ...Object.values(CONFLICTS).map(([rule]) => rule)])],
    settings: Object.keys(Settings.out.shape),
    commands: await commandsOf(checkout),
    "entry points": [...Object.keys(manifest.exports), ...Object.keys(manifest.bin)],
    "exported values": values.filter((name) => !hidden.includes(name.split(".")[1])),
    "exported types": exportsOf(join(checkout, "client/index.ts")),
  };
}
