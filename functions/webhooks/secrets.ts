// An endpoint's signing secrets, and the signature of Standard Webhooks 1.0.
import type { Vault } from "../auth/vault.ts";
import { randomBytes } from "../ids.ts";
import type { WebhookRow } from "../store/webhooks.ts";

/** The URL of a sandbox's built-in controller, which is called and not fetched. */
export const SIMULATED = "simulated:controller";

export interface Secrets {
  current: string;
  previous?: { secret: string; until: number };
}

export const newSecret = (): string => `whsec_${randomBytes(32).toBase64()}`;

export const sealSecrets = (vault: Vault, tenant: string, secrets: Secrets): Promise<string> =>
  vault.seal(tenant, JSON.stringify(secrets));

export const openSecrets = async (vault: Vault, { tenant, secrets }: WebhookRow): Promise<Secrets> =>
  JSON.parse(await vault.open(tenant, secrets));

async function sign(secret: string, content: string): Promise<string> {
  const key = await crypto.subtle.importKey(
    "raw",
    Uint8Array.fromBase64(secret.slice("whsec_".length)),
    { name: "HMAC", hash: "SHA-256" },
    false,
    ["sign"],
  );
  return `v1,${new Uint8Array(await crypto.subtle.sign("HMAC", key, new TextEncoder().encode(content))).toBase64()}`;
}

export async function signatureHeaders(
  { current, previous }: Secrets,
  id: string,
  body: string,
  now: number,
): Promise<Record<string, string>> {
  const timestamp = String(Math.floor(now / 1000));
  const secrets = previous && previous.until > now ? [current, previous.secret] : [current];
  const signatures = await Promise.all(secrets.map((secret) => sign(secret, `${id}.${timestamp}.${body}`)));
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": signatures.join(" ") };
}
