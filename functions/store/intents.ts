// Searching intents, and the PEs that they name.
import { INTENT_HEALTH } from "./health.ts";
import { isAmong } from "./lists.ts";
import { columns, join, type Sql, type Statement, sql, statement } from "./sql.ts";
import { INTENT_HAS_FAILED, INTENT_SYNC } from "./status.ts";
import { claims, head, records, revisions } from "./tables.ts";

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
  health: string;
}

/** Where one PE is looked for. */
export interface ElementSearch {
  spellings: string[];
  /** The claim spaces in which its segments are noted. */
  segmentSpaces: string[];
}

export interface Search {
  kind?: string;
  text?: string;
  element?: ElementSearch;
  customer?: string;
  /** A customer in any spelling. */
  customerKey?: string;
  status?: string;
  sync?: string;
  health?: string;
  /** A part has failed, whether or not others are pending. */
  hasFailed?: boolean;
  key?: string;
  /** Services alone, and of those the ones that may have this type in the short form. */
  services?: { type?: string };
}

/** A VXLAN EVPN with no topology is a line if it has two sites, which only its nodes can tell. */
function mayHaveType(type: string): Sql {
  const [vpnType, topology] = [sql`${head.body}->>'$."vpn-type"'`, sql`${head.body}->>'$."vpn-service-topology"'`];
  return sql`instr(CASE WHEN ${head.kind} = 'l3vpn' THEN 'ip-vpn' WHEN instr(${vpnType}, ':vpws') THEN 'e-line'
    WHEN instr(${topology}, ':hub-spoke') THEN 'e-tree'
    WHEN instr(${vpnType}, ':vxlan-evpn') AND ${topology} IS NULL THEN 'e-line e-lan' ELSE 'e-lan' END, ${type})`;
}

/** SQLite's lower() knows only ASCII. Each other letter takes two of a statement's 100 parameters. */
const foldedLetters = (text: string): string[] =>
  [...new Set(text)].filter((letter) => letter > "~" && /^\p{Lu}$/u.test(letter.toUpperCase())).slice(0, 40);

const folded = (text: Sql, wanted: string): Sql =>
  foldedLetters(wanted).reduce((inner, letter) => sql`replace(${inner}, ${letter.toUpperCase()}, ${letter})`, text);

const CUSTOMER_KEY = sql`lower(trim(${head.customer}))`;

/** The index knows the case of ASCII only, so it is searched as far as the first other letter. */
export function hasCustomerKey(key: string): Sql {
  const start = /^[ -~]*/.exec(key)?.[0] ?? "";
  if (start === key) return sql`${CUSTOMER_KEY} = ${key}`;
  return sql`${CUSTOMER_KEY} BETWEEN ${`${start}\x7f`} AND ${`${start}\u{10ffff}`} AND ${folded(CUSTOMER_KEY, key)} = ${key}`;
}

/** In order of kind and key, from the first head above `above`. */
export function selectSummaries(
  tenant: string,
  search: Search,
  above: readonly [kind: string, key: string],
  limit: number,
): Statement<SummaryRow> {
  const { kind, text, element, customer, customerKey, status, sync, health, hasFailed, key } = search;
  // A unary plus keeps the planner off the index of all heads when a narrower one applies.
  const isNarrow = key !== undefined || element !== undefined || (customer ?? customerKey) !== undefined;
  const plain = (column: Sql): Sql => (isNarrow ? sql`+${column}` : column);
  const statusOrUnknown = sql`coalesce(${head.status}, 'op-unknown')`;
  const where = [sql`${head.tenant} = ${tenant}`];
  if (!isNarrow) where.push(sql`${head.kind} IS NOT NULL`);
  if (kind) where.push(sql`${plain(head.kind)} = ${kind} AND ${plain(head.key)} > ${above[1]}`);
  else where.push(sql`(${plain(head.kind)}, ${head.key}) > (${above[0]}, ${above[1]})`);
  if (search.services) where.push(sql`${plain(head.kind)} BETWEEN 'l2vpn' AND 'l3vpn'`);
  if (search.services?.type) where.push(mayHaveType(search.services.type));
  if (key !== undefined) where.push(sql`${head.key} = ${key}`);
  if (customer !== undefined)
    where.push(sql`${CUSTOMER_KEY} = lower(trim(${customer})) AND ${head.customer} = ${customer}`);
  if (customerKey !== undefined) where.push(sql`${head.customer} IS NOT NULL AND ${hasCustomerKey(customerKey)}`);
  if (element !== undefined) {
    where.push(sql`${head.key} IN (
      SELECT ${records.intent} FROM ${records} INDEXED BY records_elements WHERE ${records.tenant} = ${tenant} AND ${isAmong(records.element, element.spellings)}
      UNION SELECT replace(${claims.position}, '/', ' ') FROM ${claims} WHERE ${claims.tenant} = ${tenant} AND ${isAmong(claims.space, element.segmentSpaces)})`);
  }
  if (text) {
    const wanted = text.toLowerCase();
    const names = sql`lower(${head.label} || char(10) || coalesce(${head.customer}, ''))`;
    where.push(sql`instr(${folded(names, wanted)}, ${wanted})`);
  }
  if (status) where.push(sql`${statusOrUnknown} = ${status}`);
  if (sync) where.push(sql`${INTENT_SYNC} = ${sync}`);
  if (hasFailed) where.push(INTENT_HAS_FAILED);
  if (health) where.push(sql`${INTENT_HEALTH} = ${health}`);
  return statement`
    SELECT ${columns(head, ["key", "kind", "revision", "modifiedAt", "customer", "label"])},
      ${head.body}->>'$."vpn-type"' AS type, ${statusOrUnknown} AS status, ${INTENT_SYNC} AS sync,
      ${INTENT_HEALTH} AS health
    FROM ${head} WHERE ${join(where, " AND ")} ORDER BY ${plain(head.kind)}, ${head.key} LIMIT ${limit}`;
}

/** Finds a row if a record or a segment names the PE, or a record did until after the event `since`. */
export const selectKnownElement = (
  tenant: string,
  { spellings, segmentSpaces }: ElementSearch,
  since: number,
): Statement =>
  statement`
    SELECT 1 WHERE EXISTS (SELECT 1 FROM ${records} WHERE ${records.tenant} = ${tenant} AND ${isAmong(records.element, spellings)})
      OR EXISTS (SELECT 1 FROM ${claims} WHERE ${claims.tenant} = ${tenant} AND ${isAmong(claims.space, segmentSpaces)})
      OR (SELECT 1 FROM ${revisions} WHERE ${revisions.tenant} = ${tenant} AND ${revisions.until} > ${since}
          AND ${isAmong(revisions.element, spellings)} ORDER BY ${revisions.until} DESC LIMIT 1)`;
