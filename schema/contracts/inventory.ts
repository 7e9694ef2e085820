// The inventory of PEs and their ports.
import * as z from "zod";
import { DataPath, integer, line, paging } from "./common.ts";

export const MAX_PORTS = 4096;

export const Name = line(255).regex(/\S/, "Expected more than white space");

export const Speed = z
  .union([z.number(), z.string().max(40)], 'Expected a speed such as "10G", or a number of bits a second')
  .describe('Bits a second, or text such as "10G", "500 Mbps" or "2.5Gbit/s"');

const PortEntry = z
  .strictObject({
    name: Name,
    speed: Speed.optional(),
    mtu: integer(1, 65_535).optional(),
    vlans: z
      .union([z.number(), z.string().max(20_000)], 'Expected VLANs such as "100-199,300", or one number')
      .optional()
      .describe('The VLANs that may be used, such as "100-199,300". By default all may.'),
    customers: z.array(Name).max(100).optional(),
    members: z.array(Name).max(256).optional().describe("The links of a LAG"),
  })
  .meta({ id: "PortEntry" });
export type PortEntry = z.infer<typeof PortEntry>;

export const PeEntry = z
  .strictObject({
    name: Name,
    "router-id": Name.optional(),
    aliases: z.array(Name).max(16).optional(),
    ports: z.array(PortEntry).max(MAX_PORTS).optional(),
  })
  .meta({ id: "PeEntry", description: "A PE of the inventory, as it was written" });
export type PeEntry = z.infer<typeof PeEntry>;

export const PeBody = PeEntry.partial({ name: true });
export type PeBody = z.infer<typeof PeBody>;

export const LISTED_SERVICES = 200;

const PortService = z.object({ kind: z.enum(["l2vpn", "l3vpn"]), "vpn-id": z.string(), path: DataPath });
export type PortService = z.infer<typeof PortService>;

export const Port = z
  .object({
    element: z.string().describe("Its PE's name in the inventory"),
    name: z.string(),
    speed: z.int().nullable().describe("In bits a second"),
    mtu: z.int().nullable(),
    lag: z.string().nullable().describe("The LAG that it is a member of"),
    vlans: z.string(),
    customers: z.array(z.string()),
    services: z.array(PortService).describe(`At most ${LISTED_SERVICES}`),
    "more-services": z.boolean().describe("Whether it has more, which /v1/intents/riders lists"),
    "free-vlans": z.string().describe('As "100-199,300". Empty if none is free.'),
    "free-bandwidth": z.int().nullable().describe("In bits a second. Null for a port without a speed."),
  })
  .meta({ id: "Port" });
export type Port = z.infer<typeof Port>;

export const PortQuery = z.strictObject({ ...paging, element: Name.optional().describe("Any of a PE's names") });
export type PortQuery = z.infer<typeof PortQuery>;
