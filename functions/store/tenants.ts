// Tenants and their tokens.
import type * as schema from "../../schema/tables/tenancy.ts";
import { forbid } from "./database.ts";
import { overValues } from "./lists.ts";
import { insertInto, join, type Part, type Source, type Sql, type Statement, set, sql, statement } from "./sql.ts";
import {
  attempts,
  claims,
  events,
  heldBack,
  idempotency,
  inventory,
  pastRefs,
  peNames,
  pools,
  portLoads,
  ports,
  records,
  refs,
  reservations,
  revisions,
  runEnds,
  teardownParts,
  teardowns,
  tenants,
  tokens,
  webhooks,
} from "./tables.ts";

export type TenantRow = typeof schema.tenants.$inferSelect;
export type TokenRow = typeof schema.tokens.$inferSelect;

export type BearerRow = TenantRow & {
  tokenId: string;
  tokenName: string;
  role: TokenRow["role"];
  tokenExpiresAt: number | null;
  tokenElements: string | null;
  tokenCustomer: string | null;
};

const BEARER = sql`${tenants}.*, ${tokens.id} AS tokenId, ${tokens.name} AS tokenName, ${tokens.role}, ${tokens.expiresAt} AS tokenExpiresAt,
  ${tokens.elements} AS tokenElements, ${tokens.customer} AS tokenCustomer`;
const TOKENS = sql`${tokens} CROSS JOIN ${tenants} ON ${tenants.id} = ${tokens.tenant}`;

export const selectBearer = (hash: string): Statement<BearerRow> =>
  statement`SELECT ${BEARER} FROM ${TOKENS} WHERE ${tokens.hash} = ${hash}`;

export const selectBearers = (hashes: string[]): Statement<BearerRow & { hash: string }>[] =>
  overValues(
    hashes,
    (hash) => statement<BearerRow & { hash: string }>`
      SELECT ${BEARER}, ${tokens.hash} FROM ${hash} CROSS JOIN ${TOKENS} WHERE ${tokens.hash} = ${hash.value}`,
  );

export const selectTenant = (id: string): Statement<TenantRow> =>
  statement`SELECT * FROM ${tenants} WHERE ${tenants.id} = ${id}`;

const IS_KEPT = sql`${tenants.state} <> 'deleting'`;

export const listTenants = (above: string, limit: number): Statement<TenantRow> =>
  statement`SELECT * FROM ${tenants} WHERE ${tenants.id} > ${above} AND ${IS_KEPT} ORDER BY ${tenants.id} LIMIT ${limit}`;

export const insertTenant = (tenant: typeof schema.tenants.$inferInsert): Statement<TenantRow> =>
  statement`${insertInto(tenants, tenant)} RETURNING *`;

/** A JSON merge patch of the tenant's own quotas, made inside the statement so that two changes at once both hold. */
export const patchedQuotas = (patch: object): Sql => sql`json_patch(${tenants.quotas}, ${JSON.stringify(patch)})`;

export const updateTenant = (
  id: string,
  changes: { [Column in keyof TenantRow]?: TenantRow[Column] | Sql },
): Statement<TenantRow> =>
  statement`UPDATE ${tenants} ${set(tenants, changes)} WHERE ${tenants.id} = ${id} AND ${IS_KEPT} RETURNING *`;

export const selectOccupied = (id: string): Statement =>
  statement`SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${id} AND ${tenants.intents} + ${tenants.reservations} > 0`;

export const selectDue = (column: "expiresAt" | "pruneAt", now: number, limit: number): Statement<TenantRow> =>
  statement`SELECT * FROM ${tenants} WHERE ${tenants[column]} <= ${now} ORDER BY ${tenants[column]} LIMIT ${limit}`;

export const limitSandboxes = (quota: number): Statement =>
  forbid("full", statement`SELECT 1 FROM ${tenants} WHERE ${tenants.expiresAt} > 0 LIMIT 1 OFFSET ${quota}`);

const rowsOf = (table: Source<"tenant">, tenant: Part): Sql => sql`FROM ${table} WHERE ${table.tenant} = ${tenant}`;

/** Partners' endpoints are counted apart. */
const COUNTED = { tokens: sql``, pools: sql``, webhooks: sql`AND ${webhooks.partner} IS NULL` };

/** Stops the batch if the tenant has more rows in the table than its quota allows. One that has just been deleted may have none. */
export const limitRows = (name: "tokens" | "webhooks" | "pools", tenant: string, quota: number): Statement =>
  forbid(
    "full",
    statement`SELECT 1 ${rowsOf({ tokens, webhooks, pools }[name], tenant)} ${COUNTED[name]}
      LIMIT 1 OFFSET iif(EXISTS (SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant}), ${quota}, 0)`,
  );

const TENANT_TABLES: Source<"tenant">[] = [
  tokens,
  webhooks,
  attempts,
  idempotency,
  events,
  revisions,
  pastRefs,
  refs,
  claims,
  runEnds,
  teardowns,
  teardownParts,
  heldBack,
  reservations,
  pools,
  inventory,
  peNames,
  ports,
  portLoads,
  records,
];

/** Deletes up to `limit` rows from each table, and the tenant once none is left. Only then is there a row in the result. */
export const purgeTenant = (id: string, limit: number): Statement[] => [
  ...TENANT_TABLES.map(
    (table) => statement`DELETE FROM ${table} WHERE rowid IN (SELECT rowid ${rowsOf(table, id)} LIMIT ${limit})`,
  ),
  statement`DELETE FROM ${tenants} WHERE ${tenants.id} = ${id} AND ${join(
    TENANT_TABLES.map((table) => sql`NOT EXISTS (SELECT 1 ${rowsOf(table, id)})`),
    " AND ",
  )} RETURNING ${tenants.id}`,
];

const isToken = (tenant: string, id: string): Sql => sql`${tokens.tenant} = ${tenant} AND ${tokens.id} = ${id}`;

export const selectBearerById = (tenant: string, id: string): Statement<BearerRow> =>
  statement`SELECT ${BEARER} FROM ${TOKENS} WHERE ${isToken(tenant, id)}`;

export const listTokens = (tenant: string, above: string, limit: number): Statement<TokenRow> =>
  statement`SELECT * ${rowsOf(tokens, tenant)} AND ${tokens.id} > ${above} ORDER BY ${tokens.id} LIMIT ${limit}`;

export const insertToken = (row: TokenRow): Statement => statement`${insertInto(tokens, row)}`;

export const updateToken = (tenant: string, id: string, expiresAt: number | null): Statement<TokenRow> =>
  statement`UPDATE ${tokens} ${set(tokens, { expiresAt })} WHERE ${isToken(tenant, id)} RETURNING *`;

export const deleteToken = (tenant: string, id: string): Statement<TokenRow> =>
  statement`DELETE FROM ${tokens} WHERE ${isToken(tenant, id)} RETURNING *`;

/** Finds a row if one of the tenant's tokens is confined to a domain. */
export const selectDomainToken = (tenant: string): Statement =>
  statement`SELECT 1 FROM ${tokens} WHERE ${tokens.tenant} = ${tenant} AND ${tokens.elements} IS NOT NULL LIMIT 1`;
