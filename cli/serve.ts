// `wirebook serve`: a local server that keeps its data and its secrets in one directory.
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { type Order, Wirebook, WirebookError } from "../client/index.ts";
import { Settings } from "../schema/environment.ts";
import { compactAfterSealing } from "./compact.ts";
import { DataDirectory, DEFAULT_DATA } from "./data-directory.ts";
import { isRunByNpm, onStop, tieWorkerdToThisProcess } from "./lifetime.ts";
import { CommandError, EXIT } from "./output.ts";
import { type Server, type ServerOptions, startServer } from "./server.ts";

export interface ServeOptions {
  port: number;
  data?: string;
  shards?: number;
  allowMissingKeys?: boolean;
  json?: boolean;
}

const MAX_UNREAD_LOG_BYTES = 1_000_000;

/** A log that nobody reads loses lines, and never holds up the server. */
function log(line: string): void {
  const { stdout } = process;
  if (stdout.writable && stdout.writableLength < MAX_UNREAD_LOG_BYTES) stdout.write(`${line}\n`);
}

/** Two runtimes must never share the databases. The system frees SQLite's lock however its holder ends. */
function lock(data: DataDirectory): void {
  try {
    mkdirSync(data.path, { recursive: true, mode: 0o700 });
    // The wait is for a server that is just stopping.
    const file = new DatabaseSync(join(data.path, "lock"), { timeout: 3000 });
    file.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    data.remove("url");
    process.on("exit", () => {
      data.remove("url");
      file.close();
    });
  } catch (error) {
    const { message } = error as Error;
    if (!message.includes("locked"))
      throw new CommandError(EXIT.usage, `The data cannot be kept in ${data.path}: ${message}.`);
    const holder = data.read("url") ? `The server at ${data.read("url")}` : "Another server";
    throw new CommandError(
      EXIT.unavailable,
      `${holder} is using ${data.path}. Stop it, or give this one its own --data.`,
    );
  }
}

const generate = (data: DataDirectory, name: "admin-token" | "encryption-keys"): string =>
  data.write(name, randomBytes(32).toString("hex"));

/** They lack WIREBOOK_ENCRYPTION_KEYS if neither the environment nor the directory has a key. */
function variablesOf(data: DataDirectory): Record<string, string> & { WIREBOOK_ADMIN_TOKEN: string } {
  const keys = process.env.WIREBOOK_ENCRYPTION_KEYS || data.read("encryption-keys");
  const given = Object.entries(process.env).filter(([name, value]) => name.startsWith("WIREBOOK_") && value);
  const variables = {
    WIREBOOK_LOCAL: "true",
    WIREBOOK_DEMO: "true",
    ...Object.fromEntries(given),
    WIREBOOK_ADMIN_TOKEN:
      process.env.WIREBOOK_ADMIN_TOKEN || (data.read("admin-token") ?? generate(data, "admin-token")),
    ...(keys && { WIREBOOK_ENCRYPTION_KEYS: keys }),
  };
  const [issue] = Settings.safeParse(variables).error?.issues ?? [];
  if (issue) throw new CommandError(EXIT.usage, `${issue.path.join(".")} in the environment: ${issue.message}.`);
  return variables;
}

/** With fewer shards than before, tenants would seem to be gone. */
function shardsOf(data: DataDirectory, wanted: number | undefined): number {
  const before = Number(data.read("shards") ?? 1);
  if (wanted !== undefined && wanted < before)
    throw new CommandError(EXIT.usage, `${data.path} holds ${before} shards, so --shards cannot be less.`);
  return wanted ? Number(data.write("shards", String(wanted))) : before;
}

/** Starts a server, and stops it again unless it can open its data or is allowed not to. */
async function startHealthy(data: DataDirectory, options: ServerOptions, allowMissingKeys = false): Promise<Server> {
  const server = await startServer(options).catch((error) => {
    const isTaken = error.code === "ERR_ADDRESS_IN_USE";
    const reason = isTaken
      ? `Port ${options.port} is already in use. Free it, or choose another with --port.`
      : error.message;
    throw new CommandError(EXIT.unavailable, reason);
  });
  const health = await fetch(`${server.url}/healthz`);
  const { detail } = (await health.json()) as { detail?: string };
  if (!health.ok && allowMissingKeys) console.error(`warning: ${detail} Whatever needs it is answered with 503.`);
  if (health.ok || allowMissingKeys) return server;
  await server.stop();
  const file = join(data.path, "encryption-keys");
  throw new CommandError(
    EXIT.unavailable,
    `${data.path} cannot be served. ${detail} This server takes its keys from WIREBOOK_ENCRYPTION_KEYS, or else from ${file}. If the key is lost, --allow-missing-keys lets you export the rest.`,
  );
}

