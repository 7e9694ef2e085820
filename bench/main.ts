// Prints the table of docs/performance.md.
import { cpus } from "node:os";
import { Command } from "commander";
import { buildAll } from "../scripts/build.ts";
import { heap, startUp } from "./footprint.ts";
import { caller, fill, type Row, run } from "./harness.ts";
import { againstFloor, serviceSize, storeSize, webhookDelay } from "./requests.ts";
import { validation } from "./validation.ts";

const program = new Command("npm run bench --")
  .argument("[measures...]", "store, floor, service, validation, webhook, start-up or heap; by default all")
  .option("--services <count>", "the size of the large store", Number, 100_000)
  .option("--pes <count>", "the size of its inventory", Number, 1000)
  .option("--yang <directory>", "the standard modules, to compare with yanglint")
  .parse();
const { services, pes, yang } = program.opts<{ services: number; pes: number; yang?: string }>();

let largeToken: string | undefined;

async function largeStore(): Promise<string> {
  if (largeToken) return largeToken;
  await using server = await run("large");
  largeToken = await server.tenant();
  await fill(caller(server.url, largeToken), services, pes);
  return largeToken;
}

const MEASURES: Record<string, () => Promise<Row[]>> = {
  store: async () => storeSize(await largeStore(), services, pes),
  floor: againstFloor,
  service: serviceSize,
  validation: () => validation(yang),
  webhook: webhookDelay,
  "start-up": startUp,
  heap: async () => heap(await largeStore(), services),
};

await buildAll();
console.log(`${cpus().length} x ${cpus()[0]?.model}\n\n| Measure | Result | Target | Holds |\n|---|---|---|---|`);
for (const name of program.args.length > 0 ? program.args : Object.keys(MEASURES)) {
  const rows = await (MEASURES[name] ?? (() => program.error(`There is no measure ${name}.`)))();
  for (const { measure, result, target, holds } of rows)
    console.log(`| ${measure} | ${result} | ${target} | ${holds ? "yes" : "no"} |`);
}
