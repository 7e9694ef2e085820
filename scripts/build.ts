// Builds the Worker, the console and the command into dist/.
import { buildConsole } from "./build-console.ts";
import { bundle, bundleWorker } from "./bundle.ts";

/** One file, with everything in it but miniflare, which is loaded only to serve. */
const bundleCommand = (): Promise<void> =>
  bundle({
    entryPoints: ["cli/main.ts"],
    outfile: "dist/cli.js",
    platform: "node",
    mainFields: ["module", "main"],
    external: ["miniflare"],
    // Some of the libraries are CommonJS, and require Node's own modules.
    banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
  });

export async function buildAll(): Promise<void> {
  await Promise.all([bundleWorker("functions/worker.ts", "dist/worker.js"), buildConsole(), bundleCommand()]);
}

if (import.meta.main) await buildAll();