/** Makes an encryption key. Beside existing data, it does so only once a server without any key has proved healthy. */
async function newKey(data: DataDirectory, options: ServerOptions): Promise<string> {
  if (existsSync(join(data.path, "d1"))) {
    await (await startHealthy(data, { ...options, port: 0, sweepMilliseconds: 0, onLog: () => {} })).stop();
    console.error(
      `warning: ${data.path} has data but no encryption key. Nothing in it is encrypted, so it gets a new key.`,
    );
  }
  return generate(data, "encryption-keys");
}

/** Makes a refusal with this status an undefined answer. */
const unless =
  (status: number) =>
  (error: unknown): undefined => {
    if (!(error instanceof WirebookError) || error.status !== status) throw error;
  };

/** The kept token if it still works; else a new one for its tenant; else a new tenant's. */
async function readyToken(url: string, adminToken: string, data: DataDirectory): Promise<string> {
  const [token, tenant] = [data.read("token"), data.read("tenant")];
  const isStale = (error: unknown): boolean => !(error instanceof WirebookError) || error.status === 401;
  if (token && !(await new Wirebook({ url, token }).request("GET", "/v1/tenant").then(() => false, isStale)))
    return token;
  const admin = new Wirebook({ url, token: adminToken });
  const create = (path: string, body: object) => admin.request<{ id: string; token: string }>("POST", path, { body });
  const renewed =
    tenant && (await create(`/v1/tenants/${tenant}/tokens`, { name: "Local", role: "owner" }).catch(unless(404)));
  if (renewed) return data.write("token", renewed.token);
  // It gets no inventory. The printed order needs none, and one would draw a warning on every PE that it does not list.
  const created = await create("/v1/tenants", { name: "Local", asn: 64500 });
  data.write("tenant", created.id);
  return data.write("token", created.token);
}

function welcome(url: string, data: string, token: string): string {
  const order: Order = {
    type: "e-line",
    customer: "Acme",
    sites: [
      { id: "lisbon", element: "192.0.2.11", port: "xe-0/0/2", vlan: 120, bandwidth: "1G" },
      { id: "madrid", element: "192.0.2.13", port: "xe-0/0/2" },
    ],
  };
  return `
Wirebook is serving at ${url}

  Console      ${url}/
  Reference    ${url}/docs
  Token        ${token}
  Data         ${data}
  Admin token  in ${process.env.WIREBOOK_ADMIN_TOKEN ? "WIREBOOK_ADMIN_TOKEN" : join(data, "admin-token")}

Order a service:

  curl -i -X PUT ${url}/v1/services/acme-backup -H 'Authorization: Bearer ${token}' -d '${JSON.stringify(order)}'
`;
}

export async function serve({ port, json, allowMissingKeys, ...options }: ServeOptions): Promise<void> {
  // Exiting runs miniflare's hook that ends workerd. Every acknowledged write is on disk already.
  onStop(() => process.exit(0));
  tieWorkerdToThisProcess();
  // npm runs scripts in the package's directory, and a relative path means the one that the user typed it in.
  const typedIn = (isRunByNpm && process.env.INIT_CWD) || ".";
  const data = new DataDirectory(options.data ? resolve(typedIn, options.data) : DEFAULT_DATA);
  lock(data);
  compactAfterSealing(data);
  const variables = variablesOf(data);
  const shards = shardsOf(data, options.shards);
  const server = { port, data: data.path, variables, shards, onLog: log };
  // A new key would seal new data, so that the lost one alone would no longer do if it turned up.
  if (!allowMissingKeys) variables.WIREBOOK_ENCRYPTION_KEYS ??= await newKey(data, server);
  const { url } = await startHealthy(data, server, allowMissingKeys);
  const token = await readyToken(url, variables.WIREBOOK_ADMIN_TOKEN, data);
  data.write("url", url);
  log(json ? JSON.stringify({ url, token, data: data.path }) : welcome(url, data.path, token));
}
