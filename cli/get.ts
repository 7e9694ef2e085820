// `wirebook get`: the list of intents, one intent by its name, or any resource by its path.
import { pipeline } from "node:stream/promises";
import { stringify } from "yaml";
import type { IntentKind, Summary, Wirebook } from "../client/index.ts";
import { type ConnectionOptions, connect, DATA } from "./connection.ts";
import { CommandError, EXIT, formatTable, note, print, printJson } from "./output.ts";

export interface GetOptions extends ConnectionOptions {
  format: "json" | "yaml" | "xml";
  kind?: IntentKind;
  config?: boolean;
}

async function listIntents(client: Wirebook, { kind, json }: GetOptions): Promise<void> {
  const intents = await Array.fromAsync(client.list<Summary>("/v1/intents", { kind, limit: 1000 }));
  if (json) return printJson(intents);
  if (intents.length === 0) return note("There are no intents.");
  const rows = intents.map(({ kind, id, customer, status, sync, health }) => [
    kind,
    id,
    customer ?? "",
    status,
    sync,
    health,
  ]);
  print(formatTable([["KIND", "NAME", "CUSTOMER", "STATUS", "SYNC", "HEALTH"], ...rows]));
}

async function pathOfName(client: Wirebook, name: string, kind: IntentKind | undefined): Promise<string> {
  const candidates = await Array.fromAsync(client.intents({ kind, q: name.slice(0, 200) }));
  const paths = candidates.filter(({ id }) => id === name).map(({ path }) => path);
  if (paths.length > 1)
    throw new CommandError(
      EXIT.usage,
      `Several intents have that name. Give --kind, or a path:\n  ${paths.join("\n  ")}`,
    );
  if (!paths[0])
    throw new CommandError(EXIT.refused, `No intent is named ${JSON.stringify(name)}. \`wirebook get\` lists them.`);
  return paths[0];
}

async function urlPathOf(client: Wirebook, target: string, kind: IntentKind | undefined): Promise<string> {
  if (/^\/(v1|restconf)(\/|$)/.test(target)) return target;
  if (target.startsWith("/")) return DATA + target.replace(/\/$/, "");
  return DATA + (/^ietf-[\w-]+:/.test(target) ? `/${target}` : await pathOfName(client, target, kind));
}

export async function get(target: string | undefined, options: GetOptions): Promise<void> {
  const client = connect(options);
  if (!target) return listIntents(client, options);
  const format = options.json ? "json" : options.format;
  const path = await urlPathOf(client, target, options.kind);
  if (format === "xml" && path.startsWith("/v1")) throw new CommandError(EXIT.usage, "/v1 has no XML.");
  const query = { content: options.config ? "config" : undefined };
  if (format === "xml") {
    // A refusal is wanted in JSON even so.
    await client.fetch("GET", path, { query: { ...query, depth: 1 } });
    const { body } = await client.fetch("GET", path, { query, headers: { accept: "application/yang-data+xml" } });
    await pipeline(body ?? [], process.stdout, { end: false });
    return print("");
  }
  const value = await client.request<unknown>("GET", path, { query });
  // Readers of YAML 1.1 would take an unquoted 1:10:20 for a number in base 60.
  if (format === "yaml") print(stringify(value, { compat: "yaml-1.1", lineWidth: 0 }).trimEnd());
  else printJson(value);
}
