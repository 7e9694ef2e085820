// The deploy script's sequence, against a stand-in for Wrangler.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { RATE_LIMITS } from "../../cli/server.ts";
import { Settings } from "../../schema/environment.ts";
import { fakeAccount } from "./fake-account.js";

const shownIn = (output) =>
  Object.fromEntries([...output.matchAll(/^ {2}(WIREBOOK_\w+)=(\w+)$/gm)].map(([, name, value]) => [name, value]));
const uploads = (account) => account.state().commands.filter(([name]) => name === "deploy");
const SUCCESS = { status: 0, output: expect.stringContaining("is deployed") };

test("an empty account gets all that it needs, and an upgrade adds a shard and keeps the secrets", () => {
  const account = fakeAccount();
  const first = account.deploy();
  expect(first).toEqual(SUCCESS);
  const { secrets, ...created } = account.state();
  expect(created).toMatchObject({ databases: { wirebook: { migrated: true } }, queues: ["wirebook-delivery"] });
  expect(secrets).toEqual(shownIn(first.output));
  expect(Settings.parse(secrets)).toMatchObject({
    WIREBOOK_ADMIN_TOKEN: expect.stringMatching(/^\w{64}$/),
    WIREBOOK_ENCRYPTION_KEYS: [expect.stringMatching(/^\w{64}$/)],
  });
  expect(secrets.WIREBOOK_ADMIN_TOKEN).not.toBe(secrets.WIREBOOK_ENCRYPTION_KEYS);
  expect(existsSync(uploads(account)[0].at(-1))).toBe(false);

  account.addShard("DB_1", "wirebook-1");
  const second = account.deploy({ WIREBOOK_ADMIN_TOKEN: "a".repeat(32) });
  expect(second).toEqual(SUCCESS);
  expect(shownIn(second.output)).toEqual({});
  expect(account.state()).toMatchObject({ secrets, databases: { "wirebook-1": { migrated: true } } });
});

test("a failure stops it before the upload, and is never taken for an absent secret", () => {
  const secrets = { WIREBOOK_ADMIN_TOKEN: "kept", WIREBOOK_ENCRYPTION_KEYS: "kept" };
  const account = fakeAccount({ secrets });
  for (const failing of ["d1 migrations apply", "secret list"]) {
    account.change({ failing });
    expect(account.deploy()).toEqual({ status: 1, output: expect.stringContaining(`wrangler ${failing}`) });
  }
  expect([uploads(account), account.state().secrets]).toEqual([[], secrets]);
});

test("databases that are in use get no new encryption key, and one from the environment is not shown", () => {
  const account = fakeAccount({ databases: { wirebook: { tenants: [{ 1: 1 }] } } });
  expect(account.deploy()).toEqual({ status: 1, output: expect.stringContaining("hold tenants") });
  expect(uploads(account)).toEqual([]);
  const key = "k".repeat(32);
  const { status, output } = account.deploy({ WIREBOOK_ENCRYPTION_KEYS: key });
  expect([status, output.includes(key), account.state().secrets.WIREBOOK_ENCRYPTION_KEYS]).toEqual([0, false, key]);
});

test.each([
  ["DB_1", "wirebook", "of its own"],
  ["SHARD", "other", "DB_1 to DB_999"],
])("the shard %s named %s is refused before anything is asked", (binding, name, cause) => {
  const account = fakeAccount();
  account.addShard(binding, name);
  expect(account.deploy()).toEqual({ status: 1, output: expect.stringContaining(cause) });
  expect(account.state().commands).toEqual([]);
});

test("it says how to sign in", () => {
  expect(fakeAccount({ signedOut: true }).deploy()).toEqual({
    status: 1,
    output: expect.stringContaining("wrangler login"),
  });
});

const SAFEGUARDS = {
  preview_urls: false,
  limits: { cpu_ms: 300_000 },
  ratelimits: Object.entries(RATE_LIMITS).map(([name, limit]) => ({ name, ...limit })),
};

test("the Worker goes up by its database, without preview URLs and with its limits, and a later shard joins them", () => {
  const account = fakeAccount();
  expect(account.deploy({}, "--location", "oc")).toEqual(SUCCESS);
  account.addShard("DB_1", "wirebook-1");
  expect(account.deploy()).toEqual(SUCCESS);
  expect(account.state()).toMatchObject({
    databases: { wirebook: { location: "oc" }, "wirebook-1": { location: "oc" } },
    uploaded: { ...SAFEGUARDS, placement: { region: "aws:ap-southeast-2" } },
  });
  expect(readdirSync(dirname(account.config)).filter((name) => name.includes("deploy"))).toEqual([]);
});

test("a jurisdiction overrides the location, and holds for later shards", () => {
  const account = fakeAccount();
  expect(account.deploy({}, "--jurisdiction", "eu", "--location", "weur").output).toContain("in eeur, not weur");
  account.addShard("DB_1", "wirebook-1");
  expect(account.deploy()).toEqual(SUCCESS);
  expect(account.state()).toMatchObject({
    databases: { wirebook: { jurisdiction: "eu" }, "wirebook-1": { jurisdiction: "eu" } },
    uploaded: { placement: { region: "gcp:europe-central2" } },
  });
});

test.each([
  ["--jurisdiction=eu", "wirebook is not in the jurisdiction eu"],
  ["--jurisdiction=mars", "one of eu, fedramp, us"],
  ["--location=mars", "one of weur, eeur"],
])("%s is refused for a database that has no jurisdiction, and nothing is changed", (flag, cause) => {
  const databases = { wirebook: { location: "wnam" } };
  const account = fakeAccount({ databases });
  expect(account.deploy({}, flag)).toEqual({ status: 1, output: expect.stringContaining(cause) });
  expect([account.state().databases, account.state().queues, uploads(account)]).toEqual([databases, [], []]);
});

test("an operator's own configuration keeps its placement, and gets the safeguards that it lacks", () => {
  const account = fakeAccount();
  const bare = readFileSync(account.config, "utf8").replace(/^preview_urls.*|^\[+(rate)?limits\]+\n(.+\n)+/gm, "");
  expect(bare).not.toMatch(/preview_urls|cpu_ms|FLOOD_LIMIT/);
  writeFileSync(account.config, `${bare}\n[placement]\nregion = "azure:uksouth"\n`);
  expect(account.deploy()).toEqual(SUCCESS);
  expect(account.state().uploaded).toMatchObject({ ...SAFEGUARDS, placement: { region: "azure:uksouth" } });
});

test("the Ansible example sends a user agent that Cloudflare does not refuse", () => {
  const { all } = parse(readFileSync(new URL("../../examples/ansible/inventory.yml", import.meta.url), "utf8"));
  expect(all.hosts.wirebook.ansible_httpapi_http_agent).toMatch(/^(?!Python-urllib)./);
});
