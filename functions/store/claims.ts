// Claims, and the runs that they form. Nothing here knows what kind of value a space holds.
import type * as schema from "../../schema/tables/allocation.ts";
import { listOf, numbered, overRows, overValues } from "./lists.ts";
import {
  columns,
  insertInto,
  join,
  jsonRows,
  readAs,
  type Source,
  type Sql,
  type Statement,
  sql,
  statement,
  verbatim,
} from "./sql.ts";
import { claim, claims, records, reservations, runEnds } from "./tables.ts";

export type ClaimRow = Omit<typeof schema.claims.$inferSelect, "tenant">;

/**
 * - exclusive: no other owner may hold the value.
 * - shared: others may, which is worth a warning.
 * - agreed: all claims of the space must be on one value.
 * - note: it conflicts with nothing, and only keeps the allocator away or can be looked up.
 */
export type Mode = "exclusive" | "shared" | "agreed" | "note";

export interface Claim extends ClaimRow {
  mode: Mode;
  /** Not stored: where the same thing is claimed under each of its names. The first stands for them all. */
  sameAs?: Spot[];
  /** Not stored: its rule looks at the other holders by itself. */
  isQuiet?: boolean;
  /** Not stored: the value is its owner's already, whoever else has come to use it. */
  isKept?: boolean;
}

/** Claims in these spaces can clash without any write being at fault: after an upgrade, or once two names are one PE's. */
export const SPACES_THAT_MAY_CLASH = [
  "vlan",
  "qinq",
  "untagged",
  "circuit-vlan",
  "circuit-customer",
  "member",
  "pseudowire",
  "vrf-rd",
];

/** A note whose source is an open removal holds a value back. Its `at` is the path of the intent that had the value. */
export const TEARDOWN_PREFIX = "tdn";

export const isHeldBack = ({ source }: Pick<ClaimRow, "source">): boolean => source.startsWith(`${TEARDOWN_PREFIX}_`);

export const IS_HELD_BACK = sql`${claims.source} GLOB ${verbatim(`'${TEARDOWN_PREFIX}_*'`)}`;

export type Spot = Pick<ClaimRow, "space" | "position">;

/** A point in the order of a space's claims. */
export type Bound = readonly [position: string, owner: string];

/** Positions of one space, both ends included. */
export interface PositionRange {
  space: string;
  from: string;
  to: string;
}

/** Sorts above every position and owner, which are ASCII. */
export const TOP = "\x7f";

/** The claims of a space from one bound up to another. */
export interface ClaimRange {
  space: string;
  from: Bound;
  to: Bound;
}

const isBefore = ({ position, owner }: ClaimRow, limit: Bound): boolean =>
  position === limit[0] ? owner < limit[1] : position < limit[0];

/** For a claim of the range's space. */
export const isClaimInRange = (claim: ClaimRow, { from, to }: ClaimRange): boolean =>
  !isBefore(claim, from) && isBefore(claim, to);

/** Asks whether a range has more claims than `allowed`. */
export interface Probe extends ClaimRange {
  allowed: number;
  /** A path within the intent whose held-back values do not count, or "*" if nobody's do. */
  heldFor?: string;
}

/** A question that found more claims than it allowed, with the first of them. */
export interface Found<Question> {
  question: Question;
  claims: ClaimRow[];
}

const CLAIM_COLUMNS = ["space", "position", "owner", "source", "at", "value", "pool"] as const;

const CLAIM_AS_JSON = sql`json_object(${join(CLAIM_COLUMNS.map((name) => sql`${verbatim(`'${name}'`)}, ${claims[name]}`))})`;

