// wrangler.toml and the deploy script with the installed Wrangler, as far as it goes without an account.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { clientOf } from "../support/client.js";
import { freePort } from "../support/process.js";
import { startReceiver } from "../support/receiver.js";
import { example, VARIABLES, withClients } from "../support/server.js";
import { fakeAccount } from "../tenancy/fake-account.js";

const root = join(import.meta.dirname, "../..");
const WRANGLER = join(root, "node_modules/wrangler/bin/wrangler.js");
const home = mkdtempSync(join(tmpdir(), "wirebook-wrangler-"));
// No credentials, and nothing that would use the network: the banner checks for updates.
const env = {
  PATH: process.env.PATH,
  HOME: home,
  NO_COLOR: "1",
  WRANGLER_SEND_METRICS: "false",
  WRANGLER_HIDE_BANNER: "true",
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
  npm_config_update_notifier: "false",
};
const node = async (...args) => (await promisify(execFile)(process.execPath, args, { cwd: root, env })).stdout;
afterAll(() => rmSync(home, { recursive: true, force: true }));

test("a dry run of the deployment bundles the Worker with its bindings", async () => {
  const output = await node("scripts/deploy.ts", "--dry-run", "--location", "weur");
  for (const binding of [
    "env.DB (wirebook)",
    "env.DELIVERY (wirebook-delivery)",
    "env.ASSETS",
    "env.FLOOD_LIMIT",
    "env.SANDBOX_LIMIT",
    'env.WIREBOOK_DEMO ("false")',
  ])
    expect(output).toContain(binding);
  expect(output).toContain("--dry-run: exiting now");
});

test("Wrangler has every command and flag that the deploy script uses, and the messages that it goes by", async () => {
  const account = fakeAccount();
  const other = fakeAccount();
  expect(account.deploy({}, "--location=weur").status).toBe(0);
  expect(other.deploy({}, "--jurisdiction=eu").status).toBe(0);
  const creations = other.state().commands.filter((args) => args.includes("--jurisdiction=eu"));
  for (const args of [...account.state().commands, ...creations]) {
    const words = args.filter((word) => /^(d1|[a-z]+)$/.test(word) && !["wirebook", "json"].includes(word));
    const help = await node(WRANGLER, ...words, "--help");
    expect(help).toContain(`wrangler ${words.join(" ")}`);
    for (const flag of args.filter((word) => word.startsWith("--"))) expect(help).toContain(`${flag.split("=")[0]} `);
  }
  const source = readFileSync(join(root, "node_modules/wrangler/wrangler-dist/cli.js"), "utf8");
  const messages = [/Worker "\$\{\w+\}".{0,60} not found\./, /Queue "\$\{\w+\}" does not exist/, /loggedIn: false/];
  expect(messages.filter((message) => !message.test(source))).toEqual([]);
}, 300_000);

test("wrangler dev serves it on a database that Wrangler has migrated", async () => {
  const storage = ["--persist-to", join(home, "state")];
  expect(await node(WRANGLER, "d1", "migrations", "apply", "DB", "--local", "--force", ...storage)).toContain("0000_");

  const [port, inspector] = [await freePort(), await freePort()];
  const variables = Object.entries(VARIABLES).flatMap((pair) => ["--var", pair.join(":")]);
  const listening = ["--ip", "127.0.0.1", "--port", `${port}`, "--inspector-port", `${inspector}`];
  const child = spawn(process.execPath, [WRANGLER, "dev", "--local", ...listening, ...storage, ...variables], {
    cwd: root,
    env,
    detached: true,
    stdio: ["ignore", "ignore", "inherit"],
  });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await exited;
  });
  const server = withClients({ url: `http://127.0.0.1:${port}` });
  await vi.waitFor(() => clientOf(server).ok("GET", "/healthz"), { timeout: 200_000, interval: 500 });

  const tenant = await server.tenant();
  const receiver = await startReceiver(() => (receiver.deliveries.length <= 2 ? 500 : 204));
  await tenant.ok("POST", "/v1/webhooks", { url: receiver.url });
  await tenant.load(example("vpws"));
  // The second retry waits for more than a second, so it comes through the queue.
  expect((await receiver.events(3))[2].type).toBe("l2vpn.created");
  expect((await clientOf(server).get("/")).headers.get("content-type")).toContain("text/html");
  expect((await clientOf(server).post("/v1/sandboxes")).status).toBe(404);
}, 300_000);
