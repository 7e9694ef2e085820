import { execSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { clientOf, L2 } from "../support/client.js";
import { keyChain, keyChainDocument } from "../support/keys.js";
import { KEY_CHAINS } from "../support/paths.js";
import { freePort } from "../support/process.js";
import { isServing, launch, ROOT, run, scratch, start, until, welcomeOf } from "./command.js";

const FIRST = `${L2}/vpn-service=acme-backup`;

async function serve(cwd, port = 0, flags = []) {
  const running = start(["serve", "--port", String(port), ...flags], { cwd });
  const welcome = await welcomeOf(running);
  const stop = (signal) => running.child.kill(signal) && running.done;
  return { ...welcome, running, stop, client: clientOf(welcome, welcome.token) };
}

test("the first start prints a curl line that works, and the commands find the server by themselves", async () => {
  const { path } = scratch();
  const server = await serve(path);
  expect(String(execSync(`${server.curl} --silent`))).toMatch(/^HTTP\/1.1 201/);
  expect((await run(["get", "acme-backup"], { cwd: path })).stdout).toContain('"0:64500:1"');

  const elsewhere = await run(["get", "--url", `http://127.0.0.1:${await freePort()}`], { cwd: path });
  expect(elsewhere).toMatchObject({ code: 2, stderr: expect.stringContaining("Give a token") });
  const [samePort, sameData] = await Promise.all([
    run(["serve", "--port", new URL(server.url).port]),
    run(["serve", "--port", "0"], { cwd: path }),
  ]);
  expect(samePort).toMatchObject({ code: 3, stderr: expect.stringMatching(/^error: Port \d+ is already in use/) });
  expect(sameData).toMatchObject({ code: 3, stderr: expect.stringContaining(`The server at ${server.url} is using`) });

  expect((await server.stop("SIGTERM")).code).toBe(0);
  await until(async () => !(await isServing(server.url)));
  expect(await run(["get"], { cwd: path })).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("No local server"),
  });
});

test("after SIGKILL it starts again on the same port, and a stale token is replaced", async () => {
  const [{ path }, port] = [scratch(), await freePort()];
  const first = await serve(path, port);
  execSync(`${first.curl} --silent`);
  await first.stop("SIGKILL");

  const second = await serve(path, port);
  expect(second.token).toBe(first.token);
  const [{ id: token }] = await second.client.list("/v1/tokens");
  const spare = await second.client.as("owner");
  await spare.ok("DELETE", `/v1/tokens/${token}`);
  await second.stop("SIGINT");

  const third = await serve(path, port);
  expect(third.token).not.toBe(first.token);
  expect((await third.client.get(FIRST)).status).toBe(200);
  const admin = clientOf(third, readFileSync(join(path, ".wirebook/admin-token"), "utf8").trim());
  await admin.ok("DELETE", `/v1/tenants/${(await third.client.ok("GET", "/v1/tenant")).id}`);
  await third.stop("SIGINT");

  const fourth = await serve(path, port);
  expect(await fourth.client.list("/v1/intents")).toEqual([]);
  await fourth.stop("SIGINT");
  rmSync(join(path, ".wirebook/d1"), { recursive: true });
  expect(await (await serve(path, port)).client.list("/v1/intents")).toEqual([]);
});

test("it keeps serving when its output is never read, and when it is closed", async () => {
  const { running, client } = await serve(scratch().path);
  // Each request logs about 600 bytes, and a pipe holds about 200 KB.
  running.child.stdout.pause();
  for (let count = 0; count < 700; count++) expect((await client.get(`/v1/${"x".repeat(500)}`)).status).toBe(404);
  running.child.stdout.destroy();
  running.child.stderr.destroy();
  for (let count = 0; count < 20; count++) expect((await client.get("/v1/tenant")).status).toBe(200);
  expect(running.child.exitCode).toBe(null);
});

