// The `wirebook` command. Each subcommand is loaded only when it runs.
import "./lifetime.ts";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import manifest from "../package.json" with { type: "json" };
import { INTENT_KINDS } from "../schema/contracts/common.ts";
import { reportFailure } from "./failure.ts";
import { EXIT } from "./output.ts";

const integer =
  (least: number, most: number = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`It takes a whole number ${range}.`);
  };

const commaSeparated = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(",").map((item) => item.trim()),
];

const program = new Command("wirebook")
  .description(manifest.description)
  .version(manifest.version)
  .option("--json", "print results and errors as JSON")
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError("Add --help for the usage.")
  .addHelpText("after", "\nExit codes: 0 done, 1 invalid or refused, 2 wrong usage, 3 server unavailable.")
  .hook("preAction", (_, command) => void command.setOptionValue("json", program.opts().json))
  .exitOverride();

const clientCommand = (usage: string, description: string): Command =>
  program
    .command(usage)
    .description(description)
    .addOption(new Option("--url <url>", "the server; by default the local one").env("WIREBOOK_URL"))
    .addOption(new Option("--token <token>", "a tenant's token; by default the local server's").env("WIREBOOK_TOKEN"))
    .option("--data <directory>", "the local server's data directory, if it is not the nearest .wirebook");

const readingFiles = (command: Command): Command =>
  command
    .option("--strict", "repair nothing: accept exactly RFC 7951")
    .option("--charset <name>", "the encoding of a file that is not Unicode, such as windows-1252");

program
  .command("serve")
  .description("run a local server, with its console")
  .option("--port <number>", "the port on 127.0.0.1; 0 takes any free one", integer(0, 65535), 8787)
  .option("--data <directory>", "where the data is kept (default: .wirebook)")
  .option("--shards <number>", "how many databases to spread tenants over (default: 1)", integer(1, 32))
  .option("--allow-missing-keys", "start although an encryption key is lost, to export what is not encrypted")
  .action(async (options) => (await import("./serve.ts")).serve(options));

readingFiles(program.command("validate <file...>"))
  .description("check JSON, XML or YAML files against the models and the rules, offline; - is standard input")
  .option("--asn <number>", "the tenant's ASN, for services that give none", integer(1, 0xffffffff), 64500)
  .addOption(new Option("--foreign-data <policy>", "for vendor augments").choices(["refuse", "keep"]).default("refuse"))
  .action(async (files, options) => (await import("./validate.ts")).validate(files, options));

readingFiles(clientCommand("apply <file>", "create or replace the intents of a file in one commit, and show the diff"))
  .option("--dry-run", "show the diff, and change nothing")
  .option("--merge", "keep what the file leaves out of an intent")
  .option("--at <path>", "merge a part, such as a VPN node, into the resource at this path")
  .action(async (file, options) => (await import("./apply.ts")).apply(file, options));

clientCommand("get [name-or-path]", "list the intents, or print one, or any resource by its path")
  .addOption(new Option("--kind <kind>", "only intents of this kind").choices(INTENT_KINDS))
  .addOption(new Option("--format <format>", "of a resource").choices(["json", "yaml", "xml"]).default("json"))
  .option("--config", "leave out assigned values and status")
  .action(async (target, options) => (await import("./get.ts")).get(target, options));

clientCommand("listen", "register a temporary endpoint, and print its webhooks once their signatures are verified")
  .option("--events <patterns>", "such as l2vpn.*,*.status (default: all but *.status)", commaSeparated)
  .option("--elements <ne-ids>", "hear only of these PEs", commaSeparated)
  .option("--short", "get services in the short form, as a partner does")
  .option("--after <sequence>", "start after this event; 0 replays all", integer(0))
  .option("--count <number>", "stop after this many events", integer(1))
  .option("--port <number>", "the port on 127.0.0.1; 0 takes any free one", integer(0, 65535), 0)
  .option("--public-url <url>", "where a remote server reaches that port, such as a tunnel's address")
  .addOption(
    new Option("--poll", "wait for events with no endpoint, as a domain's token can").conflicts(["port", "publicUrl"]),
  )
  .action(async (options) => (await import("./listen.ts")).listen(options));

clientCommand("tokens", "list the tokens, each with its role and its domain or customer").action(async (options) =>
  (await import("./tokens.ts")).listTokens(options),
);

clientCommand("export [file]", "save the whole tenant, key material included; by default to standard output")
  .option("--no-secrets", "leave out key material and webhooks, which then needs no encryption key")
  .action(async (file = "-", options) => (await import("./transfer.ts")).exportTenant(file, options));

clientCommand("import <file>", "load an export, with its pools and assigned values").action(async (file, options) =>
  (await import("./transfer.ts")).importTenant(file, options),
);

// A closed pipe must not end a server, nor leave a listener's endpoint behind.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

/** Whatever is still open, a runtime or a socket, must not keep a finished command alive. */
async function exit(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((flushed) => stream.write("", flushed));
  process.exit();
}

try {
  await program.parseAsync();
  if (program.args[0] !== "serve") await exit();
} catch (error) {
  // Commander has printed its own.
  process.exitCode =
    error instanceof CommanderError ? error.exitCode && EXIT.usage : reportFailure(error, program.opts().json === true);
  await exit();
}
