// Installs the dependencies if they are missing or out of date. It runs on the host's Node, before they bring a newer one.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const root = new URL("../", import.meta.url);
const turn = join(tmpdir(), `wirebook-install-${createHash("sha256").update(root.href).digest("hex").slice(0, 16)}`);

function readJson(path) {
  try {
    return JSON.parse(readFileSync(new URL(path, root), "utf8"));
  } catch {
    return undefined;
  }
}

/** npm writes its own record last, so an install that was cut short has none. */
const isInstalled = () =>
  readJson("node_modules/.package-lock.json") !== undefined &&
  Object.entries(readJson("package-lock.json").packages).every(
    ([path, { version, optional }]) => path === "" || optional || readJson(`${path}/package.json`)?.version === version,
  );

function isAbandoned() {
  try {
    const holder = Number(readFileSync(turn, "utf8"));
    if (holder) process.kill(holder, 0);
    return holder === process.pid || Date.now() - statSync(turn).mtimeMs > (holder ? 1_800_000 : 10_000);
  } catch (error) {
    return error.code === "ESRCH";
  }
}

/** Two installs at once would delete each other's files. */
function takeTurn() {
  try {
    writeFileSync(turn, String(process.pid), { flag: "wx" });
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
    if (isAbandoned()) rmSync(turn, { force: true });
    return false;
  }
  process.on("exit", () => rmSync(turn, { force: true }));
  return true;
}

// An install runs this script again, through `prepare`.
if (!process.env.WIREBOOK_INSTALLING && !isInstalled()) {
  console.error("Installing dependencies...");
  while (!takeTurn()) await sleep(200);
  if (!isInstalled()) {
    // `npm pack --dry-run` and `npm install --global` hand their flags down, and standard output may be npm's JSON.
    const flags = "--include=dev --global=false --dry-run=false --no-audit --no-fund --loglevel=error";
    const env = { ...process.env, WIREBOOK_INSTALLING: "true" };
    process.exitCode =
      spawnSync(`npm ci ${flags}`, { cwd: root, env, stdio: ["ignore", 2, 2], shell: true }).status ?? 1;
  }
}
