import { listOf } from "../../../schema/contracts/common.ts";
import {
  CancelQuery,
  Order,
  OrderQuery,
  Service,
  ServiceListQuery,
  ServiceQuery,
} from "../../../schema/contracts/services.ts";
import { waitFor } from "../../http/wait.ts";
import { newId } from "../../ids.ts";
import { Refusal } from "../../refusal.ts";
import { writeCondition } from "../../restconf/conditions.ts";
import { cancelService } from "../../services/cancel.ts";
import { badMember } from "../../services/faults.ts";
import { placeOrder } from "../../services/order.ts";
import { termsOf } from "../../services/partner-terms.ts";
import { type Found, findService, listServices } from "../../services/read.ts";
import { type Call, route } from "../route.ts";

type ServiceCall = Pick<Call<"read", OrderQuery, unknown>, "session" | "request" | "query">;

/** ?wait=: reads the service again after each event that follows `sequence`, until it is no longer pending. */
function whenSettled({ session, request, query }: ServiceCall, first: Found, sequence: number): Promise<Found> {
  const { id, kind, warnings } = first.service;
  let last = first;
  return waitFor(session, request, query["dry-run"] ? 0 : (query.wait ?? 0), async (current, seen) => {
    if (seen === undefined) return { answer: first, isFinal: first.service.sync !== "pending", sequence };
    const now = current.tenant.sequence;
    try {
      const found = await findService(current, id, { kind });
      last = { ...found, service: { ...found.service, warnings } };
      return { answer: last, isFinal: found.service.sync !== "pending", sequence: now };
    } catch (error) {
      // It has been deleted meanwhile, or has gone to another customer. The order itself did not fail.
      if (error instanceof Refusal && error.status === 404) return { answer: last, isFinal: true, sequence: now };
      throw error;
    }
  });
}

const reply = ({ service, configured }: Found, status = 200, headers: Record<string, string> = {}): Response =>
  Response.json(service, { status, headers: { ...(configured > 0 && { ETag: `"${configured}"` }), ...headers } });

async function order(call: ServiceCall, id: string, body: Order): Promise<Response> {
  const { session, request, query } = call;
  const [dryRun, before] = [query["dry-run"], session.tenant.sequence];
  const ordered = await placeOrder(session, id, body, {
    ...termsOf(session, body),
    kind: query.kind,
    dryRun,
    condition: writeCondition(request),
  });
  const found = await whenSettled(call, ordered, ordered.sequence ?? before);
  if (!ordered.isNew || dryRun) return reply(found);
  return reply(found, 201, { Location: `/v1/services/${encodeURIComponent(id)}` });
}

const ORDERS: Order[] = [
  {
    type: "e-line",
    customer: "Example",
    sites: [
      { id: "west", element: "192.0.2.1", port: "xe-0/0/1", vlan: 300, bandwidth: "500M" },
      { id: "east", element: "192.0.2.2", port: "xe-0/0/1", bandwidth: "500M" },
    ],
  },
  {
    type: "ip-vpn",
    customer: "Example",
    sites: [
      { id: "office", element: "192.0.2.1", port: "xe-0/0/3", role: "hub", bgp: { "peer-as": 64512 } },
      { id: "shop", element: "192.0.2.2", port: "xe-0/0/3", role: "spoke", routes: ["198.51.100.0/24"] },
    ],
  },
];

const examples = Object.fromEntries(ORDERS.map((one) => [one.type, one]));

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
    id: "createService",
    method: "POST",
    path: "/v1/services",
    access: "write",
    admits: ["partner"],
    summary: "Order a service under an id that is made up",
    query: OrderQuery,
    body: Order,
    examples,
    statuses: [201, 200],
    response: Service,
    handle(call) {
      if (call.body.id !== undefined)
        throw badMember("/id", "POST makes up the id. To choose it, PUT /v1/services/{id}.");
      return order(call, newId("svc"), call.body);
    },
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
    async handle(call) {
      const { session, params, query } = call;
      const { sequence } = session.tenant;
      return reply(await whenSettled(call, await findService(session, params.id, query), sequence));
    },
  }),
  route({
    id: "putService",
    method: "PUT",
    path: "/v1/services/{id}",
    access: "write",
    admits: ["partner"],
    summary: "Order a service, or change what the short form can say of it. Takes If-Match.",
    query: OrderQuery,
    body: Order,
    examples,
    statuses: [201, 200],
    response: Service,
    handle: (call) => order(call, call.params.id, call.body),
  }),
  route({
    id: "deleteService",
    method: "DELETE",
    path: "/v1/services/{id}",
    access: "write",
    admits: ["partner"],
    summary: "Delete a service. Takes If-Match.",
    query: CancelQuery,
    handle: ({ session, request, params, query }) =>
      cancelService(session, params.id, {
        ...termsOf(session),
        kind: query.kind,
        dryRun: query["dry-run"],
        condition: writeCondition(request),
      }),
  }),
];
