// Builds what the server runs into dist/.
import { buildConsole } from "./build-console.ts";
import { bundleWorker } from "./bundle.ts";

export async function buildAll(): Promise<void> {
  await Promise.all([bundleWorker("functions/worker.ts", "dist/worker.js"), buildConsole()]);
}

if (import.meta.main) await buildAll();
