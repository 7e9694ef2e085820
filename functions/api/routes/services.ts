import { listOf } from "../../../schema/contracts/common.ts";
import { Service, ServiceListQuery, ServiceQuery } from "../../../schema/contracts/services.ts";
import { findService, listServices } from "../../services/read.ts";
import { route } from "../route.ts";

export const serviceRoutes = [
  route({
    id: "listServices",
    method: "GET",
    path: "/v1/services",
    access: "read",
    admits: ["partner"],
    summary: "List services in the short form. A page can be short although more follow.",
    query: ServiceListQuery,
    response: listOf(Service),
    handle: ({ session, query }) => listServices(session, query),
  }),
  route({
    id: "getService",
    method: "GET",
    path: "/v1/services/{id}",
    access: "read",
    admits: ["partner"],
    summary: "Read any service in the short form",
    query: ServiceQuery,
    response: Service,
    handle: async ({ session, params, query }) => (await findService(session, params.id, query)).service,
  }),
];
