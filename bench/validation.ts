// Decoding and validating many services, against libyang.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundleWorker } from "../scripts/bundle.ts";
import { readModule } from "../yang/compiler/sources.ts";
import manifest from "../yang/modules/manifest.json" with { type: "json" };
import { caller, interleave, median, type Row, run, scratch } from "./harness.ts";
import { datastoreBody } from "./services.ts";

/** Returns a function that times yanglint on a document. */
function yanglint(modules: string): (document: string) => number {
  const directory = join(scratch, "yang");
  mkdirSync(directory, { recursive: true });
  for (const { name } of manifest.modules) writeFileSync(join(directory, `${name}.yang`), readModule(name, modules));
  const loaded = ["ieee802-dot1q-types", "ietf-vpn-common", "iana-bgp-l2-encaps", "ietf-l2vpn-ntw"].map((name) =>
    join(directory, `${name}.yang`),
  );
  return (document) => {
    writeFileSync(join(directory, "data.json"), document);
    const started = performance.now();
    execFileSync("yanglint", ["-i", "-p", directory, "-t", "config", ...loaded, join(directory, "data.json")], {
      stdio: "pipe",
    });
    return performance.now() - started;
  };
}

/** `modules` is the directory of the standard modules. Without it, libyang is left out. */
export async function validation(modules: string | undefined): Promise<Row[]> {
  const script = join(scratch, "engine.js");
  await bundleWorker("bench/workers/engine.ts", script);
  await using engine = await run("engine", { script });
  await using server = await run("validation");
  const [alone, whole] = [caller(engine.url), caller(server.url, await server.tenant())];
  const pages = Array.from({ length: 10 }, (_, page) => `${datastoreBody(page * 1000, 1000)}\n`);
  const [thousand = "", tenThousand] = [pages[0], pages.join("")];
  const lint = modules === undefined ? () => NaN : yanglint(modules);
  const times = await interleave(9, [
    async () => (await alone("POST", "/", thousand)).milliseconds,
    async () => (await whole("POST", "/v1/validate", thousand)).milliseconds,
    async () => lint(thousand) - lint("{}"),
    async () => (await alone("POST", "/", tenThousand)).milliseconds,
  ]);
  const [ours = NaN, withRules = NaN, libyang = NaN, tenfold = NaN] = times.map(median);
  const against = (measure: string, time: number): Row => ({
    measure,
    result: `${(libyang / time).toFixed(1)}x faster (${time.toFixed(0)} ms against ${libyang.toFixed(0)} ms)`,
    target: "at least 3x faster",
    holds: libyang / time >= 3,
  });
  const linear = {
    measure: "Decoding and validating 10,000 services, against 1,000",
    result: `${(tenfold / ours).toFixed(1)}x (${tenfold.toFixed(0)} ms)`,
    target: "linear: at most 12x",
    holds: tenfold / ours <= 12,
  };
  if (modules === undefined) return [linear];
  return [
    against("Time to decode and validate 1,000 services, relative to `yanglint`", ours),
    against("The same through `POST /v1/validate`, service rules included", withRules),
    linear,
  ];
}