test.each(["SIGINT", "SIGTERM", "SIGKILL"])("%s to npm alone stops the server", async (signal) => {
  // Without its scripts npm skips prestart, and the tests have built already.
  const npm = launch("npm", ["start", "--ignore-scripts", "--", "--port", "0", "--data", scratch().path], {
    cwd: ROOT,
  });
  const { url } = await welcomeOf(npm);
  expect(await isServing(url)).toBe(true);
  npm.child.kill(signal);
  await npm.done;
  await until(async () => !(await isServing(url)));
});

test("a wrong setting or data directory is named before anything starts", async () => {
  const wrong = await run(["serve", "--port", "0"], { env: { WIREBOOK_DEMO: "yes" } });
  expect(wrong).toMatchObject({ code: 2, stderr: expect.stringContaining("WIREBOOK_DEMO") });
  const file = scratch().file("file", "");
  expect(await run(["serve", "--port", "0", "--data", file])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(file),
  });
});

test("it refuses to start without the key that its data needs, and makes no other in its place", async () => {
  const { path } = scratch();
  const keyFile = join(path, ".wirebook/encryption-keys");
  const attempt = (env) => run(["serve", "--port", "0"], { cwd: path, env });
  await (await serve(path)).stop("SIGTERM");

  rmSync(keyFile);
  const unsealed = await serve(path);
  expect(unsealed.running.stderr).toContain("gets a new key");
  await unsealed.client.load(keyChainDocument(keyChain("chain", "a key")));
  await unsealed.stop("SIGTERM");

  const key = readFileSync(keyFile, "utf8");
  const refused = {
    code: 3,
    stdout: expect.not.stringContaining("is serving"),
    stderr: expect.stringMatching(/lacks the key.*encryption-keys/),
  };
  expect(await attempt({ WIREBOOK_ENCRYPTION_KEYS: "another-key-for-tests-of-32-characters-or-more" })).toMatchObject(
    refused,
  );
  rmSync(keyFile);
  expect(await attempt()).toMatchObject(refused);
  expect(existsSync(keyFile)).toBe(false);

  writeFileSync(keyFile, key);
  expect((await (await serve(path)).client.get(KEY_CHAINS)).text).toContain("a key");
});

test("with the key lost, all but the secrets moves to a new directory, assigned values included", async () => {
  const [lost, fresh] = [scratch().path, scratch().path];
  const [keyFile, backup] = [join(lost, ".wirebook/encryption-keys"), join(fresh, "backup.json")];
  const first = await serve(lost);
  await first.client.load(keyChainDocument(keyChain("chain", "a key")));
  await first.client.ok("POST", "/v1/pools/default-rd/allocations", { holder: "order", value: "0:64500:1" });
  await first.client.load(JSON.parse(readFileSync(join(ROOT, "examples/vpls.json"), "utf8")));
  await first.client.ok("POST", "/v1/webhooks", { url: "http://127.0.0.1:9/", events: ["bearer.*"] });
  const services = await first.client.ok("GET", L2);
  expect(JSON.stringify(services)).toContain('"auto-assigned-rd":"0:64500:2"');
  await first.stop("SIGTERM");

  rmSync(keyFile);
  const keyless = await serve(lost, 0, ["--allow-missing-keys"]);
  expect(keyless.running.stderr).toContain("lacks the key");
  expect((await run(["export", backup], { cwd: lost })).code).toBe(3);
  expect((await run(["export", backup, "--no-secrets"], { cwd: lost })).code).toBe(0);
  await keyless.stop("SIGTERM");
  expect(existsSync(keyFile)).toBe(false);

  const { client } = await serve(fresh);
  expect((await run(["import", backup], { cwd: fresh })).code).toBe(0);
  expect(await client.ok("GET", L2)).toEqual(services);
  const { text } = await client.get(KEY_CHAINS);
  expect([text.includes('"chain"'), text.includes("a key")]).toEqual([true, false]);
});
