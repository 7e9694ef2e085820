// The process that spawnServer starts.
import { join } from "node:path";
import { startServer } from "../../cli/server.ts";

await startServer({ ...JSON.parse(process.argv[2]), script: join(import.meta.dirname, "../../dist/test/worker.js") });
