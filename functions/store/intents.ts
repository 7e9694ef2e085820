// Searching intents, and the PEs that they name.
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

/** SQLite's lower() knows only ASCII. Each other letter takes two of a statement's 100 parameters. */
const foldedLetters = (text: string): string[] =>
  [...new Set(text)].filter((letter) => letter > "~" && /^\p{Lu}$/u.test(letter.toUpperCase())).slice(0, 40);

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
  if (text) {
    const wanted = text.toLowerCase();
    const folded = foldedLetters(wanted).reduce(
      (sql, letter) => `replace(${sql}, ${bind(letter.toUpperCase())}, ${bind(letter)})`,
      "lower(h.label || char(10) || coalesce(h.customer, ''))",
    );
    where.push(`instr(${folded}, ${bind(wanted)})`);
  }
  if (status) where.push(`coalesce(h.status, 'op-unknown') = ${bind(status)}`);
  if (sync) where.push(`${syncOf("h")} = ${bind(sync)}`);
  return raw(
    `SELECT h.key, h.kind, h.revision, h.modifiedAt, h.customer, h.label, h.body->>'$."vpn-type"' AS type,
       coalesce(h.status, 'op-unknown') AS status, ${syncOf("h")} AS sync
     FROM records h WHERE ${where.join(" AND ")} ORDER BY ${plus}h.kind, h.key LIMIT ${bind(limit)}`,
    ...params,
  );
}

/** Finds a row if a record or a segment names the PE, or a record did until after the event `since`. */
export const selectKnownElement = (tenant: string, element: string, segmentSpace: string, since: number): Statement =>
  raw(
    `SELECT 1 WHERE EXISTS (SELECT 1 FROM records WHERE tenant = ?1 AND element = ?2)
       OR EXISTS (SELECT 1 FROM claims WHERE tenant = ?1 AND space = ?3)
       OR (SELECT 1 FROM revisions WHERE tenant = ?1 AND until > ?4 AND element = ?2 ORDER BY until DESC LIMIT 1)`,
    tenant,
    element,
    segmentSpace,
    since,
  );
