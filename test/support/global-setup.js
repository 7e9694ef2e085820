import { buildAll } from "../../scripts/build.ts";
import { bundleWorker } from "../../scripts/bundle.ts";

export default async function setup() {
  await buildAll();
  await bundleWorker("test/support/worker.js", "dist/test/worker.js");
}
