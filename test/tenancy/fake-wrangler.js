// Stands in for Wrangler and a Cloudflare account, whose state is account.json beside the configuration.
// It refuses what the account would, in the words of Wrangler 4.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const args = process.argv.slice(2, -2);
const config = process.argv.at(-1);
const file = join(dirname(config), "account.json");
const account = JSON.parse(readFileSync(file, "utf8"));
const command = args.join(" ");
const text = readFileSync(config, "utf8");
const bindings = Object.fromEntries(
  [...text.matchAll(/binding\W+(\w+)\W+database_name\W+([\w-]+)/g)].map(([, binding, name]) => [binding, name]),
);
const option = (name) => args.find((word) => word.startsWith(`--${name}=`))?.split("=")[1];
const print = (value) => console.log(JSON.stringify(value, null, 2));

function fail(message) {
  throw new Error(message);
}

const databaseOf = (binding) =>
  account.databases[bindings[binding]] ?? fail(`Couldn't find a D1 DB named '${bindings[binding]}'`);

const COMMANDS = {
  "whoami --json": () => (account.signedOut ? fail('{"loggedIn":false}') : print({ loggedIn: true })),
  "d1 list --json": () =>
    print(Object.entries(account.databases).map(([name, { jurisdiction = null }]) => ({ name, jurisdiction }))),
  "d1 create": (name) => {
    if (account.databases[name]) fail("A database with that name already exists");
    const jurisdiction = option("jurisdiction");
    // Without either, it is created near the operator, who is in western North America.
    const location = jurisdiction ? { eu: "eeur" }[jurisdiction] : (option("location") ?? "wnam");
    account.databases[name] = { location, jurisdiction };
  },
  "queues info": (name) => account.queues.includes(name) || fail(`Queue "${name}" does not exist.`),
  "queues create": (name) =>
    account.queues.includes(name) ? fail("Queue name is already taken") : account.queues.push(name),
  "d1 migrations apply": (binding, where) => {
    databaseOf(binding).migrated = where === "--remote";
  },
  "d1 execute": (binding) => {
    const { migrated, tenants = [], location } = databaseOf(binding);
    if (!command.includes("tenants"))
      print([{ results: [{ 1: 1 }], meta: { served_by_region: location?.toUpperCase() } }]);
    else if (migrated) print([{ results: tenants }]);
    else fail("no such table: tenants");
  },
  "secret list": () =>
    account.secrets
      ? print(Object.keys(account.secrets).map((name) => ({ name })))
      : fail('Worker "wirebook" not found.'),
  deploy: (flag, path) => {
    if (!Object.keys(bindings).every((binding) => databaseOf(binding).migrated))
      fail("The code would run before its migrations.");
    account.uploaded = JSON.parse(text);
    account.secrets = { ...account.secrets, ...(flag === "--secrets-file" && JSON.parse(readFileSync(path, "utf8"))) };
  },
};

account.commands.push(args);
try {
  if (account.failing && command.startsWith(account.failing)) fail("A request to the Cloudflare API failed.");
  const name = Object.keys(COMMANDS).find((start) => command.startsWith(start)) ?? fail(`Unknown command: ${command}`);
  COMMANDS[name](...args.slice(name.split(" ").length));
} catch (error) {
  console.error(`✘ [ERROR] ${error.message}`);
  process.exitCode = 1;
}
writeFileSync(file, JSON.stringify(account));
