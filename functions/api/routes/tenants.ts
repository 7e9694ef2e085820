// The operator's routes, and a tenant's view of itself.
import * as z from "zod";
import { listOf, PageQuery, paging } from "../../../schema/contracts/common.ts";
import {
  CreatedTenant,
  CreatedToken,
  NewTenant,
  NewToken,
  OwnTenant,
  PartnerTenant,
  Tenant,
  TenantChange,
  TenantSettings,
} from "../../../schema/contracts/tenancy.ts";
import { sessionOf } from "../../auth/session.ts";
import { issueToken } from "../../auth/tokens.ts";
import { decodeCursor, toList } from "../../cursor.ts";
import { listTenants } from "../../store/tenants.ts";
import { checkConsistency } from "../../tenancy/consistency.ts";
import { resealPage } from "../../tenancy/reseal.ts";
import { createSandbox } from "../../tenancy/sandbox.ts";
import {
  changeTenant,
  chooseShard,
  createTenant,
  deleteTenant,
  requireTenant,
  showTenant,
} from "../../tenancy/tenants.ts";
import { route } from "../route.ts";

export const tenantRoutes = [
  route({
    id: "createTenant",
    method: "POST",
    path: "/v1/tenants",
    access: "admin",
    summary: "Create a tenant, with its default pools and an owner token",
    body: NewTenant,
    statuses: [201],
    response: CreatedTenant,
    async handle({ runtime, body }) {
      const { row, token } = await createTenant(chooseShard(runtime, body.shard), body);
      return { ...showTenant(runtime, row), token };
    },
  }),
  route({
    id: "listTenants",
    method: "GET",
    path: "/v1/tenants",
    access: "admin",
    summary: "List the tenants of every shard",
    query: PageQuery,
    response: listOf(Tenant),
    async handle({ runtime, query: { limit, cursor } }) {
      const [above] = decodeCursor(cursor, "");
      const rows = (await Promise.all(runtime.shards.map((db) => db.all(listTenants(above, limit + 1))))).flat();
      return toList(
        rows.sort((a, b) => (a.id < b.id ? -1 : 1)),
        limit,
        ({ id }) => [id],
        (row) => showTenant(runtime, row),
      );
    },
  }),
  route({
    id: "getTenant",
    method: "GET",
    path: "/v1/tenants/{id}",
    access: "admin",
    summary: "Read a tenant, with its quotas and usage",
    response: Tenant,
    handle: async ({ runtime, params }) => showTenant(runtime, (await requireTenant(runtime, params.id)).row),
  }),
  route({
    id: "changeTenant",
    method: "PATCH",
    path: "/v1/tenants/{id}",
    access: "admin",
    summary: "Rename, suspend or resume a tenant, or change its quotas",
    body: TenantChange,
    response: Tenant,
    async handle({ runtime, params, body }) {
      const { db, row } = await requireTenant(runtime, params.id);
      return showTenant(runtime, await changeTenant(sessionOf(runtime, db, row, "owner", "admin"), body));
    },
  }),
  route({
    id: "deleteTenant",
    method: "DELETE",
    path: "/v1/tenants/{id}",
    access: "admin",
    summary: "Delete a tenant with all that it holds",
    handle: async ({ runtime, params }) => deleteTenant((await requireTenant(runtime, params.id)).db, params.id),
  }),
  route({
    id: "createTenantToken",
    method: "POST",
    path: "/v1/tenants/{id}/tokens",
    access: "admin",
    summary: "Give a tenant a token, for when its owner has lost theirs",
    body: NewToken,
    statuses: [201],
    response: CreatedToken,
    async handle({ runtime, params, body }) {
      const { db, row } = await requireTenant(runtime, params.id);
      const session = sessionOf(runtime, db, row, "owner", "admin");
      // Only an owner's token can revoke others, so a full quota must not stand in the way of one.
      const tokens = body.role === "owner" ? Number.MAX_SAFE_INTEGER : session.quotas.tokens;
      return issueToken({ ...session, quotas: { ...session.quotas, tokens } }, body);
    },
  }),
  route({
    id: "checkTenant",
    method: "GET",
    path: "/v1/tenants/{id}/consistency",
    access: "admin",
    summary: "Check that a tenant's records, references, claims and events agree",
    query: z.object({ limit: paging.limit.unwrap().optional(), cursor: paging.cursor }),
    response: z.object({
      consistent: z.boolean(),
      breaches: z.array(z.object({ invariant: z.string(), detail: z.string() })),
      next: z.string().optional(),
    }),
    handle: ({ runtime, params, query }) => checkConsistency(runtime, params.id, query),
  }),
  route({
    id: "reseal",
    method: "POST",
    path: "/v1/reseal",
    access: "admin",
    summary: "Encrypt stored secrets anew under the first encryption key, a page at a time",
    query: z.strictObject({ cursor: paging.cursor }),
    response: z.object({ resealed: z.int(), next: z.string().nullable() }),
    handle: ({ runtime, query }) => resealPage(runtime, query.cursor),
  }),
  route({
    id: "createSandbox",
    method: "POST",
    path: "/v1/sandboxes",
    access: "public",
    summary: "In demo mode: create a tenant that holds a small network and lasts 24 hours",
    statuses: [201],
    response: CreatedTenant,
    async handle({ runtime, request }) {
      const { row, token } = await createSandbox(runtime, request);
      return { ...showTenant(runtime, row), token };
    },
  }),
  route({
    id: "getOwnTenant",
    method: "GET",
    path: "/v1/tenant",
    access: "read",
    admits: ["partner"],
    summary: "Read the token's own tenant and role",
    response: z.union([OwnTenant, PartnerTenant]),
    handle: async ({ runtime, session: { tenant, role, customer } }) =>
      customer === undefined
        ? { ...showTenant(runtime, tenant), role }
        : { name: tenant.name, role: "partner" as const, customer },
  }),
  route({
    id: "changeOwnTenant",
    method: "PATCH",
    path: "/v1/tenant",
    access: "manage",
    summary:
      "Rename the tenant, or set how it treats foreign data, which warnings refuse a write and when a removal is done",
    body: TenantSettings,
    response: OwnTenant,
    handle: async ({ runtime, session, body }) => ({
      ...showTenant(runtime, await changeTenant(session, body)),
      role: session.role,
    }),
  }),
];