/** `terms` gives a question's columns, and `conditions` the claims that it is about: those that meet any one of them. */
function selectExcess<Question extends { space: string; allowed: number }, Term extends string>(
  tenant: string,
  questions: Question[],
  terms: Record<Term, (question: Question) => string>,
  conditions: (asked: Source<Term>) => Sql[],
  atLeast = 1,
): Statement<Found<Question>>[] {
  const limit = questions.reduce((most, { allowed }) => Math.max(most, allowed + 1), atLeast);
  const names = Object.keys(terms) as Term[];
  const rows = questions.map((question, index) => {
    const row: Record<string, unknown> = { index, allowed: question.allowed, space: question.space };
    for (const name of names) row[name] = terms[name](question);
    return row;
  });
  const statements = overRows(rows, ["index", "allowed", "space", ...names], (asked) => {
    const first = (what: Sql): Sql =>
      sql`${join(
        conditions(asked).map(
          (condition) =>
            sql`SELECT ${what} FROM ${claims} WHERE ${claims.tenant} = ${tenant} AND ${claims.space} = ${asked.space} AND ${condition}`,
        ),
        " UNION ALL ",
      )} LIMIT ${limit}`;
    return statement<{ number: number; found: string }>`
      SELECT ${asked.index} AS number, (SELECT json_group_array(json(one)) FROM (${first(sql`${CLAIM_AS_JSON} AS one`)})) AS found
      FROM ${asked} WHERE ${asked.allowed} < (SELECT count(*) FROM (${first(sql`1`)}))`;
  });
  return readAs(statements, ({ number, found }) => [
    { question: questions[number] as Question, claims: JSON.parse(found) },
  ]);
}

export const selectProbed = <Question extends Probe>(
  tenant: string,
  probes: Question[],
  atLeast?: number,
): Statement<Found<Question>>[] =>
  selectExcess(
    tenant,
    probes,
    {
      fromPosition: ({ from }) => from[0],
      fromOwner: ({ from }) => from[1],
      toPosition: ({ to }) => to[0],
      toOwner: ({ to }) => to[1],
      heldFor: ({ heldFor = "" }) => heldFor,
    },
    (probe) => [
      sql`(${claims.position}, ${claims.owner}) >= (${probe.fromPosition}, ${probe.fromOwner})
        AND (${claims.position}, ${claims.owner}) < (${probe.toPosition}, ${probe.toOwner})
        AND NOT (${IS_HELD_BACK} AND (${probe.heldFor} = '*' OR instr(${probe.heldFor}, ${claims.at} || '/') = 1))`,
    ],
    atLeast,
  );

/** A claim, and how many of its rivals the commit removes. */
export interface RivalSearch extends Spot {
  claim: Claim;
  allowed: number;
}

/** Other owners' claims on the same value. Going round its own keeps a service of a thousand nodes from reading a thousand rows. */
export const selectOtherOwners = (tenant: string, searches: RivalSearch[]): Statement<Found<RivalSearch>>[] =>
  selectExcess(
    tenant,
    searches,
    { position: (search) => search.position, owner: (search) => search.claim.owner },
    (own) => [
      sql`${claims.position} = ${own.position} AND ${claims.owner} > '' AND ${claims.owner} < ${own.owner}`,
      sql`${claims.position} = ${own.position} AND ${claims.owner} > ${own.owner}`,
    ],
  );

/** Claims on other values of the same space. */
export const selectOtherValues = (tenant: string, searches: RivalSearch[]): Statement<Found<RivalSearch>>[] =>
  selectExcess(tenant, searches, { position: (search) => search.position }, (own) => [
    sql`${claims.position} < ${own.position}`,
    sql`${claims.position} > ${own.position}`,
  ]);

const isAt = (tenant: string, space: Sql, position: Sql): Sql =>
  sql`${claims.tenant} = ${tenant} AND ${claims.space} = ${space} AND ${claims.position} = ${position}`;

/** Finds the positions that would be vacant once their leaving claims are gone. */
export function selectVacated(
  tenant: string,
  positions: { space: string; position: string; leaving: number }[],
): Statement[] {
  const limit = positions.reduce((most, { leaving }) => Math.max(most, leaving), 0) + 1;
  return overRows(
    positions,
    ["space", "position", "leaving"],
    (asked) => statement`
      SELECT 1 FROM ${asked} WHERE ${asked.leaving} >=
        (SELECT count(*) FROM (SELECT 1 FROM ${claims} WHERE ${isAt(tenant, asked.space, asked.position)} LIMIT ${limit}))`,
  );
}

export const deleteClaims = (tenant: string, rows: ClaimRow[]): Statement[] =>
  overRows(
    rows,
    ["space", "position", "owner", "source"],
    (row) => statement`
      DELETE FROM ${claims} WHERE rowid IN (SELECT claim.rowid FROM ${row} CROSS JOIN ${claim} ON ${claim.tenant} = ${tenant}
        AND ${claim.space} = ${row.space} AND ${claim.position} = ${row.position}
        AND ${claim.owner} = ${row.owner} AND ${claim.source} = ${row.source})`,
  );

