// Pools and reservations.
import * as z from "zod";
import { DataPath, integer, line, paging, Timestamp } from "./common.ts";

export const POOL_KINDS = [
  "rd",
  "rd-suffix",
  "route-target",
  "esi",
  "vsi",
  "vlan",
  "vni",
  "vc-id",
  "ipv4-prefix",
  "ipv6-prefix",
] as const;
export type PoolKind = (typeof POOL_KINDS)[number];

export const PoolValue = z
  .preprocess((value) => (typeof value === "number" ? String(value) : value), z.string().max(100))
  .describe("A value in canonical YANG form. A number is accepted on input.");

export const PoolExtent = z.strictObject({
  ranges: z
    .array(z.strictObject({ from: PoolValue, to: PoolValue }))
    .min(1)
    .max(100)
    .optional(),
  prefix: z.string().max(100).optional(),
  "prefix-length": integer(0, 128).optional(),
});
export type PoolExtent = z.infer<typeof PoolExtent>;

export const NewPool = PoolExtent.extend({
  // A URL cannot hold these two as a step.
  name: line(200).regex(/^(?!\.\.?$)/, 'Expected a name other than "." and ".."'),
  kind: z.enum(POOL_KINDS),
});

/** One range needs no list, and a pool's prefix may be written as its one range. */
function liftRanges(body: unknown): unknown {
  if (typeof body !== "object" || body === null || !("ranges" in body)) return body;
  const { ranges, ...rest } = body;
  const [only, ...others] = [ranges].flat();
  if (typeof only !== "object" || only === null || others.length > 0) return body;
  return "prefix" in only && !("prefix" in rest) ? { ...only, ...rest } : { ...rest, ranges: [only] };
}

export const NewPoolBody = z.preprocess(liftRanges, NewPool);

/** A pool may be sent back as it was read. Its name and kind cannot change, and its figures are ignored. */
export const PoolChange = z.preprocess(
  liftRanges,
  NewPool.partial().extend({
    size: z.unknown().optional(),
    used: z.unknown().optional(),
    free: z.unknown().optional(),
    scopes: z.unknown().optional(),
  }),
);

export const LISTED_SCOPES = 100;

export const Pool = z
  .object({
    ...NewPool.shape,
    size: z.string(),
    used: z.string(),
    free: z.string(),
    scopes: z
      .array(z.object({ scope: z.string(), used: z.string(), free: z.string() }))
      .optional()
      .describe(`Its use in the first ${LISTED_SCOPES} scopes. Absent in a list, and where no scope has any.`),
  })
  .meta({ id: "Pool" });
export type Pool = z.infer<typeof Pool>;

export const Scope = line(500).describe("A space of its own. For a vlan pool, NE-ID/INTERFACE-ID.");

/** An allocation shows what it lacks as null, so a client may well send that. */
const omissible = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => value ?? undefined, schema.optional()).optional();

export const NewAllocation = z.strictObject({
  holder: line(500),
  value: omissible(PoolValue),
  scope: omissible(Scope),
  ttl: omissible(integer(1, 10 * 365 * 86_400)).describe("Seconds until the reservation lapses"),
});

export const NewAllocations = z.strictObject({
  allocations: z
    .array(NewAllocation.extend({ pool: line(200) }))
    .min(1)
    .max(1000),
});
export type ReservationRequest = z.infer<typeof NewAllocations>["allocations"][number];

export const Allocation = z
  .object({
    id: z.string().nullable().describe("Null unless it is a reservation"),
    type: z.enum(["reservation", "intent", "teardown"]),
    teardown: z.string().optional().describe("The open removal that holds the value back"),
    kind: z.string(),
    pool: z.string().nullable().describe("The pool that handed it out; null for a value that was set by hand"),
    value: z.string(),
    scope: z.string().nullable(),
    holder: z.string().describe("The reservation's holder, or the intent's path"),
    path: DataPath.optional().describe("The node of the intent that holds it"),
    "expires-at": Timestamp.nullable(),
  })
  .meta({ id: "Allocation" });
export type Allocation = z.infer<typeof Allocation>;

export const AllocationQuery = z.strictObject({
  ...paging,
  pool: line(200).optional(),
  value: PoolValue.optional(),
  holder: line(8192).optional(),
  scope: Scope.optional(),
});
export type AllocationQuery = z.infer<typeof AllocationQuery>;
