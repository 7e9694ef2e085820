// Tenants and their tokens.
import { and, asc, eq, gt, lte, ne, type SQL, sql } from "drizzle-orm";
import { tenants, tokens } from "../../schema/tables/tenancy.ts";
import { built, forbid, orm, raw, type Statement } from "./database.ts";

export type TenantRow = typeof tenants.$inferSelect;
export type TokenRow = typeof tokens.$inferSelect;

export type BearerRow = TenantRow & {
  tokenId: string;
  tokenName: string;
  role: TokenRow["role"];
  tokenExpiresAt: number | null;
};

const BEARER = "t.*, k.id AS tokenId, k.name AS tokenName, k.role, k.expiresAt AS tokenExpiresAt";
const TOKENS = "tokens k CROSS JOIN tenants t ON t.id = k.tenant";

export const selectBearer = (hash: string): Statement<BearerRow> =>
  raw(`SELECT ${BEARER} FROM ${TOKENS} WHERE k.hash = ?1`, hash);

export const selectBearers = (hashes: string[]): Statement<BearerRow & { hash: string }> =>
  raw(
    `SELECT ${BEARER}, k.hash FROM json_each(?1) j CROSS JOIN ${TOKENS} WHERE k.hash = j.value`,
    JSON.stringify(hashes),
  );

export const selectTenant = (id: string): Statement<TenantRow> => raw("SELECT * FROM tenants WHERE id = ?1", id);

export const listTenants = (above: string, limit: number): Statement<TenantRow> =>
  built(
    orm
      .select()
      .from(tenants)
      .where(and(gt(tenants.id, above), ne(tenants.state, "deleting")))
      .orderBy(asc(tenants.id))
      .limit(limit),
  );

export const insertTenant = (tenant: typeof tenants.$inferInsert): Statement<TenantRow> =>
  built(orm.insert(tenants).values(tenant).returning());

/** A JSON merge patch of the tenant's own quotas, made inside the statement so that two changes at once both hold. */
export const patchedQuotas = (patch: object): SQL => sql`json_patch(quotas, ${JSON.stringify(patch)})`;

export const updateTenant = (
  id: string,
  changes: Partial<Omit<TenantRow, "quotas">> & { quotas?: SQL },
): Statement<TenantRow> =>
  built(
    orm
      .update(tenants)
      .set(changes)
      .where(and(eq(tenants.id, id), ne(tenants.state, "deleting")))
      .returning(),
  );

export const selectOccupied = (id: string): Statement =>
  raw("SELECT 1 FROM tenants WHERE id = ?1 AND intents + reservations > 0", id);

export const selectDue = (column: "expiresAt" | "pruneAt", now: number, limit: number): Statement<TenantRow> =>
  built(orm.select().from(tenants).where(lte(tenants[column], now)).orderBy(asc(tenants[column])).limit(limit));

export const limitSandboxes = (quota: number): Statement =>
  forbid("full", raw("SELECT 1 FROM tenants WHERE expiresAt > 0 LIMIT 1 OFFSET ?1", quota));

/** Stops the batch if the tenant has more rows in the table than its quota allows. One that has just been deleted may have none. */
export const limitRows = (table: "tokens" | "webhooks" | "pools", tenant: string, quota: number): Statement =>
  forbid(
    "full",
    raw(
      `SELECT 1 FROM ${table} WHERE tenant = ?1 LIMIT 1 OFFSET iif(EXISTS (SELECT 1 FROM tenants WHERE id = ?1), ?2, 0)`,
      tenant,
      quota,
    ),
  );

const TENANT_TABLES = [
  "tokens",
  "webhooks",
  "attempts",
  "idempotency",
  "events",
  "revisions",
  "refs",
  "claims",
  "run_ends",
  "reservations",
  "pools",
  "records",
];

/** Deletes up to `limit` rows from each table, and the tenant once none is left. The last statement returns it then. */
export const purgeTenant = (id: string, limit: number): Statement[] => [
  ...TENANT_TABLES.map((table) =>
    raw(`DELETE FROM ${table} WHERE rowid IN (SELECT rowid FROM ${table} WHERE tenant = ?1 LIMIT ?2)`, id, limit),
  ),
  raw(
    `DELETE FROM tenants WHERE id = ?1 ${TENANT_TABLES.map((table) => `AND NOT EXISTS (SELECT 1 FROM ${table} WHERE tenant = ?1)`).join(" ")} RETURNING id`,
    id,
  ),
];

const token = (tenant: string, id: string) => and(eq(tokens.tenant, tenant), eq(tokens.id, id));

export const listTokens = (tenant: string, above: string, limit: number): Statement<TokenRow> =>
  built(
    orm
      .select()
      .from(tokens)
      .where(and(eq(tokens.tenant, tenant), gt(tokens.id, above)))
      .orderBy(asc(tokens.id))
      .limit(limit),
  );

export const insertToken = (row: TokenRow): Statement => orm.insert(tokens).values(row).toSQL();

export const updateToken = (tenant: string, id: string, expiresAt: number | null): Statement<TokenRow> =>
  built(orm.update(tokens).set({ expiresAt }).where(token(tenant, id)).returning());

export const deleteToken = (tenant: string, id: string): Statement<TokenRow> =>
  built(orm.delete(tokens).where(token(tenant, id)).returning());
