// libyang as the judge of documents and modules. Needs ../shared and Debian's libyang2-tools.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { yanglint } from "../../../shared/tools/yanglint.mjs";
import { networkSchema } from "../../yang/models.ts";
import manifest from "../../yang/modules/manifest.json" with { type: "json" };

export const SHARED = join(import.meta.dirname, "../../../shared");
const OWN = join(import.meta.dirname, "../../yang/modules");

/** `sharedExample("valid/l3-4g")` is that file of ../shared/examples, parsed. */
export const sharedExample = (name) => JSON.parse(readFileSync(join(SHARED, `examples/${name}.json`), "utf8"));

export const VALID_EXAMPLES = readdirSync(join(SHARED, "examples/valid")).map((file) => file.replace(/\.json$/, ""));

function inFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "wirebook-libyang-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** yanglint tells the format by the file's name. */
function writeDocument(folder, name, document) {
  const text = typeof document === "string" ? document : JSON.stringify(document);
  const file = join(folder, `${name}.${/^\s*</.test(text) ? "xml" : "json"}`);
  writeFileSync(file, text);
  return file;
}

/** Writes every module into the folder, with the reference corrections and not Wirebook's copy of them. */
function writeModules(folder) {
  const corrections = JSON.parse(readFileSync(join(SHARED, "yang/corrections.json"), "utf8"));
  const files = new Map();
  for (const directory of [join(SHARED, "yang"), OWN]) {
    for (const file of readdirSync(directory).filter((name) => name.endsWith(".yang"))) {
      const module = file.split(/[@.]/)[0];
      const replacements = corrections.find((correction) => correction.module === module)?.replace ?? [];
      const text = readFileSync(join(directory, file), "utf8");
      files.set(module, join(folder, file));
      writeFileSync(
        files.get(module),
        replacements.reduce((result, [from, to]) => result.replaceAll(from, to), text),
      );
    }
  }
  return files;
}

/** libyang has these built in, or they hold only the server's own state. */
const NOT_LOADED = ["ietf-yang-library", "ietf-datastores", "ietf-restconf-monitoring"];
const loadedOf = (set) => manifest.sets[set].implemented.filter((name) => !NOT_LOADED.includes(name));

function run(folder, flags, input) {
  const result = spawnSync("yanglint", flags, { input, cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (result.error && !result.signal) throw result.error;
  return result;
}

const errorsIn = (text) => text.split("\n").filter((line) => /^libyang\[0\]|^YANGLINT\[E\]/.test(line));

/**
 * Many documents in one run, against all that Wirebook serves: its own modules and iana-if-type too.
 * Each verdict is { valid, errors, output }, where `output` is libyang's printout as JSON text, or XML with `xml`.
 * `valid` is undefined for a document that crashes libyang.
 * `state` allows read-only nodes and checks types only. `defaults` prints the defaults in use.
 */
export const libyangEach = (documents, { state, xml, defaults } = {}) =>
  inFolder((folder) => {
    // `load` looks only here for imports, whereas `add` would search the whole of the folder's parent.
    const modules = join(folder, "modules");
    mkdirSync(modules);
    writeModules(modules);
    const setUp = `searchpath ${modules}\nload -i ${loadedOf("network").join(" ")}\n`;
    const flags = `-t ${state ? "get" : "config"} -f ${xml ? "xml" : "json"}${defaults ? " -d all" : ""}`;
    const outputOf = (at) => join(folder, `${at}.out`);
    // An unknown command is reported on stderr, which marks where one document's errors end.
    const commands = documents.map(
      (document, at) => `next\ndata ${flags} -o ${outputOf(at)} ${writeDocument(folder, at, document)}\n`,
    );
    const verdicts = [];
    while (verdicts.length < documents.length) {
      const { stderr, signal } = run(modules, [], `${setUp}${commands.slice(verdicts.length).join("")}quit\n`);
      const [loading, ...reports] = stderr.split(/^.*Unknown command "next".*$/m);
      if (errorsIn(loading).length > 0 || reports.length === 0) throw new Error(`yanglint: ${stderr}`);
      for (const report of reports) {
        const [errors, file] = [errorsIn(report), outputOf(verdicts.length)];
        verdicts.push({
          valid: errors.length === 0,
          errors,
          output: existsSync(file) ? readFileSync(file, "utf8") : "",
        });
      }
      if (signal)
        verdicts[verdicts.length - 1] = { valid: undefined, errors: [`yanglint died of ${signal}`], output: "" };
    }
    return verdicts;
  });

/**
 * The verdict of ../shared/tools/yanglint.mjs on a JS value, JSON text or XML text: { valid, errors, output }.
 * It takes that tool's `state`, `device` and `xml`. With `own`, the modules are those of `libyangEach`.
 */
export function libyang(document, { own, ...options } = {}) {
  if (own) return libyangEach([document], options)[0];
  return inFolder((folder) => yanglint(writeDocument(folder, "document", document), options));
}

/** What libyang has to say, warnings included, when it compiles one module. */
export const compileInLibyang = (name) =>
  inFolder((folder) => {
    const { status, stdout, stderr } = run(folder, ["-i", "-p", folder, "-f", "info", writeModules(folder).get(name)]);
    return { valid: status === 0, messages: stderr.split("\n").filter(Boolean), output: stdout };
  });

/** One of the manifest's sets of modules as libyang has compiled it: YANG text for each module, with all resolved. */
export const schemaInLibyang = (set) =>
  inFolder((folder) => {
    const modules = writeModules(folder);
    const files = loadedOf(set).map((name) => modules.get(name));
    const { stdout } = run(folder, ["-i", "-p", folder, "-f", "info", ...files]);
    // libyang 2.1 leaves out the closing quote of a `unique`.
    return stdout.replace(/^( *unique "[^"\n]*);$/gm, '$1";').split(/^(?=module \S+ \{$)/m);
  });

const DATE_AND_TIME = /^(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(\.\d+)?(?:Z|([+-])(\d\d):(\d\d))$/;

function instantOf(text) {
  const [, year, month, day, hour, minute, second, fraction = "", sign, hours = 0, minutes = 0] =
    DATE_AND_TIME.exec(text);
  const offset = (sign === "-" ? -1 : 1) * (hours * 60 + Number(minutes));
  return `${Date.UTC(year, month - 1, day, hour, minute - offset, second)}${fraction}`;
}

/**
 * A document without what the canonical forms leave open, for comparing with libyang's printout:
 * the time zone, which libyang changes to the machine's, and the order of lists that the system orders.
 */
export function comparable(value, node = networkSchema.root) {
  if (typeof value === "string") return DATE_AND_TIME.test(value) ? instantOf(value) : value;
  if (typeof value !== "object" || value === null) return value;
  if (!Array.isArray(value)) {
    const members = Object.keys(value).sort();
    return Object.fromEntries(members.map((member) => [member, comparable(value[member], node?.children.get(member))]));
  }
  const entries = value.map((entry) => comparable(entry, node));
  return node?.userOrdered ? entries : entries.sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}
