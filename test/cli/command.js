import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";

export const ROOT = join(import.meta.dirname, "../..");
const COMMAND = join(ROOT, "cli/wirebook.mjs");

/** What a user's shell has: nothing of npm's or Wirebook's, and none of the project's own programs. */
const USER_ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_registry)|WIREBOOK_|INIT_CWD|NODE$|FORCE_COLOR)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(":")
    .filter((directory) => !directory.includes("node_modules"))
    .join(":"),
};

export const until = (condition) => vi.waitUntil(condition, { timeout: 600_000, interval: 50 });

/** An empty directory for the current test. `file` writes into it, and returns the path. */
export function scratch() {
  const path = mkdtempSync(join(tmpdir(), "wirebook-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  const file = (name, content) => {
    writeFileSync(
      join(path, name),
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
    return join(path, name);
  };
  return { path, file };
}

/** A program in a process group of its own, which ends with the current test. `done` resolves to { code, stdout, stderr }. */
export function launch(program, args, { env, input, cwd = scratch().path } = {}) {
  const child = spawn(program, args, { cwd, env: { ...USER_ENVIRONMENT, ...env }, detached: true });
  const running = { child, stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => {
      running[name] += text;
    });
  child.stdin.end(input);
  running.done = once(child, "close").then(([code]) => ({ code, stdout: running.stdout, stderr: running.stderr }));
  onTestFinished(() => void (isAlive(-child.pid) && process.kill(-child.pid, "SIGKILL")));
  return running;
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

export const start = (args, options) => launch(process.execPath, [COMMAND, ...args], options);

export const run = (args, options) => start(args, options).done;

/** Waits for the welcome of a server, and returns the URL, the token and the curl line in it. */
export async function welcomeOf(running) {
  await until(() => /curl .*\n/.test(running.stdout) || running.child.exitCode !== null);
  const [url, token, curl] = [/http:\S+/, /wb_\w+/, /curl .*/].map((pattern) => pattern.exec(running.stdout)?.[0]);
  if (!curl) throw new Error(`The server did not start: ${running.stderr}`);
  return { url, token, curl };
}

export const isServing = (url) =>
  fetch(`${url}/healthz`).then(
    ({ ok }) => ok,
    () => false,
  );