/** The order in which a `holds` column lists a claim's members. */
export const HELD_CLAIM = ["space", "position", "owner", "at", "value", "pool", "mode"] as const;

export const packClaim = (one: Claim): unknown[] => HELD_CLAIM.map((member) => one[member]);

/** The claims in the text of a `holds` column, as a table. */
export const heldClaims = (holds: Sql): Source<(typeof HELD_CLAIM)[number]> =>
  jsonRows(sql`${holds}, '$[0]'`, HELD_CLAIM, "held");

/**
 * Inserts, for each source of these claims, all that it holds. A record's row has just been written with that list, and
 * sending it a second time would double a large batch. A reservation has no such column, so its list is sent.
 */
export const insertClaims = (tenant: string, added: Claim[]): Statement[] =>
  overRows(
    [...Map.groupBy(added, ({ source }) => source)].map(([source, own]) => ({
      source,
      holds: source.startsWith("/") ? null : [own.map(packClaim)],
    })),
    ["source", "holds"],
    (row) => {
      const held = heldClaims(sql`coalesce(${row.holds}, (SELECT ${records.holds} FROM ${records}
        WHERE ${records.tenant} = ${tenant} AND ${records.key} = replace(${row.source}, '/', ' ')))`);
      const { space, position, owner, at, value, pool } = held;
      const values = { tenant, source: row.source, space, position, owner, at, value, pool };
      return statement`${insertInto(claims, values, "INSERT OR IGNORE")} FROM ${row} CROSS JOIN ${held}`;
    },
  );

/** Works out anew, after claims have changed, whether each position ends a run. */
export const markRunEnds = (
  tenant: string,
  positions: { space: string; position: string; successor: string }[],
): Statement[] =>
  overRows(positions, ["space", "position", "successor"], (row) => {
    const isClaimed = (position: Sql): Sql =>
      sql`EXISTS (SELECT 1 FROM ${claims} WHERE ${isAt(tenant, row.space, position)})`;
    const endsRun = sql`${isClaimed(row.position)} AND NOT ${isClaimed(row.successor)}`;
    return [
      statement`
        DELETE FROM ${runEnds} WHERE rowid IN (SELECT ${runEnds}.rowid FROM ${row} CROSS JOIN ${runEnds}
          ON ${runEnds.tenant} = ${tenant} AND ${runEnds.space} = ${row.space} AND ${runEnds.position} = ${row.position}
          WHERE NOT (${endsRun}))`,
      statement`${insertInto(runEnds, { tenant, space: row.space, position: row.position }, "INSERT OR IGNORE")}
        FROM ${row} WHERE ${endsRun}`,
    ];
  });

export interface RunsRow {
  /** Which of the ranges that were asked for it is about. */
  range: number;
  /** Where the first run starts. */
  first: string;
  /** JSON: each run's last position, with the start of the next run or null. */
  ends: string;
}

const lowestPosition = (tenant: string, space: Sql | string, condition: Sql): Sql =>
  sql`(SELECT min(${claims.position}) FROM ${claims}
    WHERE ${claims.tenant} = ${tenant} AND ${claims.space} = ${space} AND ${claims.position} ${condition})`;

/** The first `limit` runs in each range. A range with no claim in or above it gives no row. */
export const selectRuns = (tenant: string, ranges: PositionRange[], limit: number): Statement<RunsRow>[] =>
  overRows(
    numbered(ranges),
    ["space", "from", "to", "index"],
    (range) => statement<RunsRow>`
      SELECT * FROM (SELECT ${range.index} AS "range", ${lowestPosition(tenant, range.space, sql`>= ${range.from}`)} AS first,
        (SELECT json_group_array(json_array(run.last, ${lowestPosition(tenant, sql`run.space`, sql`> run.last`)}))
         FROM (SELECT ${runEnds.space}, ${runEnds.position} AS last FROM ${runEnds}
               WHERE ${runEnds.tenant} = ${tenant} AND ${runEnds.space} = ${range.space}
               AND ${runEnds.position} BETWEEN ${range.from} AND ${range.to} ORDER BY ${runEnds.position} LIMIT ${limit}) run) AS ends
      FROM ${range}) WHERE first IS NOT NULL`,
  );

