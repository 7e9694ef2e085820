import { listOf, PageQuery } from "../../../schema/contracts/common.ts";
import { PeBody, PeEntry, Port, PortQuery } from "../../../schema/contracts/inventory.ts";
import { decodeCursor, encodeCursor } from "../../cursor.ts";
import { listPorts } from "../../inventory/ports.ts";
import { readPePage, requirePe } from "../../inventory/read.ts";
import { putPe, removePe } from "../../inventory/write.ts";
import { recheckSoon } from "../../tenancy/recheck.ts";
import { route } from "../route.ts";

export const inventoryRoutes = [
  route({
    id: "listPes",
    method: "GET",
    path: "/v1/inventory",
    access: "read",
    summary: "List the PEs of the inventory",
    query: PageQuery,
    response: listOf(PeEntry),
    async handle({ session, query: { limit, cursor } }) {
      const { pes, isLast } = await readPePage(session.store, decodeCursor(cursor, "")[0], limit);
      return { items: pes.map(({ entry }) => entry), next: isLast ? null : encodeCursor(pes.at(-1)?.name ?? "") };
    },
  }),
  route({
    id: "getPe",
    method: "GET",
    path: "/v1/inventory/{name}",
    access: "read",
    summary: "Read a PE of the inventory, by any of its names",
    response: PeEntry,
    handle: ({ session, params }) => requirePe(session.store, params.name),
  }),
  route({
    id: "putPe",
    method: "PUT",
    path: "/v1/inventory/{name}",
    access: "manage",
    summary: "Add a PE to the inventory or replace it, with its other names and its ports",
    body: PeBody,
    statuses: [201, 200],
    response: PeEntry,
    async handle({ session, params, body }) {
      const { entry, isNew } = await putPe(session, params.name, body);
      recheckSoon(session);
      return Response.json(entry, { status: isNew ? 201 : 200 });
    },
  }),
  route({
    id: "deletePe",
    method: "DELETE",
    path: "/v1/inventory/{name}",
    access: "manage",
    summary: "Take a PE out of the inventory. The intents on it stay.",
    async handle({ session, params }) {
      await removePe(session, params.name);
      recheckSoon(session);
    },
  }),
  route({
    id: "listPorts",
    method: "GET",
    path: "/v1/ports",
    access: "read",
    admits: ["partner"],
    summary: "List the ports of the inventory, with their services, free VLANs and free bandwidth",
    query: PortQuery,
    response: listOf(Port),
    handle: ({ session, query }) => listPorts(session, query),
  }),
];
