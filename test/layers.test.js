import { globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const root = join(import.meta.dirname, "..");

/** From the top down. A file may import from its own row and those below it. */
const LAYERS = [
  ["functions/worker.ts", "functions/app.ts"],
  ["functions/restconf/", "functions/api/"],
  ["functions/http/"],
  ["functions/tenancy/"],
  ["functions/services/"],
  ["functions/inventory/"],
  ["functions/webhooks/"],
  ["functions/operations/"],
  ["functions/commit/"],
  ["functions/teardown/"],
  ["functions/status/"],
  ["functions/events/"],
  ["functions/short-form/"],
  ["functions/elements/"],
  ["functions/datastore/"],
  ["functions/intents/"],
  ["functions/allocation/"],
  ["functions/auth/", "functions/runtime.ts"],
  ["functions/store/"],
  ["functions/"],
  ["yang/"],
  ["schema/"],
];

const layerOf = (file) => LAYERS.findIndex((prefixes) => prefixes.some((prefix) => file.startsWith(prefix)));

/** An import, or an export from another module, be it of types only. */
const STATIC = /^(?:import|export(?= (?:type )?[{*][^;]*? from ")) (?:[^;"]*? from )?"([^"]+)"/gm;
const DYNAMIC = /\bimport\("([^"]+)"\)/g;

function importsOf(pattern) {
  return globSync(pattern, { cwd: root }).flatMap((file) => {
    const text = readFileSync(join(root, file), "utf8");
    return [...text.matchAll(STATIC), ...text.matchAll(DYNAMIC)].map(([, name]) => ({
      file,
      target: name.startsWith(".") ? join(dirname(file), name) : name,
    }));
  });
}

/** For each import that closes a circle, the files on that circle. */
function circlesIn(imports) {
  const targets = Map.groupBy(imports, ({ file }) => file);
  const [visited, circles] = [new Set(), []];
  function visit(file, trail) {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(" -> "));
    if (visited.has(file)) return;
    visited.add(file);
    for (const { target } of targets.get(file) ?? []) visit(target, [...trail, file]);
  }
  for (const file of targets.keys()) visit(file, []);
  return circles;
}

const server = importsOf("{functions,yang,schema}/**/*.ts");

test("imports run downward only", () => {
  expect(server.length).toBeGreaterThan(500);
  expect(server.filter(({ file, target }) => layerOf(target) >= 0 && layerOf(target) < layerOf(file))).toEqual([]);
});

test.for(["cli", "client", "console", "functions", "schema", "yang"])("no imports run in a circle in %s/", (folder) => {
  const imports = importsOf(`${folder}/**/*.{ts,tsx}`);
  expect(imports.length).toBeGreaterThan(0);
  expect(circlesIn(imports)).toEqual([]);
});

test("only the store knows the tables and drizzle", () => {
  const users = server.filter(({ target }) => /^(drizzle-orm|schema\/tables)/.test(target));
  expect(users.length).toBeGreaterThan(0);
  expect(users.filter(({ file }) => !/^(functions\/store|schema\/tables)\//.test(file))).toEqual([]);
});

test("the console and the client have no way in but the public API", () => {
  const imports = importsOf("{console,client}/**/*.{ts,tsx}");
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(({ target }) => target.startsWith("functions/"))).toEqual([]);
});

test("every dependency is used", () => {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const files = globSync(
    "{*.{js,toml},tsconfig*.json,{bench,cli,client,console,examples,functions,schema,scripts,test,yang}/**/*.{ts,tsx,js,mjs}}",
    { cwd: root },
  );
  const text = files.map((file) => readFileSync(join(root, file), "utf8")).join("\n");
  const commands = ["@biomejs/biome", "@types/node", "drizzle-kit", "node", "typescript"];
  expect(
    Object.keys({ ...dependencies, ...devDependencies }).filter(
      (name) => !commands.includes(name) && !new RegExp(`["\`/]${name}["/]`).test(text),
    ),
  ).toEqual([]);
});
