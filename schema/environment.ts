// The Worker's variables and secrets.
import * as z from "zod";
import { Flag, integer } from "./contracts/common.ts";
import { Quotas } from "./contracts/tenancy.ts";

function fromJson(value: unknown): unknown {
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

const splitAtCommas = (value: unknown): unknown =>
  Array.isArray(value)
    ? value
    : String(value)
        .split(",")
        .map((part) => part.trim());

/** wrangler.toml can give a real boolean. */
const Switch = z.preprocess(String, Flag).default(false);

const Variables = z.object({
  /** Without it, every admin call is refused. */
  WIREBOOK_ADMIN_TOKEN: z.string().optional(),
  /** Comma-separated. The first seals, and all open. */
  WIREBOOK_ENCRYPTION_KEYS: z.preprocess(splitAtCommas, z.array(z.string().min(32))).default([]),
  /** Lets webhooks go to plain HTTP and to private addresses. */
  WIREBOOK_LOCAL: Switch,
  WIREBOOK_DEMO: Switch,
  /** For each shard. */
  WIREBOOK_MAX_SANDBOXES: integer(0).default(1000),
  WIREBOOK_SANDBOX_SECONDS: integer(1).default(86_400),
  WIREBOOK_QUOTAS: z.preprocess(fromJson, Quotas.partial()).default({}),
  /** Comma-separated. These get a new tenant only when it asks for them. */
  WIREBOOK_CLOSED_SHARDS: z.preprocess(splitAtCommas, z.array(integer(0))).default([]),
  WIREBOOK_RETENTION_SECONDS: integer(1).default(90 * 86_400),
  WIREBOOK_RETRY_BASE_MS: integer(1).default(1000),
  WIREBOOK_RETRY_SECONDS: integer(1).default(3 * 86_400),
  WIREBOOK_DELIVERY_TIMEOUT_MS: integer(1, 15_000).default(15_000),
  WIREBOOK_LOG: z.enum(["requests", "errors"]).default("requests"),
});

/** An empty variable counts as not set. */
export const Settings = z.preprocess(
  (bindings: object) => Object.fromEntries(Object.entries(bindings).filter(([, value]) => value !== "")),
  Variables,
);
export type Settings = z.infer<typeof Settings>;
