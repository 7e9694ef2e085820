// The Worker on workerd, with local D1 and a local queue.
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Miniflare } from "miniflare";

/** This file is in cli/, and its bundle in dist/. */
const root = join(import.meta.dirname, "..");

/** As in wrangler.toml, which the installed package does not have. */
export const RATE_LIMITS = {
  FLOOD_LIMIT: { namespace_id: "8787001", simple: { limit: 200, period: 10 } },
  SANDBOX_LIMIT: { namespace_id: "8787002", simple: { limit: 32, period: 60 } },
} as const;

export interface ServerOptions {
  /** 0 takes any free port. */
  port: number;
  data: string;
  variables: Record<string, string>;
  shards?: number;
  /** The bundled Worker. */
  script?: string;
  /** Cron never fires locally, so the server triggers the sweep itself this often. */
  sweepMilliseconds?: number;
  /** Gets the Worker's log lines. By default they go to standard output. */
  onLog?: (line: string) => void;
  rateLimits?: typeof RATE_LIMITS;
  /** Opens the runtime's inspector, for profiling. */
  inspectorPort?: number;
}

export interface Server {
  url: string;
  miniflare: Miniflare;
  sweep(): Promise<void>;
  stop(): Promise<void>;
}

/** Keeps Wrangler's table of applied migrations. Each is applied in one batch, so wholly or not at all. */
async function migrate(miniflare: Miniflare, binding: string): Promise<void> {
  const db = await miniflare.getD1Database(binding);
  await db.exec(
    "CREATE TABLE IF NOT EXISTS d1_migrations (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, applied_at TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL)",
  );
  const { results } = await db.prepare("SELECT name FROM d1_migrations").all<{ name: string }>();
  const directory = join(root, "migrations");
  for (const name of readdirSync(directory)
    .filter((file) => file.endsWith(".sql"))
    .sort()) {
    if (results.some((row) => row.name === name)) continue;
    const statements = readFileSync(join(directory, name), "utf8").split("--> statement-breakpoint");
    await db.batch([
      ...statements.map((sql) => db.prepare(sql)),
      db.prepare("INSERT INTO d1_migrations (name) VALUES (?)").bind(name),
    ]);
  }
}

export async function startServer(options: ServerOptions): Promise<Server> {
  const {
    port,
    data,
    variables,
    shards = 1,
    script = join(root, "dist/worker.js"),
    sweepMilliseconds = 2000,
    onLog = console.log,
  } = options;
  const bindings = Array.from({ length: shards }, (_, shard) => (shard === 0 ? "DB" : `DB_${shard}`));
  mkdirSync(data, { recursive: true });
  // In the bundled command, a static import would make every subcommand load it.
  const { convertV4MiniflareOptions, Miniflare } = await import("miniflare");
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      host: "127.0.0.1",
      port,
      inspectorPort: options.inspectorPort,
      cf: false,
      telemetry: { enabled: false },
      logRequests: false,
      unsafeTriggerHandlers: true,
      resourcePersistencePath: data,
      handleStructuredLogs: ({ message }) => onLog(message),
      name: "wirebook",
      modules: [{ type: "ESModule", path: "worker.js", contents: readFileSync(script, "utf8") }],
      compatibilityDate: "2026-12-01",
      compatibilityFlags: ["queue_consumer_no_wait_for_wait_until"],
      bindings: variables,
      d1Databases: bindings,
      queueProducers: { DELIVERY: "wirebook-delivery" },
      queueConsumers: { "wirebook-delivery": { maxBatchSize: 1, maxBatchTimeout: 0, maxRetries: 0 } },
      ratelimits: options.rateLimits ?? RATE_LIMITS,
      serviceBindings: { ASSETS: { disk: { path: join(root, "dist/console") } } },
    }),
  );
  try {
    const { origin: url } = await miniflare.ready;
    for (const binding of bindings) await migrate(miniflare, binding);
    const sweep = async (): Promise<void> => void (await (await fetch(`${url}/cdn-cgi/local/scheduled`)).text());
    // A sweep that fails is followed by the next.
    const timer = sweepMilliseconds > 0 ? setInterval(() => sweep().catch(() => {}), sweepMilliseconds) : undefined;
    const stop = (): Promise<void> => {
      clearInterval(timer);
      return miniflare.dispose();
    };
    return { url, miniflare, sweep, stop };
  } catch (error) {
    await miniflare.dispose().catch(() => {});
    throw error;
  }
}
