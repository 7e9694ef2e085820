// What a user gets, with the host's own Node and the npm registry.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isServing, launch, ROOT, scratch, until, welcomeOf } from "../cli/command.js";

async function sh(cwd, command) {
  const { code, stdout, stderr } = await launch("sh", ["-c", command], { cwd }).done;
  expect(code, `${command}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** The working tree as a fresh clone has it. */
async function clone() {
  const { path } = scratch();
  const files = String(execFileSync("git", ["ls-files", "-zco", "--exclude-standard"], { cwd: ROOT })).split("\0");
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(path, file));
  await sh(path, "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test");
  return path;
}

const CONSUMER = `import { type L2vpnService, Wirebook, type WirebookEvent } from "wirebook";

export const nameIn = (event: WirebookEvent): string | undefined =>
  event.type === "l2vpn.created" ? event.data.intent?.["ietf-l2vpn-ntw:vpn-service"][0]["vpn-id"] : undefined;
// @ts-expect-error A service needs its key.
export const nameless: L2vpnService = {};
// @ts-expect-error A sequence is a number.
export const sequenceOf = (event: WirebookEvent): string => event.data.sequence;

export const read = (url: string, token: string): Promise<L2vpnService> => new Wirebook({ url, token }).get("l2vpn", "acme-backup");
`;

async function expectWorkingPackage(source) {
  const { path: cwd, file } = scratch();
  file("package.json", { type: "module" });
  await sh(cwd, `npm install ${source}`);
  const running = launch("node_modules/.bin/wirebook", ["serve", "--port", "0"], { cwd });
  const { url, token, curl } = await welcomeOf(running);
  expect(await sh(cwd, curl)).toMatch(/^HTTP\/1.1 201/);
  expect(await sh(cwd, "npx wirebook apply node_modules/wirebook/examples/vpls.json")).toContain("Applied 1 change.");
  const page = await (await fetch(url)).text();
  const [, script] = /<script[^>]* src="([^"]+)"/.exec(page);
  expect((await fetch(new URL(script, url))).status).toBe(200);
  const shipped = readFileSync(join(cwd, "node_modules/wirebook/dist/intent.schema.json"), "utf8");
  expect(shipped).toBe(await (await fetch(`${url}/intent.schema.json`)).text());

  file("consumer.ts", CONSUMER);
  await sh(
    cwd,
    `"${process.execPath}" "${ROOT}/node_modules/typescript/bin/tsc" --strict --module nodenext consumer.ts`,
  );
  file(
    "main.js",
    `import { read } from "./consumer.js"; console.log(JSON.stringify(await read("${url}", "${token}")));`,
  );
  expect(await sh(cwd, "node main.js")).toContain('"0:64500:1"');

  running.child.kill("SIGKILL");
  await until(async () => !(await isServing(url)));
}

describe("with the host's Node", { timeout: 900_000 }, () => {
  test("two starts at once on a fresh clone both serve, and its tarball installs", async () => {
    const cwd = await clone();
    const starts = [[], ["--data", scratch().path]].map((flags) =>
      launch("npm", ["start", "--", "--port", "0", ...flags], { cwd }),
    );
    for (const running of starts) expect(await isServing((await welcomeOf(running)).url)).toBe(true);

    const listener = launch("npx", ["wirebook", "listen", "--count", "1"], { cwd });
    await until(() => listener.stderr.includes("Listening"));
    await sh(cwd, "npx wirebook apply examples/vpls.json");
    expect(await listener.done).toMatchObject({ code: 0, stdout: expect.stringContaining("l2vpn.created") });
    for (const { child } of starts) child.kill("SIGTERM");
    expect(await sh(cwd, "git status --porcelain")).toBe("");

    const [{ filename }] = JSON.parse(await sh(cwd, "npm pack --json"));
    await expectWorkingPackage(join(cwd, filename));
  });

  test("an install from a git URL builds itself", async () => {
    await expectWorkingPackage(`git+file://${await clone()}`);
  });

  test("the lock file names no registry", () => {
    expect(readFileSync(join(ROOT, "package-lock.json"), "utf8")).not.toContain('"resolved"');
  });
});
