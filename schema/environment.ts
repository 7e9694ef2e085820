// The Worker's variables and secrets.
import { z } from "zod";
import { Flag, integer } from "./contracts/common.ts";
import { Quotas } from "./contracts/tenancy.ts";

function fromJson(value: unknown): unknown {
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

const optional = <Type extends z.ZodType>(type: Type) =>
  z.preprocess((value) => (value === "" ? undefined : value), type.optional());

export const Settings = z.object({
  /** Without it, every admin call is refused. */
  WIREBOOK_ADMIN_TOKEN: optional(z.string()),
  /** Comma-separated. The first seals, and all open. */
  WIREBOOK_ENCRYPTION_KEYS: optional(
    z
      .string()
      .transform((text) => text.split(",").map((key) => key.trim()))
      .pipe(z.array(z.string().min(32))),
  ),
  /** Lets webhooks go to plain HTTP and to private addresses. */
  WIREBOOK_LOCAL: Flag.default(false),
  WIREBOOK_DEMO: Flag.default(false),
  WIREBOOK_MAX_SANDBOXES: integer(0).default(1000),
  WIREBOOK_SANDBOX_SECONDS: integer(1).default(86_400),
  WIREBOOK_QUOTAS: z.preprocess(fromJson, Quotas.partial()).default({}),
  WIREBOOK_RETENTION_SECONDS: integer(1).default(90 * 86_400),
  WIREBOOK_RETRY_BASE_MS: integer(1).default(1000),
  WIREBOOK_RETRY_SECONDS: integer(1).default(3 * 86_400),
  WIREBOOK_DELIVERY_TIMEOUT_MS: integer(1, 15_000).default(15_000),
  WIREBOOK_LOG: z.enum(["requests", "errors"]).default("requests"),
});
export type Settings = z.infer<typeof Settings>;
