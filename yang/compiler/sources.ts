// Finds a module's text: Wirebook's own beside the manifest, a standard one in the given directory.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import corrections from "../modules/corrections.json" with { type: "json" };
import manifest from "../modules/manifest.json" with { type: "json" };

const OWN = join(import.meta.dirname, "../modules");

export const isOwnModule = (name: string): boolean => existsSync(join(OWN, `${name}.yang`));

export function readModule(name: string, directory: string): string {
  if (isOwnModule(name)) return readFileSync(join(OWN, `${name}.yang`), "utf8");
  const entry = manifest.modules.find((module) => module.name === name);
  if (!entry) throw new Error(`${name} is not in yang/modules/manifest.json`);
  const file = join(directory, `${name}@${entry.revision}.yang`);
  if (!existsSync(file)) throw new Error(`${file} is missing; it is published in ${entry.source}`);
  const bytes = readFileSync(file);
  if (createHash("sha256").update(bytes).digest("hex") !== entry.sha256) {
    throw new Error(`${file} does not have the SHA-256 that the manifest gives`);
  }
  let text = bytes.toString("utf8");
  for (const { find, replace } of corrections.filter((correction) => correction.module === name)) {
    const pattern = new RegExp(find, "g");
    if (!pattern.test(text)) throw new Error(`the correction /${find}/ matches nothing in ${name}`);
    text = text.replace(pattern, replace);
  }
  return text;
}
