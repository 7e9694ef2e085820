// A tenant's export, which is also what an import takes.

import * as z from "zod";
import { NewAllocation, NewPool, PoolValue } from "./allocation.ts";
import { DataPath, line, Timestamp, YangData } from "./common.ts";
import { PeEntry } from "./inventory.ts";
import { HeldBackValue, TeardownSetting } from "./teardowns.ts";
import { Asn, ForeignData } from "./tenancy.ts";
import { EndpointFilter } from "./webhooks.ts";

const Assigned = z.record(
  z.string(),
  z.strictObject({ value: z.union([z.string(), z.number()]), pool: z.string().optional() }),
);

/** Its last group has two characters or more, and is padded fully or not at all. */
const isBase64Secret = (secret: string): boolean => /^whsec_([^=]{4})*([^=]{2}(==)?|[^=]{3}=?)?$/.test(secret);

export const TransferItem = z
  .discriminatedUnion("type", [
    z.strictObject({
      type: z.literal("tenant"),
      format: z.literal(1),
      asn: Asn,
      "foreign-data": ForeignData,
      "deleted-pools": z.array(line(200)).max(100).optional().describe("Default pools that the tenant no longer has"),
      refuse: z.array(line(100)).max(200).optional().describe("The warnings that refuse a write"),
      teardown: TeardownSetting.optional(),
    }),
    NewPool.extend({ type: z.literal("pool") }),
    NewAllocation.omit({ ttl: true }).extend({
      type: z.literal("allocation"),
      id: z
        .string()
        .regex(/^alc_\w{1,40}$/)
        .optional(),
      pool: line(200),
      value: PoolValue,
      "expires-at": Timestamp.optional(),
    }),
    z.strictObject({ type: z.literal("pe"), ...PeEntry.shape }),
    z.strictObject({
      type: z.literal("record"),
      path: DataPath,
      rank: z.int().negative().optional().describe("Orders the entries of a list"),
      config: YangData,
      assigned: Assigned.optional(),
    }),
    z.strictObject({
      type: z.literal("teardown"),
      id: z.string().regex(/^tdn_\w{1,40}$/),
      path: DataPath,
      awaited: z.array(z.strictObject({ path: DataPath, element: z.string().max(10_000).nullable() })).min(1),
      values: z.array(HeldBackValue),
    }),
    EndpointFilter.extend({
      type: z.literal("webhook"),
      id: z.string().regex(/^wh_\w{1,40}$/),
      url: z.string().max(2000),
      secret: z
        .string()
        .regex(/^whsec_[A-Za-z0-9+/]{32,88}={0,2}$/)
        .refine(isBase64Secret, "this is not whsec_ followed by base64. It may have been cut short"),
    }),
  ])
  .meta({ id: "TransferItem" });
export type TransferItem = z.infer<typeof TransferItem>;
export type ItemOf<Type> = Extract<TransferItem, { type: Type }>;

export const ImportPage = z.strictObject({
  // Release 0.1.0 put all that a record refers to on its page, however long the chain.
  items: z
    .array(TransferItem)
    .max(100_000)
    .refine(
      (items) => items.length <= 5000 || items.every(({ type }) => type === "record"),
      "Expected at most 5000 items, unless all are records",
    ),
  next: z.unknown().optional(),
});
