// What the contracts of /v1 share.
import * as z from "zod";

export const INTENT_KINDS = [
  "l2vpn",
  "l3vpn",
  "ethernet-segment",
  "attachment-circuit",
  "bearer",
  "network",
  "profile",
] as const;
export type IntentKind = (typeof INTENT_KINDS)[number];

export const ROLES = ["owner", "writer", "controller", "reader", "partner"] as const;
export type Role = (typeof ROLES)[number];

export const OperStatus = z.enum(["op-up", "op-down", "op-testing", "op-unknown"]);
export type OperStatus = z.infer<typeof OperStatus>;

export const Sync = z.enum(["pending", "applied", "failed"]);
export type Sync = z.infer<typeof Sync>;

export const Health = z.enum(["ok", "degraded", "down", "suspended", "unknown"]);
export type Health = z.infer<typeof Health>;

const PRINTABLE = /^[^\p{Cc}\p{Surrogate}]*$/u;

/** A line of a user's text. */
export const line = (most: number) =>
  z.string().min(1).max(most).regex(PRINTABLE, "Expected text with no control characters");

/** A whole number. Its digits in a string have one meaning too, and a query has nothing else. */
export const integer = (least: number, most: number = Number.MAX_SAFE_INTEGER) =>
  z.preprocess(
    (value) => (typeof value === "string" && /^\s*\d{1,16}\s*$/.test(value) ? Number(value) : value),
    z.int().min(least).max(most),
  );

/** The bodies whose faults name their member as a JSON pointer, such as /sites/1/vlan. */
export const POINTED = new WeakSet<z.ZodType>();

export const Flag = z.enum(["true", "false"]).transform((text) => text === "true");
export const Timestamp = z.iso.datetime({
  offset: true,
  error: "this takes a time of RFC 3339 with seconds and a zone, such as 2030-01-31T09:00:00Z",
});
export const DataPath = z.string().max(8192).describe("A RESTCONF path below /restconf/data");
export const YangData = z.record(z.string(), z.unknown()).describe("RFC 7951 JSON");

export const paging = { limit: integer(1, 1000).default(100), cursor: z.string().max(20_000).optional() };
export const Wait = integer(0, 60).optional();
export const PageQuery = z.strictObject(paging);

export const listOf = <Item extends z.ZodType>(item: Item) =>
  z.object({ items: z.array(item), next: z.string().nullable() });
export interface List<Item> {
  items: Item[];
  next: string | null;
}

export const Warning = z.object({ rule: z.string(), path: z.string(), message: z.string() }).meta({ id: "Warning" });

export const Fault = z
  .object({
    layer: z.enum(["yang", "rule"]).optional(),
    rule: z.string().optional(),
    path: z.string(),
    tag: z.string(),
    message: z.string(),
    holders: z.array(z.string()).optional(),
  })
  .meta({ id: "Fault" });
export type Fault = z.infer<typeof Fault>;

export const Problem = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    code: z.string(),
    errors: z.array(Fault),
  })
  .meta({ id: "Problem", description: "An RFC 9457 problem" });
export type Problem = z.infer<typeof Problem>;

export const PatchEdit = z
  .object({
    "edit-id": z.string(),
    operation: z.enum(["create", "replace", "merge", "delete", "move"]),
    target: DataPath,
    where: z.literal("last").optional(),
    value: YangData.optional(),
  })
  .meta({ id: "PatchEdit", description: "An edit of a YANG Patch of the whole datastore" });
export type PatchEdit = z.infer<typeof PatchEdit>;

export const Preview = z
  .object({
    changes: z.array(PatchEdit),
    allocations: z.array(z.object({ path: DataPath, value: z.string(), pool: z.string().nullable() })),
    warnings: z.array(Warning),
    impact: z.object({
      elements: z.array(z.string()).describe("The PEs that would have to carry something else"),
      intents: z.array(DataPath).describe("The intents that it does not edit, and whose effective values would change"),
    }),
  })
  .meta({ id: "Preview", description: "What a write would do" });
export type Preview = z.infer<typeof Preview>;
