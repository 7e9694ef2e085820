// Open removals.
import * as z from "zod";
import { DataPath, INTENT_KINDS, paging, Timestamp } from "./common.ts";

export const TeardownSetting = z
  .enum(["delivered", "reported"])
  .describe("A removal is done once the endpoints have accepted its event, or once each PE is reported as removed");

/** Of one removal's values, and of its parts. */
export const LISTED_PER_TEARDOWN = 200;

export const HeldBackValue = z.object({
  kind: z.string().max(100),
  value: z.string().max(1000),
  scope: z.string().max(100_000).nullable().describe("For a VLAN: NE-ID/INTERFACE-ID"),
});

export const Teardown = z
  .object({
    id: z.string(),
    path: DataPath.describe("The intent that has been deleted, or has lost something"),
    kind: z.enum(INTENT_KINDS),
    sequence: z.int().describe("The event that tells of it. Zero if an import has brought it."),
    sync: z.enum(["pending", "failed"]),
    values: z.array(HeldBackValue).describe("What is held back"),
    awaited: z.array(
      z.discriminatedUnion("type", [
        z.object({
          type: z.literal("webhook"),
          id: z.string(),
          state: z.enum(["active", "paused", "disabled", "skipped"]).describe("Skipped: it has passed over the event"),
        }),
        z.object({
          type: z.literal("report"),
          path: DataPath,
          element: z.string().nullable(),
          state: z.enum(["pending", "failed"]),
          message: z.string().nullable(),
        }),
      ]),
    ),
    truncated: z
      .literal(true)
      .optional()
      .describe(`It has more than the ${LISTED_PER_TEARDOWN} values or reports that are listed`),
    "created-at": Timestamp,
  })
  .meta({ id: "Teardown" });
export type Teardown = z.infer<typeof Teardown>;

export const TeardownQuery = z.strictObject({ ...paging, path: DataPath.optional().describe("Of one intent") });
export type TeardownQuery = z.infer<typeof TeardownQuery>;
