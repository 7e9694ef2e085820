// Searching the head records of intents.
import { raw, type Statement } from "./database.ts";
import { syncOf } from "./status.ts";

export interface SummaryRow {
  key: string;
  kind: string;
  revision: number;
  modifiedAt: number;
  customer: string | null;
  /** Its key, name and description, a line each. */
  label: string;
  type: string | null;
  status: string;
  sync: string;
}

export interface Search {
  kind?: string;
  text?: string;
  element?: string;
  /** The claim space in which the element's segments are noted. */
  segmentSpace?: string;
  customer?: string;
  status?: string;
  sync?: string;
  key?: string;
}

/** In order of kind and key, from the first head above `above`. */
export function selectSummaries(
  tenant: string,
  search: Search,
  above: readonly [kind: string, key: string],
  limit: number,
): Statement<SummaryRow> {
  const params: unknown[] = [];
  const bind = (value: unknown): string => `?${params.push(value)}`;
  const where = [`h.tenant = ${bind(tenant)}`, "h.kind IS NOT NULL"];
  const { kind, text, element, segmentSpace, customer, status, sync, key } = search;
  // A unary plus keeps the planner off the index of all heads when a narrower one applies.
  const plus = key !== undefined || element !== undefined || customer !== undefined ? "+" : "";
  if (plus) where.pop();
  if (kind) where.push(`${plus}h.kind = ${bind(kind)}`, `${plus}h.key > ${bind(above[1])}`);
  else where.push(`(${plus}h.kind, h.key) > (${bind(above[0])}, ${bind(above[1])})`);
  if (key !== undefined) where.push(`h.key = ${bind(key)}`);
  if (customer !== undefined) where.push(`h.customer = ${bind(customer)}`);
  if (element !== undefined) {
    where.push(`h.key IN (SELECT intent FROM records INDEXED BY records_elements WHERE tenant = ?1 AND element = ${bind(element)}
      UNION SELECT replace(position, '/', ' ') FROM claims WHERE tenant = ?1 AND space = ${bind(segmentSpace)})`);
  }
  if (text) where.push(`instr(lower(h.label || char(10) || coalesce(h.customer, '')), lower(${bind(text)}))`);
  if (status) where.push(`coalesce(h.status, 'op-unknown') = ${bind(status)}`);
  if (sync) where.push(`${syncOf("h")} = ${bind(sync)}`);
  return raw(
    `SELECT h.key, h.kind, h.revision, h.modifiedAt, h.customer, h.label, h.body->>'$."vpn-type"' AS type,
       coalesce(h.status, 'op-unknown') AS status, ${syncOf("h")} AS sync
     FROM records h WHERE ${where.join(" AND ")} ORDER BY ${plus}h.kind, h.key LIMIT ${bind(limit)}`,
    ...params,
  );
}
