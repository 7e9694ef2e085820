// `npm run deploy`: takes a Cloudflare account from empty to serving, and upgrades it. Every step is safe to repeat.
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { parseArgs, stripVTControlCharacters } from "node:util";
import { unstable_readConfig as readConfig, experimental_readRawConfig as readRawConfig } from "wrangler";
import {
  checkJurisdiction,
  checkPlace,
  creationFlags,
  JURISDICTIONS,
  type ListedDatabase,
  LOCATIONS,
  type Place,
  regionOf,
} from "./placement.ts";

const root = join(import.meta.dirname, "..");
const USAGE = `Usage: npm run deploy -- [--location NAME] [--jurisdiction NAME] [--config FILE] [--dry-run]

Creates the databases, the queue and the secrets that are missing, applies the migrations and uploads the Worker,
placed near the first database.

  --location NAME      where new databases go: ${LOCATIONS.join(", ")} (default: by the first, or else near you)
  --jurisdiction NAME  where they must stay: ${JURISDICTIONS.join(", ")} (default: that of the first). It overrides --location
  --config FILE        the Wrangler configuration (default: wrangler.toml)
  --dry-run            build and check the Worker, and change nothing
  --wrangler FILE      the Wrangler script to run (default: the installed one)`;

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

  /** Wrangler has no flags for these settings, so it gets a copy of the configuration that has them unless it sets its own. */
  deploy(region: string | undefined, ...flags: string[]): void {
    const { preview_urls, limits, ratelimits } = readRawConfig({ config: join(root, "wrangler.toml") }).rawConfig;
    const defaults = { preview_urls, limits, ratelimits, ...(region && { placement: { region } }) };
    // Beside the original, since its paths are relative.
    const copy = join(dirname(this.config), `.wrangler-deploy-${process.pid}.json`);
    // With a listener, Ctrl-C ends Wrangler alone, and temporary files are still removed.
    process.on("SIGINT", () => {});
    try {
      writeFileSync(copy, JSON.stringify({ ...defaults, ...readRawConfig({ config: this.config }).rawConfig }));
      new Wrangler(this.script, copy).run("deploy", ...flags);
    } finally {
      rmSync(copy, { force: true });
    }
  }

  query(binding: string, sql: string): { results: unknown[]; meta?: { served_by_region?: string } }[] {
    return this.list(["d1", "execute", binding, "--remote", "--json", "--command", sql]);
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
    wrangler.query(binding, "SELECT 1 FROM tenants LIMIT 1").some(({ results }) => results.length > 0);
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
function upload(wrangler: Wrangler, secrets: Record<string, string>, region: string | undefined): void {
  const directory = mkdtempSync(join(tmpdir(), "wirebook-deploy-"));
  const file = join(directory, "secrets.json");
  try {
    writeFileSync(file, JSON.stringify(secrets), { mode: 0o600 });
    wrangler.deploy(region, ...(Object.keys(secrets).length > 0 ? ["--secrets-file", file] : []));
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

/** Creates the missing ones, by default where DB is. Returns the location of DB, as Cloudflare reports it. */
function createDatabases(wrangler: Wrangler, shards: Shard[], wanted: Place): string | undefined {
  const listed = wrangler.list<ListedDatabase>(["d1", "list", "--json"]);
  const find = (shard: Shard): ListedDatabase | undefined => listed.find(({ name }) => name === shard.database_name);
  const create = ({ database_name: name = "" }: Shard, place: Place): void =>
    wrangler.run("d1", "create", name, "--update-config=false", ...creationFlags(place));
  checkJurisdiction(
    shards.flatMap((shard) => find(shard) ?? []),
    wanted.jurisdiction,
  );

  const first = shards.find(({ binding }) => binding === "DB") as Shard;
  const jurisdiction = wanted.jurisdiction ?? find(first)?.jurisdiction ?? undefined;
  if (!find(first)) create(first, wanted);
  // `d1 info` tells this too, but takes a token that may also read analytics.
  const location = wrangler.query("DB", "SELECT 1")[0]?.meta?.served_by_region?.toLowerCase() ?? wanted.location;
  if (wanted.location && wanted.location !== location)
    console.log(`The database ${first.database_name} is in ${location}, not ${wanted.location}, and cannot be moved.`);
  for (const shard of shards) {
    if (shard !== first && !find(shard)) create(shard, { location: wanted.location ?? location, jurisdiction });
  }
  return location;
}

function deploy(wrangler: Wrangler, shards: Shard[], queues: string[], place: Place): void {
  if (!wrangler.ask(["whoami", "--json"], /"loggedIn": ?false/))
    throw new Error('Sign in first, with "npx wrangler login" or CLOUDFLARE_API_TOKEN.');
  const region = regionOf(createDatabases(wrangler, shards, place));
  if (!region) console.log("The database's location is not known. Set [placement] to run the Worker near it.");
  for (const queue of queues) {
    if (wrangler.ask(["queues", "info", queue], /Queue "[^"]*" does not exist/) === undefined)
      wrangler.run("queues", "create", queue);
  }
  // Before the code that needs them. Migrations only add, so the running code goes on working meanwhile.
  for (const { binding } of shards) wrangler.run("d1", "migrations", "apply", binding, "--remote", "--force");
  upload(wrangler, missingSecrets(wrangler, shards), region);
  console.log("\nWirebook is deployed at the address above. docs/deploy.md says how to create the first tenant.");
}

function main(): void {
  const { values } = parseArgs({
    options: {
      location: { type: "string" },
      jurisdiction: { type: "string" },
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
  checkPlace(values);
  const path = values.config ? resolve(process.env.INIT_CWD ?? ".", values.config) : join(root, "wrangler.toml");
  const { d1_databases: shards, queues, vars } = readConfig({ config: path });
  checkShards(shards);
  if (String(vars.WIREBOOK_LOCAL) === "true")
    throw new Error("Remove WIREBOOK_LOCAL from the configuration: it lets webhooks go to plain HTTP.");
  const wrangler = new Wrangler(resolve(values.wrangler), path);
  if (values["dry-run"]) wrangler.deploy(regionOf(values.location), "--dry-run");
  else
    deploy(
      wrangler,
      shards,
      (queues.producers ?? []).flatMap(({ queue }: { queue?: string }) => queue ?? []),
      values,
    );
}

try {
  main();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
