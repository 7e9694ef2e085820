// Builds the console and the API reference into dist/console, as flat files that functions/http/pages.ts serves.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { bundle, publish, root } from "./bundle.ts";

const OUTPUT = "dist/console";
const OWN_FILES = ["index.html", "docs.html", "icon.svg"];
const SWAGGER_FILES = [
  "swagger-ui-bundle.js",
  "swagger-ui-bundle.js.LICENSE.txt",
  "swagger-ui.css",
  "LICENSE",
  "NOTICE",
];

export async function buildConsole(): Promise<void> {
  const files = [
    ...OWN_FILES.map((file) => join(root, "console", file)),
    ...SWAGGER_FILES.map((file) => createRequire(import.meta.url).resolve(`swagger-ui-dist/${file}`)),
  ];
  for (const file of files) publish(join(root, OUTPUT, basename(file)), readFileSync(file));
  await bundle({
    entryPoints: [
      { in: "console/main.tsx", out: "console" },
      { in: "console/styles/console.css", out: "console" },
      { in: "console/docs.ts", out: "docs" },
      { in: "console/styles/docs.css", out: "docs" },
    ],
    outdir: OUTPUT,
    // jsonc-parser's main file hides its imports from a bundler.
    mainFields: ["browser", "module", "main"],
    minify: true,
  });
}
