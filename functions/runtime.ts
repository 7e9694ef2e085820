// What one invocation of the Worker has to work with: settings, shards, the queue, and a log.
import { Settings } from "../schema/environment.ts";
import { memoize } from "../yang/engine/schema.ts";
import { Vault } from "./auth/vault.ts";
import { newId } from "./ids.ts";
import { refusal } from "./refusal.ts";
import { Database, type Meter } from "./store/database.ts";

/** Asks for the events that an endpoint awaits to be delivered. */
export interface Wake {
  tenant: string;
  webhook: string;
}

/** Further shards are bound as DB_1, DB_2 and so on. */
export interface Bindings {
  DB: D1Database;
  DELIVERY: Queue<Wake>;
  ASSETS: Fetcher;
  /** A configuration from before these two existed still runs, without their limits. */
  FLOOD_LIMIT?: RateLimit;
  SANDBOX_LIMIT?: RateLimit;
}

const configure = memoize((bindings: Bindings) => {
  const shards = new Map<number, D1Database>();
  for (const [name, binding] of Object.entries(bindings)) {
    const match = /^DB(?:_([1-9]\d*))?$/.exec(name);
    if (match) shards.set(Number(match[1] ?? 0), binding);
  }
  const parsed = Settings.safeParse(bindings);
  return { shards, parsed, vault: new Vault(parsed.data?.WIREBOOK_ENCRYPTION_KEYS ?? []) };
});

/** Tenant ids and tokens carry their shard as their second part, so no directory has to be asked. */
export const shardOf = (id: string): number => Number(/^[a-z]+_(\d{1,3})_/.exec(id)?.[1] ?? -1);

export class Runtime {
  readonly id: string;
  /** For the log. Known as soon as a token is, so that a refused request names its tenant too. */
  caller: { tenant?: string; token?: string } = {};
  readonly meter: Meter = { trips: 0, rowsRead: 0, rowsWritten: 0 };
  readonly bindings: Bindings;
  private readonly context: Pick<ExecutionContext, "waitUntil">;
  private readonly databases = new Map<number, Database>();

  constructor(bindings: Bindings, context: Pick<ExecutionContext, "waitUntil">, id: string = newId("req")) {
    this.id = id;
    this.bindings = bindings;
    this.context = context;
  }

  get settings(): Settings {
    const { data, error } = configure(this.bindings).parsed;
    if (data) return data;
    const [issue] = error.issues;
    throw refusal(503, "operation-failed", `The deployment's ${issue?.path.join(".")} is wrong: ${issue?.message}.`);
  }

  get vault(): Vault {
    return configure(this.bindings).vault;
  }

  get shards(): Database[] {
    const { shards } = configure(this.bindings);
    return [...shards.keys()].sort((a, b) => a - b).flatMap((shard) => this.shard(shard) ?? []);
  }

  /** Always the same object, so that what is appended to its writes joins every one of them. */
  shard(shard: number): Database | undefined {
    const d1 = configure(this.bindings).shards.get(shard);
    if (d1 && !this.databases.has(shard)) this.databases.set(shard, new Database(d1, shard, this.meter));
    return this.databases.get(shard);
  }

  /** Runs after the answer has gone, under the same request id and on a meter of its own. */
  later(task: (runtime: Runtime) => Promise<unknown>): void {
    const runtime = new Runtime(this.bindings, this.context, this.id);
    runtime.caller = this.caller;
    this.context.waitUntil(
      task(runtime).then(
        () => runtime.log({ background: true, ...runtime.meter }),
        (error) => runtime.logError(error),
      ),
    );
  }

  log(fields: object): void {
    if (configure(this.bindings).parsed.data?.WIREBOOK_LOG !== "errors")
      console.log(JSON.stringify({ level: "info", request: this.id, ...fields, ...this.caller }));
  }

  logError(error: unknown): void {
    // A SyntaxError quotes the text that it could not parse, which may be a secret.
    const detail =
      error instanceof SyntaxError
        ? error.stack?.replace(error.message, "")
        : error instanceof Error
          ? error.stack
          : String(error);
    console.error(JSON.stringify({ level: "error", request: this.id, ...this.caller, error: detail }));
  }
}
