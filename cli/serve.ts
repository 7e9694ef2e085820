// `wirebook serve`: a local server that keeps its data and its secrets in one directory.
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { startServer } from "./server.ts";

export interface ServeOptions {
  port: number;
  data: string;
  shards: number;
}

/** The text of a file in the data directory, which `make` supplies the first time. */
async function kept(data: string, name: string, make: () => string | Promise<string>): Promise<string> {
  const path = join(data, name);
  if (!existsSync(path)) writeFileSync(path, `${await make()}\n`, { mode: 0o600 });
  return readFileSync(path, "utf8").trim();
}

const newSecret = (): string => randomBytes(32).toString("hex");

async function createTenant(url: string, adminToken: string): Promise<string> {
  const response = await fetch(`${url}/v1/tenants`, {
    method: "POST",
    headers: { authorization: `Bearer ${adminToken}` },
    body: JSON.stringify({ name: "Local", asn: 64500 }),
  });
  if (!response.ok) throw new Error(`The first tenant could not be created: ${await response.text()}`);
  return ((await response.json()) as { token: string }).token;
}

function welcome(url: string, data: string, token: string): string {
  const service = {
    "vpn-id": "first",
    "vpn-type": "ietf-vpn-common:vpls",
    "global-parameters-profiles": {
      "global-parameters-profile": [{ "profile-id": "main", "rd-auto": { auto: [null] } }],
    },
  };
  return `
Wirebook is serving at ${url}, which is also its console.
Data: ${data}
Token of the tenant "Local": ${token}

Store a service:

  curl -i ${url}/restconf/data/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services -H 'Authorization: Bearer ${token}' -H 'Content-Type: application/yang-data+json' -d '${JSON.stringify({ "ietf-l2vpn-ntw:vpn-service": [service] })}'
`;
}

export async function serve(options: ServeOptions): Promise<void> {
  // npm runs scripts in the package's directory, and a relative path means the one that the user typed it in.
  const data = resolve(process.env.INIT_CWD ?? ".", options.data);
  mkdirSync(data, { recursive: true });
  const given = Object.entries(process.env).filter(([name, value]) => name.startsWith("WIREBOOK_") && value);
  const adminToken = process.env.WIREBOOK_ADMIN_TOKEN || (await kept(data, "admin-token", newSecret));
  const keys = process.env.WIREBOOK_ENCRYPTION_KEYS || (await kept(data, "encryption-keys", newSecret));
  const variables = {
    WIREBOOK_LOCAL: "true",
    WIREBOOK_DEMO: "true",
    ...Object.fromEntries(given),
    WIREBOOK_ADMIN_TOKEN: adminToken,
    WIREBOOK_ENCRYPTION_KEYS: keys,
  };
  const { url } = await startServer({ ...options, data, variables });
  console.log(welcome(url, data, await kept(data, "token", () => createTenant(url, adminToken))));
}
