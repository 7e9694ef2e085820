// Usage: npm run yang:compile -- DIRECTORY [OUTPUT]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ModelTable } from "../engine/facts.ts";
import { Schema } from "../engine/schema.ts";
import manifest from "../modules/manifest.json" with { type: "json" };
import { isOwnModule, readModule } from "./sources.ts";
import { compile } from "./table.ts";
import { emitTypes } from "./typescript.ts";

/** One fact on each line, so that a change to a module reads as a small diff. */
function print(table: ModelTable): string {
  const sections = Object.entries(table).map(([name, facts]: [string, object]) => {
    const lines = Object.entries(facts).map(
      ([key, fact]) => (Array.isArray(facts) ? "" : `"${key}":`) + JSON.stringify(fact),
    );
    return `"${name}":${Array.isArray(facts) ? `[\n${lines.join(",\n")}\n]` : `{\n${lines.join(",\n")}\n}`}`;
  });
  return `{\n${sections.join(",\n")}\n}\n`;
}

const [directory, output = join(import.meta.dirname, "../generated")] = process.argv.slice(2);
try {
  if (!directory) throw new Error("Name the directory that holds the modules of yang/modules/manifest.json.");
  const read = (name: string): string => readModule(name, directory);
  mkdirSync(output, { recursive: true });
  for (const [name, set] of Object.entries(manifest.sets)) {
    const table = compile(set, read);
    for (const module of table.modules) if (isOwnModule(module.name)) module.text = read(module.name);
    writeFileSync(join(output, `${name}.json`), print(table));
    writeFileSync(join(output, `${name}-types.ts`), emitTypes(new Schema(table), set.typeName));
    console.log(`${name}: ${table.modules.length} modules, ${table.nodes.length} distinct nodes`);
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
