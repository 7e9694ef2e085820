// `npm run deploy`: takes a Cloudflare account from empty to serving, and upgrades it. Every step is safe to repeat.
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs, stripVTControlCharacters } from "node:util";
import { unstable_readConfig as readConfig } from "wrangler";

const root = join(import.meta.dirname, "..");
const USAGE = `Usage: npm run deploy -- [--config FILE] [--dry-run]

Creates the databases, the queue and the secrets that are missing, applies the migrations and uploads the Worker.

  --config FILE    the Wrangler configuration (default: wrangler.toml)
  --dry-run        build and check the Worker, and change nothing
  --wrangler FILE  the Wrangler script to run (default: the installed one)`;

const ADMIN_TOKEN = "WIREBOOK_ADMIN_TOKEN";
const ENCRYPTION_KEYS = "WIREBOOK_ENCRYPTION_KEYS";

interface Shard {
  binding: string;
  database_name?: string;
}

class Wrangler {
  private readonly script: string;
  private readonly config: string;

  constructor(script: string, config: string) {
    this.script = script;
    this.config = config;
  }

  /** Runs a command in the terminal, where it may ask questions. */
  run(...args: string[]): void {
    const { status } = spawnSync(process.execPath, this.argumentsOf(args), { stdio: "inherit", cwd: root });
    if (status !== 0) throw new Error(`"wrangler ${args.join(" ")}" failed. Mend the cause and run this again.`);
  }

  /** The output of a command. Only the failure that `absent` matches means that there is no such thing. */
  ask(args: string[], absent?: RegExp): string | undefined {
    const { status, stdout, stderr } = spawnSync(process.execPath, this.argumentsOf(args), {
      encoding: "utf8",
      cwd: root,
    });
    if (status === 0) return stdout;
    const said = stripVTControlCharacters(stderr + stdout).trim();
    if (absent?.test(said)) return undefined;
    throw new Error(`"wrangler ${args.join(" ")}" failed:\n${said}`);
  }

  /** The JSON array that a command prints, after any notices. */
  list<Item>(args: string[], absent?: RegExp): Item[] {
    const output = this.ask(args, absent) ?? "[]";
    return JSON.parse(output.slice(output.search(/^\[/m)));
  }

  private argumentsOf(args: string[]): string[] {
    return [this.script, ...args, "--config", this.config];
  }
}

function checkShards(shards: Shard[]): void {
  if (!shards.some(({ binding }) => binding === "DB")) throw new Error("The configuration lacks the D1 binding DB.");
  for (const { binding, database_name: name } of shards) {
    if (!/^DB(_[1-9]\d{0,2})?$/.test(binding))
      throw new Error(`Rename the D1 binding ${binding}: shards are DB, then DB_1 to DB_999.`);
    if (!name || shards.some((other) => other.binding !== binding && other.database_name === name))
      throw new Error(`Give the D1 binding ${binding} a database_name of its own.`);
  }
}

/** A secret is taken from the environment if it is there, which keeps it out of the output. */
function givenSecret(name: string): string | undefined {
  const value = process.env[name] || undefined;
  if (value?.split(",").some((part) => part.trim().length < 32))
    throw new Error(`${name} in the environment is shorter than 32 characters. Lengthen it, or unset it.`);
  return value;
}

/** The secrets that the Worker lacks. One that it has is never replaced. */
function missingSecrets(wrangler: Wrangler, shards: Shard[]): Record<string, string> {
  const present = wrangler.list<{ name: string }>(["secret", "list", "--format", "json"], /Worker "[^"]*" not found/);
  const missing = [ADMIN_TOKEN, ENCRYPTION_KEYS].filter((name) => !present.some((secret) => secret.name === name));
  const generated = missing.filter((name) => !givenSecret(name));
  const isInUse = ({ binding }: Shard): boolean =>
    wrangler
      .list<{ results: unknown[] }>([
        "d1",
        "execute",
        binding,
        "--remote",
        "--json",
        "--command",
        "SELECT 1 FROM tenants LIMIT 1",
      ])
      .some(({ results }) => results.length > 0);
  if (generated.includes(ENCRYPTION_KEYS) && shards.some(isInUse)) {
    throw new Error(
      `The databases hold tenants, but the Worker has no ${ENCRYPTION_KEYS}, and a new key would not open their secrets. Set it in the environment and run this again.`,
    );
  }
  const secrets = Object.fromEntries(
    missing.map((name) => [name, givenSecret(name) ?? randomBytes(32).toString("hex")]),
  );
  // Shown before the upload, since one that is cut short may have stored them all the same.
  if (generated.length > 0) {
    console.log("\nKeep these in a safe place. They are not shown again, and Cloudflare does not give them back.\n");
    for (const name of generated) console.log(`  ${name}=${secrets[name]}`);
    console.log("\nIf this run fails and the next shows new ones, keep those instead.\n");
  }
  return secrets;
}

/** The secrets go up with the code, so that the Worker never runs without them. */
function upload(wrangler: Wrangler, secrets: Record<string, string>): void {
  const directory = mkdtempSync(join(tmpdir(), "wirebook-deploy-"));
  const file = join(directory, "secrets.json");
  // With a listener, Ctrl-C ends Wrangler alone, and the file is still removed.
  process.on("SIGINT", () => {});
  try {
    writeFileSync(file, JSON.stringify(secrets), { mode: 0o600 });
    wrangler.run("deploy", ...(Object.keys(secrets).length > 0 ? ["--secrets-file", file] : []));
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

function deploy(wrangler: Wrangler, shards: Shard[], queues: string[]): void {
  if (!wrangler.ask(["whoami", "--json"], /"loggedIn": ?false/))
    throw new Error('Sign in first, with "npx wrangler login" or CLOUDFLARE_API_TOKEN.');
  const databases = wrangler.list<{ name: string }>(["d1", "list", "--json"]).map(({ name }) => name);
  for (const { database_name: name = "" } of shards) {
    if (!databases.includes(name)) wrangler.run("d1", "create", name, "--update-config=false");
  }
  for (const queue of queues) {
    if (wrangler.ask(["queues", "info", queue], /Queue "[^"]*" does not exist/) === undefined)
      wrangler.run("queues", "create", queue);
  }
  // Before the code that needs them. Migrations only add, so the running code goes on working meanwhile.
  for (const { binding } of shards) wrangler.run("d1", "migrations", "apply", binding, "--remote", "--force");
  upload(wrangler, missingSecrets(wrangler, shards));
  console.log("\nWirebook is deployed at the address above. docs/deploy.md says how to create the first tenant.");
}

function main(): void {
  const { values } = parseArgs({
    options: {
      config: { type: "string" },
      wrangler: { type: "string", default: join(root, "node_modules/wrangler/bin/wrangler.js") },
      "dry-run": { type: "boolean" },
      help: { type: "boolean" },
    },
  });
  if (values.help) {
    console.log(USAGE);
    return;
  }
  const path = values.config ? resolve(process.env.INIT_CWD ?? ".", values.config) : join(root, "wrangler.toml");
  const { d1_databases: shards, queues, vars } = readConfig({ config: path });
  checkShards(shards);
  if (String(vars.WIREBOOK_LOCAL) === "true")
    throw new Error("Remove WIREBOOK_LOCAL from the configuration: it lets webhooks go to plain HTTP.");
  const wrangler = new Wrangler(resolve(values.wrangler), path);
  if (values["dry-run"]) wrangler.run("deploy", "--dry-run");
  else
    deploy(
      wrangler,
      shards,
      (queues.producers ?? []).flatMap(({ queue }: { queue?: string }) => queue ?? []),
    );
}

try {
  main();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
