// Bundling with esbuild.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type BuildOptions, build } from "esbuild";

export const root = join(import.meta.dirname, "..");

/** A server that is running, or starting beside this build, never sees half a file. */
export function publish(path: string, contents: Uint8Array): void {
  if (existsSync(path) && readFileSync(path).equals(contents)) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}

export async function bundle(options: BuildOptions): Promise<void> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    target: "es2024",
    logLevel: "warning",
    ...options,
    write: false,
  });
  for (const { path, contents } of outputFiles ?? []) publish(path, contents);
}

/** Minified, since compiling the text is most of a Worker's start-up. */
export const bundleWorker = (entry: string, outfile: string): Promise<void> =>
  bundle({
    entryPoints: [entry],
    outfile,
    conditions: ["workerd", "worker"],
    mainFields: ["module", "main"],
    minify: true,
    sourcemap: "external",
  });