/** One value for each position of a space above `above`, with one seek for each. */
export const selectDistinct = (
  tenant: string,
  space: string,
  above: string,
  limit: number,
): Statement<{ position: string; value: string }> => statement`
  WITH RECURSIVE found(position) AS (
    SELECT ${above} UNION ALL SELECT ${lowestPosition(tenant, space, sql`> found.position`)}
    FROM found WHERE found.position IS NOT NULL LIMIT ${limit + 1})
  SELECT found.position,
    (SELECT ${claims.value} FROM ${claims} WHERE ${isAt(tenant, sql`${space}`, sql`found.position`)} LIMIT 1) AS value
  FROM found WHERE found.position > ${above}`;

/** The first `limit` scopes under each of these spaces, as spaces, with one seek for each. */
export function selectScoped(tenant: string, spaces: { space: string }[], limit: number): Statement<{ space: string }> {
  const asked = listOf(spaces, ["space"]);
  return statement`
    WITH RECURSIVE found(space, stop, number) AS (
      SELECT ${asked.space} || '/', ${asked.space} || '0', 0 FROM ${asked}
      UNION ALL SELECT (SELECT min(${claims.space}) FROM ${claims}
        WHERE ${claims.tenant} = ${tenant} AND ${claims.space} > found.space AND ${claims.space} < found.stop), stop, number + 1
      FROM found WHERE found.space IS NOT NULL AND number < ${limit})
    SELECT found.space FROM found WHERE number > 0 AND found.space IS NOT NULL`;
}

/** The lowest and the highest value in each of these spaces. */
export const selectOutermost = (tenant: string, spaces: string[]): Statement<Pick<ClaimRow, "space" | "value">>[] =>
  overValues(spaces, (space) => {
    const end = (order: Sql): Sql => sql`
      SELECT * FROM (SELECT ${space.value} AS space, (SELECT ${claims.value} FROM ${claims}
        WHERE ${claims.tenant} = ${tenant} AND ${claims.space} = ${space.value} ORDER BY ${claims.position} ${order} LIMIT 1) AS value
      FROM ${space}) WHERE value IS NOT NULL`;
    return statement<Pick<ClaimRow, "space" | "value">>`${end(sql`ASC`)} UNION ${end(sql`DESC`)}`;
  });

export type HolderRow = ClaimRow & { holder: string | null; expiresAt: number | null };

/** The claims that follow the key `above`, within ranges of positions, and if asked within them under every scope. */
export function selectHolders(
  tenant: string,
  ranges: PositionRange[],
  inEveryScope: boolean,
  above: readonly [space: string, position: string, owner: string, source: string],
  limit: number,
): Statement<HolderRow> {
  const range = listOf(ranges, ["space", "from", "to"]);
  const [aboveSpace, abovePosition] = above;
  const key = columns(claims, ["space", "position", "owner", "source"]);
  // Each range gives its own first rows, so a page costs the same however many follow. The "+" leaves the seek to `start`.
  const firstRows = (start: Sql): Sql => sql`
    SELECT ${columns(claim, CLAIM_COLUMNS)} FROM ${range} CROSS JOIN ${claim} ON claim.rowid IN (SELECT rowid FROM ${claims}
      WHERE ${claims.tenant} = ${tenant} AND ${start} AND ${claims.position} <= ${range.to} AND (+${key}) > (${join([...above])})
      ORDER BY ${key} LIMIT ${limit})`;
  const inSpace = sql`${claims.space} = ${range.space} AND ${range.space} >= ${aboveSpace}
    AND ${claims.position} >= max(${range.from}, iif(${range.space} = ${aboveSpace}, ${abovePosition}, ''))`;
  const inScopes = sql`${inEveryScope} AND ${claims.space} >= max(${aboveSpace}, ${range.space} || '/')
    AND ${claims.space} < ${range.space} || '0' AND ${claims.position} >= ${range.from}`;
  return statement`
    SELECT found.*, ${reservations.holder}, ${reservations.expiresAt}
    FROM (${firstRows(inSpace)} UNION ALL ${firstRows(inScopes)}) found
    LEFT JOIN ${reservations} ON ${reservations.tenant} = ${tenant} AND ${reservations.id} = found.source
    ORDER BY found.space, found.position, found.owner, found.source LIMIT ${limit}`;
}
