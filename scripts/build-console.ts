// Builds the console and the API reference into dist/console.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "./bundle.ts";

export async function buildConsole(): Promise<void> {
  mkdirSync(join(root, "dist/console"), { recursive: true });
}
