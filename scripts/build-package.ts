// Builds what the package holds beside the server: the command, the client with its types, and the JSON Schema.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { intentFileSchema } from "../functions/api/openapi/intent-file.ts";
import { buildAll } from "./build.ts";
import { bundle, publish, root } from "./bundle.ts";

await Promise.all([
  buildAll(),
  bundle({ entryPoints: ["client/index.ts"], outfile: "dist/client.js", target: "es2022" }),
]);
publish(join(root, "dist/intent.schema.json"), Buffer.from(JSON.stringify(intentFileSchema())));
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "client"], { cwd: root, stdio: "inherit" });
