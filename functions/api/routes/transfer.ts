import * as z from "zod";
import { Flag, integer, listOf, PageQuery, Warning } from "../../../schema/contracts/common.ts";
import { ImportPage, TransferItem } from "../../../schema/contracts/transfer.ts";
import { exportPage } from "../../tenancy/export.ts";
import { importPage } from "../../tenancy/import.ts";
import { IMPORT_LIMITS } from "../../tenancy/page-size.ts";
import { route } from "../route.ts";

export const transferRoutes = [
  route({
    id: "exportTenant",
    method: "GET",
    path: "/v1/export",
    access: "manage",
    summary: "Read one page of the whole tenant, key material included",
    query: PageQuery.extend({
      limit: integer(1, 1000).default(1000),
      "include-secrets": Flag.optional().describe("False leaves out key material and webhooks"),
    }),
    response: listOf(TransferItem),
    handle: ({ session, query }) => exportPage(session, query.limit, query.cursor, query["include-secrets"]),
  }),
  route({
    id: "importTenant",
    method: "POST",
    path: "/v1/import",
    access: "manage",
    summary: "Take one page of an export, with its assigned values",
    body: ImportPage,
    bodyLimits: IMPORT_LIMITS,
    response: z.object({ imported: z.int(), warnings: z.array(Warning).optional() }),
    async handle({ session, body: { items } }) {
      const warnings = await importPage(session, items);
      return { imported: items.length, ...(warnings.length > 0 && { warnings }) };
    },
  }),
];
