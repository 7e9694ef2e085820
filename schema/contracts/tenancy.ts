// Tenants, tokens and quotas.

import * as z from "zod";
import { integer, line, ROLES, Timestamp } from "./common.ts";
import { Name } from "./inventory.ts";
import { TeardownSetting } from "./teardowns.ts";
import { Filter } from "./webhooks.ts";

export const Quotas = z
  .strictObject({
    intents: integer(0),
    bytes: integer(0).describe("Of stored configuration and the inventory, history aside"),
    history: integer(0).describe(
      "Bytes of events and past revisions. By default ten times the quota of bytes, within 1 MB and 4 GB.",
    ),
    pes: integer(0).describe("In the inventory"),
    pools: integer(0),
    reservations: integer(0),
    teardowns: integer(0).describe("Open removals. A tenant that has so many can only delete."),
    webhooks: integer(0),
    tokens: integer(1),
    "requests-per-second": integer(1),
    burst: integer(1).describe("How many requests may come at once"),
  })
  .meta({ id: "Quotas" });
export type Quotas = z.infer<typeof Quotas>;

export const ForeignData = z.enum(["refuse", "keep"]);
export const Asn = integer(1, 0xffffffff);

export const Refuse = z.array(line(100)).max(200).describe("The warnings that refuse a write which brings one about");

export const NewTenant = z.strictObject({
  name: line(200),
  asn: Asn,
  "foreign-data": ForeignData.optional(),
  refuse: Refuse.optional(),
  teardown: TeardownSetting.optional(),
  quotas: Quotas.partial().optional(),
  shard: integer(0, 999).optional().describe("The database to put it in. By default they take turns."),
});

export const TenantSettings = NewTenant.pick({
  name: true,
  "foreign-data": true,
  refuse: true,
  teardown: true,
}).partial();
export const TenantChange = TenantSettings.extend({
  quotas: z
    .strictObject(Object.fromEntries(Object.entries(Quotas.shape).map(([name, quota]) => [name, quota.nullish()])))
    .optional()
    .describe("Null gives a quota the deployment's value again"),
  suspended: z.boolean().optional(),
});
export type TenantChange = z.infer<typeof TenantChange>;

export const Tenant = z
  .object({
    id: z.string(),
    name: z.string(),
    asn: z.int(),
    "foreign-data": ForeignData,
    refuse: Refuse,
    teardown: TeardownSetting,
    rechecking: z.boolean().describe("A background job is renewing the claims of its intents"),
    shard: z.int(),
    suspended: z.boolean(),
    sandbox: z.boolean(),
    sequence: z.int(),
    quotas: Quotas,
    usage: z.object({
      intents: z.int(),
      bytes: z.int(),
      history: z.int(),
      reservations: z.int(),
      pes: z.int(),
      teardowns: z.int(),
    }),
    "created-at": Timestamp,
    "expires-at": Timestamp.nullable(),
  })
  .meta({ id: "Tenant" });
export type Tenant = z.infer<typeof Tenant>;

const shownOnce = { token: z.string().describe("Shown once") };

export const CreatedTenant = z.object({ ...Tenant.shape, ...shownOnce });
export const OwnTenant = z.object({ ...Tenant.shape, role: z.enum(ROLES).describe("Of the token that asks") });

export const PartnerTenant = z
  .object({ name: z.string(), role: z.literal("partner"), customer: z.string() })
  .describe("All that a partner is told");

export const TokenExpiry = z.strictObject({
  "expires-at": Timestamp.nullable().optional(),
  ttl: integer(1, 100 * 365 * 86_400)
    .optional()
    .describe("Seconds from now, in place of expires-at"),
});
const Domain = Filter.shape.elements.describe(
  "With the role controller: the ne-ids of the domain to which the token is confined, in which * is a wildcard",
);

const Customer = Name.optional().describe("With the role partner: the customer to whose services it is confined");

export const NewToken = TokenExpiry.extend({
  name: line(200),
  role: z.enum(ROLES),
  elements: Domain,
  customer: Customer,
});
export type NewToken = z.infer<typeof NewToken>;

export const Token = z
  .object({
    id: z.string(),
    name: z.string(),
    role: z.enum(ROLES),
    elements: Domain,
    customer: Customer,
    "created-at": Timestamp,
    "expires-at": Timestamp.nullable(),
  })
  .meta({ id: "Token" });
export type Token = z.infer<typeof Token>;

export const CreatedToken = z.object({ ...Token.shape, ...shownOnce });
