import { spawnSync } from "node:child_process";
import { appendFileSync, copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

const root = join(import.meta.dirname, "../..");

/** An account for the current test, with a copy of wrangler.toml, and the deploy script run against it. */
export function fakeAccount(initial = {}) {
  const directory = mkdtempSync(join(tmpdir(), "wirebook-account-"));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  const [config, file] = [join(directory, "wrangler.toml"), join(directory, "account.json")];
  copyFileSync(join(root, "wrangler.toml"), config);
  mkdirSync(join(directory, "dist/console"), { recursive: true });
  writeFileSync(file, JSON.stringify({ databases: {}, queues: [], commands: [], ...initial }));
  const state = () => JSON.parse(readFileSync(file, "utf8"));
  return {
    state,
    config,
    change: (changes) => writeFileSync(file, JSON.stringify({ ...state(), ...changes })),
    addShard: (binding, name) =>
      appendFileSync(config, `\n[[d1_databases]]\nbinding = "${binding}"\ndatabase_name = "${name}"\n`),
    deploy(variables = {}, ...flags) {
      const args = [
        "scripts/deploy.ts",
        "--config",
        config,
        "--wrangler",
        join(import.meta.dirname, "fake-wrangler.js"),
        ...flags,
      ];
      const env = { PATH: process.env.PATH, HOME: directory, WRANGLER_SEND_METRICS: "false", ...variables };
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, env, encoding: "utf8" });
      return { status, output: stdout + stderr };
    },
  };
}
