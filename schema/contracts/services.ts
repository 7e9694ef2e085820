// The short form of a service: a view on an L2NM or L3NM intent.
import * as z from "zod";
import { DataPath, Flag, Health, integer, line, OperStatus, POINTED, paging, Sync, Wait, Warning } from "./common.ts";
import { Speed } from "./inventory.ts";

export const MAX_SITES = 1000;

export const ServiceType = z.enum(["e-line", "e-lan", "e-tree", "ip-vpn"]);
export type ServiceType = z.infer<typeof ServiceType>;

export const ServiceKind = z.enum(["l2vpn", "l3vpn"]);
export type ServiceKind = z.infer<typeof ServiceKind>;

const Transport = z.enum(["mpls", "vxlan"]);
const Role = z.enum(["hub", "spoke"]);
const VlanId = integer(1, 4094);

export const Site = z
  .object({
    id: z.string(),
    element: z.string().optional(),
    port: z.string().optional(),
    segment: z.string().optional(),
    circuit: DataPath.optional().describe("The attachment circuit that the site rides on"),
    vlan: z.union([z.int(), z.array(z.int()).length(2), z.literal("untagged")]).optional(),
    bandwidth: z.number().optional().describe("In bits a second, in each direction"),
    role: Role.optional(),
    address: z.string().optional().describe("The PE's, with its length"),
    "customer-address": z.string().optional(),
    bgp: z.object({ "peer-as": z.int() }).optional(),
    routes: z.array(z.string()).optional(),
    rd: z.string().nullable().describe("On a segment, that of the first PE"),
    members: z
      .array(z.object({ element: z.string().optional(), port: z.string().optional(), rd: z.string().nullable() }))
      .optional()
      .describe("The PEs of a site on a segment"),
    "import-targets": z.array(z.string()),
    "export-targets": z.array(z.string()),
    status: OperStatus,
  })
  .meta({ id: "Site" });
export type Site = z.infer<typeof Site>;

/** What the intent alone says. */
export const ShortForm = z.object({
  id: z.string(),
  kind: ServiceKind,
  path: DataPath,
  type: ServiceType,
  transport: Transport,
  customer: z.string().optional(),
  name: z.string().optional(),
  mtu: z.int().optional(),
  enabled: z.boolean(),
  "igmp-snooping": z.boolean().optional(),
  "mld-snooping": z.boolean().optional(),
  evi: z.int().optional(),
  vni: z.int().optional(),
  sites: z.array(Site),
  complete: z.boolean().describe("False if the intent holds more than the short form can say"),
});
export type ShortForm = z.infer<typeof ShortForm>;

export const Service = ShortForm.extend({
  sequence: z.int().nullable().describe("Of its last change. Null in a dry run that would change it."),
  status: OperStatus,
  sync: Sync,
  health: Health,
  warnings: z.array(Warning).optional().describe("In the answer to a write"),
}).meta({ id: "Service" });
export type Service = z.infer<typeof Service>;

/** So that an answer can be sent back as it is. */
const ignored = <Name extends string>(...names: Name[]) =>
  Object.fromEntries(names.map((name) => [name, z.unknown().optional().meta({ readOnly: true })])) as Record<
    Name,
    z.ZodOptional<z.ZodUnknown>
  >;

/** The limits on a value apply once it differs from the stored one, which an engineer may have written. */
const Text = z.string("Expected text");

export const OrderedSite = z
  .strictObject({
    id: Text.optional().describe("By default made from the element and port"),
    element: Text.optional(),
    port: Text.optional(),
    segment: Text.optional().describe("In place of element and port. It gives an access on each of its members."),
    vlan: z
      .union(
        [VlanId, z.array(VlanId).length(2), z.enum(["untagged", "auto"])],
        'Expected a VLAN from 1 to 4094, [outer, inner], "untagged" or "auto"',
      )
      .optional()
      .describe("By default the one that the site has, else the lowest that is free"),
    bandwidth: Speed.optional(),
    role: Role.optional(),
    address: Text.optional().describe('The PE\'s address with its length, or "auto"'),
    "customer-address": Text.optional().describe("By default the first other address of the link"),
    bgp: z.strictObject({ "peer-as": integer(0, 0xffffffff) }).optional(),
    routes: z.array(Text).max(10_000).optional().describe("The prefixes behind the site"),
    ...ignored("circuit", "rd", "members", "import-targets", "export-targets", "status"),
  })
  .meta({ id: "OrderedSite" });
export type OrderedSite = z.infer<typeof OrderedSite>;

export const Order = z
  .strictObject({
    id: Text.optional(),
    type: ServiceType,
    transport: Transport.optional().describe("By default mpls"),
    customer: Text.optional(),
    name: Text.optional(),
    mtu: integer(0, 0xffffffff).optional(),
    enabled: z.boolean().optional().describe("By default true"),
    "igmp-snooping": z.boolean().optional(),
    "mld-snooping": z.boolean().optional(),
    sites: z.array(OrderedSite),
    ...ignored("kind", "path", "evi", "vni", "complete", "sequence", "status", "sync", "health", "warnings"),
  })
  .meta({ id: "Order" });
export type Order = z.infer<typeof Order>;
POINTED.add(Order);

const kind = ServiceKind.optional().describe("Chooses, if an L2VPN and an L3VPN have the id");
const wait = Wait.describe("Holds the answer for so many seconds, or until `sync` is no longer pending");

export const ServiceQuery = z.strictObject({ kind, wait });
export const OrderQuery = z.strictObject({ kind, wait, "dry-run": Flag.optional() });
export type OrderQuery = z.infer<typeof OrderQuery>;
export const CancelQuery = z.strictObject({ kind, "dry-run": Flag.optional() });

export const ServiceListQuery = z.strictObject({
  ...paging,
  customer: line(1000).optional(),
  element: line(1000).optional(),
  type: ServiceType.optional(),
  health: Health.optional(),
  kind: ServiceKind.optional(),
});
export type ServiceListQuery = z.infer<typeof ServiceListQuery>;
