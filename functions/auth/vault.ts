// Secrets at rest: AES-256-GCM under a Worker secret. A sealed value names its key, so keys can be rotated.
import { randomBytes, sha256 } from "../ids.ts";
import { refusal } from "../refusal.ts";

interface Key {
  id: string;
  key: CryptoKey;
}

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

async function deriveKey(secret: string): Promise<Key> {
  const material = await crypto.subtle.importKey("raw", encode(secret), "HKDF", false, ["deriveKey"]);
  const derivation = { name: "HKDF", hash: "SHA-256", salt: encode("wirebook"), info: encode("secrets at rest") };
  return {
    id: (await sha256(`wirebook key id ${secret}`)).toHex().slice(0, 8),
    key: await crypto.subtle.deriveKey(derivation, material, { name: "AES-GCM", length: 256 }, false, [
      "encrypt",
      "decrypt",
    ]),
  };
}

export class Vault {
  private readonly secrets: string[];
  private derived: Key[] | undefined;

  constructor(secrets: string[]) {
    this.secrets = secrets;
  }

  /** What every value that is sealed from now on starts with. */
  async prefix(): Promise<string> {
    return `${(await this.key()).id}.`;
  }

  /** The tenant is authenticated with it, so a sealed value opens for no other. */
  async seal(tenant: string, text: string): Promise<string> {
    const { id, key } = await this.key();
    const iv = randomBytes(12);
    const sealed = await crypto.subtle.encrypt(
      { name: "AES-GCM", iv, additionalData: encode(tenant) },
      key,
      encode(text),
    );
    return [id, iv.toBase64(), new Uint8Array(sealed).toBase64()].join(".");
  }

  async open(tenant: string, sealed: string): Promise<string> {
    const [id, iv = "", data = ""] = sealed.split(".");
    const { key } = await this.key(id);
    const algorithm = { name: "AES-GCM", iv: Uint8Array.fromBase64(iv), additionalData: encode(tenant) };
    const opened = await crypto.subtle.decrypt(algorithm, key, Uint8Array.fromBase64(data)).catch(() => {
      throw refusal(503, "operation-failed", "A stored secret is damaged, or was sealed for another tenant.");
    });
    return new TextDecoder().decode(opened);
  }

  /** Those of the ids for which it has no key. */
  async lacking(ids: string[]): Promise<string[]> {
    const keys = await this.keys();
    return [...new Set(ids)].filter((id) => !keys.some((key) => key.id === id));
  }

  private async keys(): Promise<Key[]> {
    this.derived ??= await Promise.all(this.secrets.map(deriveKey));
    return this.derived;
  }

  private async key(id?: string): Promise<Key> {
    const key = (await this.keys()).find((candidate) => id === undefined || candidate.id === id);
    if (key) return key;
    const lack =
      id === undefined
        ? "is not set, so no secret can be stored"
        : `lacks the key ${id}, under which a stored secret is sealed`;
    throw refusal(503, "operation-failed", `The deployment's WIREBOOK_ENCRYPTION_KEYS ${lack}.`);
  }
}
