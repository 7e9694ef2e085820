// Claims, and the runs that they form. Nothing here knows what kind of value a space holds.
import type { claims } from "../../schema/tables/allocation.ts";
import { chunks, raw, type Statement } from "./database.ts";

export type ClaimRow = Omit<typeof claims.$inferSelect, "tenant">;

/**
 * - exclusive: no other owner may hold the value.
 * - shared: others may, which is worth a warning.
 * - agreed: all claims of the space must be on one value.
 * - note: it conflicts with nothing, and only keeps the allocator away or can be looked up.
 */
export type Mode = "exclusive" | "shared" | "agreed" | "note";

export interface Claim extends ClaimRow {
  mode: Mode;
}

/** A point in the order of a space's claims. */
export type Bound = readonly [position: string, owner: string];

/** Positions of one space, both ends included. */
export type PositionRange = [space: string, from: string, to: string];

/** Sorts above every position and owner, which are ASCII. */
export const TOP = "\x7f";

/** Asks whether more than `allowed` claims lie from one bound up to another. */
export interface Probe {
  space: string;
  from: Bound;
  to: Bound;
  allowed: number;
}

export interface Found {
  /** The index of the question. */
  probe: number;
  /** JSON: the first claims that it found. */
  found: string;
}

/** Each question is its index, how many claims it allows, and what `rows` needs to find them. Only those that find more answer. */
function selectExcess(
  tenant: string,
  questions: [allowed: number, ...terms: string[]][],
  rows: (columns: string) => string,
  atLeast = 1,
): Statement<Found>[] {
  const limit = questions.reduce((most, [allowed]) => Math.max(most, allowed + 1), atLeast);
  return chunks(questions.map((question, index) => [index, ...question])).map((chunk) =>
    raw(
      `SELECT j.value->>0 AS probe, (SELECT json_group_array(json_object('space', space, 'position', position, 'owner', owner,
         'source', source, 'at', at, 'value', value, 'pool', pool)) FROM (${rows("*")} LIMIT ?3)) AS found
       FROM json_each(?2) j WHERE j.value->>1 < (SELECT count(*) FROM (${rows("1")} LIMIT ?3))`,
      tenant,
      chunk,
      limit,
    ),
  );
}

const inSpace = (columns: string, where: string): string =>
  `SELECT ${columns} FROM claims WHERE tenant = ?1 AND space = j.value->>2 AND ${where}`;

export const selectProbed = (tenant: string, probes: Probe[], atLeast?: number): Statement<Found>[] =>
  selectExcess(
    tenant,
    probes.map(({ space, from, to, allowed }) => [allowed, space, ...from, ...to]),
    (columns) =>
      inSpace(
        columns,
        "(position, owner) >= (j.value->>3, j.value->>4) AND (position, owner) < (j.value->>5, j.value->>6)",
      ),
    atLeast,
  );

/** A claim, and how many of its rivals are leaving. */
export type RivalSearch = [claim: ClaimRow, allowed: number];

/** Other owners' claims on the same value. Going round its own keeps a service of a thousand nodes from reading a thousand rows. */
export const selectOtherOwners = (tenant: string, rivalSearches: RivalSearch[]): Statement<Found>[] =>
  selectExcess(
    tenant,
    rivalSearches.map(([{ space, position, owner }, allowed]) => [allowed, space, position, owner]),
    (columns) =>
      ["owner > '' AND owner < j.value->>4", "owner > j.value->>4"]
        .map((side) => inSpace(columns, `position = j.value->>3 AND ${side}`))
        .join(" UNION ALL "),
  );

/** Claims on other values of the same space. */
export const selectOtherValues = (tenant: string, rivalSearches: RivalSearch[]): Statement<Found>[] =>
  selectExcess(
    tenant,
    rivalSearches.map(([{ space, position }, allowed]) => [allowed, space, position]),
    (columns) => ["<", ">"].map((side) => inSpace(columns, `position ${side} j.value->>3`)).join(" UNION ALL "),
  );

/** Finds the positions that would be vacant once their leaving claims are gone. */
export const selectVacated = (
  tenant: string,
  positions: [space: string, position: string, leaving: number][],
): Statement[] =>
  chunks(positions).map((chunk) =>
    raw(
      `SELECT 1 FROM json_each(?2) j WHERE j.value->>2 >= (SELECT count(*) FROM
         (SELECT 1 FROM claims WHERE tenant = ?1 AND space = j.value->>0 AND position = j.value->>1 LIMIT ?3))`,
      tenant,
      chunk,
      positions.reduce((most, [, , leaving]) => Math.max(most, leaving), 0) + 1,
    ),
  );

export const deleteClaims = (tenant: string, rows: ClaimRow[]): Statement[] =>
  chunks(rows.map(({ space, position, owner, source }) => [space, position, owner, source])).map((chunk) =>
    raw(
      `DELETE FROM claims WHERE rowid IN (SELECT c.rowid FROM json_each(?2) j CROSS JOIN claims c ON c.tenant = ?1
         AND c.space = j.value->>0 AND c.position = j.value->>1 AND c.owner = j.value->>2 AND c.source = j.value->>3)`,
      tenant,
      chunk,
    ),
  );

export const insertClaims = (tenant: string, rows: ClaimRow[]): Statement[] =>
  chunks(
    rows.map(({ space, position, owner, source, at, value, pool }) => [
      space,
      position,
      owner,
      source,
      at,
      value,
      pool,
    ]),
  ).map((chunk) =>
    raw(
      `INSERT INTO claims (tenant, space, position, owner, source, at, value, pool)
       SELECT ?1, value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6 FROM json_each(?2)`,
      tenant,
      chunk,
    ),
  );

/** The claims that these records, just written, list in their holds. Sending them a second time would double a large batch. */
export const insertHeldClaims = (tenant: string, keys: string[]): Statement[] =>
  chunks(keys).map((chunk) =>
    raw(
      `INSERT OR IGNORE INTO claims (tenant, space, position, owner, source, at, value, pool)
       SELECT ?1, h.value->>0, h.value->>1, h.value->>2, replace(r.key, ' ', '/'), h.value->>3, h.value->>4, h.value->>5
       FROM json_each(?2) j CROSS JOIN records r ON r.tenant = ?1 AND r.key = j.value CROSS JOIN json_each(r.holds, '$[0]') h`,
      tenant,
      chunk,
    ),
  );

const claimed = (index: number): string =>
  `EXISTS (SELECT 1 FROM claims WHERE tenant = ?1 AND space = j.value->>0 AND position = j.value->>${index})`;
const ENDS_RUN = `${claimed(1)} AND NOT ${claimed(2)}`;

/** Works out anew, after claims have changed, whether each position ends a run. */
export const markRunEnds = (
  tenant: string,
  positions: [space: string, position: string, successor: string][],
): Statement[] =>
  chunks(positions).flatMap((chunk) => [
    raw(
      `DELETE FROM run_ends WHERE rowid IN (SELECT e.rowid FROM json_each(?2) j
         CROSS JOIN run_ends e ON e.tenant = ?1 AND e.space = j.value->>0 AND e.position = j.value->>1 WHERE NOT (${ENDS_RUN}))`,
      tenant,
      chunk,
    ),
    raw(
      `INSERT OR IGNORE INTO run_ends (tenant, space, position) SELECT ?1, j.value->>0, j.value->>1 FROM json_each(?2) j WHERE ${ENDS_RUN}`,
      tenant,
      chunk,
    ),
  ]);

export interface RunsRow {
  stretch: number;
  /** Where the first run starts. */
  first: string;
  /** JSON: each run's last position, with the start of the next run or null. */
  ends: string;
}

/** The first `limit` runs in each stretch. A stretch with no claim in or above it gives no row. */
export const selectRuns = (tenant: string, positionRanges: PositionRange[], limit: number): Statement<RunsRow>[] =>
  chunks(positionRanges.map((stretch, index) => [...stretch, index])).map((chunk) =>
    raw(
      `SELECT * FROM (SELECT j.value->>3 AS stretch,
         (SELECT min(position) FROM claims WHERE tenant = ?1 AND space = j.value->>0 AND position >= j.value->>1) AS first,
         (SELECT json_group_array(json_array(e.position,
             (SELECT min(position) FROM claims WHERE tenant = ?1 AND space = e.space AND position > e.position)))
          FROM (SELECT space, position FROM run_ends WHERE tenant = ?1 AND space = j.value->>0
                AND position BETWEEN j.value->>1 AND j.value->>2 ORDER BY position LIMIT ?3) e) AS ends
       FROM json_each(?2) j) WHERE first IS NOT NULL`,
      tenant,
      chunk,
      limit,
    ),
  );

/** One value for each position of a space above `above`, with one seek for each. */
export const selectDistinct = (
  tenant: string,
  space: string,
  above: string,
  limit: number,
): Statement<{ position: string; value: string }> =>
  raw(
    `WITH RECURSIVE found(position) AS (
       SELECT ?3 UNION ALL SELECT (SELECT min(position) FROM claims WHERE tenant = ?1 AND space = ?2 AND position > found.position)
       FROM found WHERE position IS NOT NULL LIMIT ?4 + 1)
     SELECT position, (SELECT value FROM claims WHERE tenant = ?1 AND space = ?2 AND position = found.position LIMIT 1) AS value
     FROM found WHERE position > ?3`,
    tenant,
    space,
    above,
    limit,
  );

/** The first `limit` scopes under each of these spaces, as spaces, with one seek for each. */
export const selectScoped = (tenant: string, spaces: string[], limit: number): Statement<{ space: string }> =>
  raw(
    `WITH RECURSIVE found(space, stop, number) AS (
       SELECT value || '/', value || '0', 0 FROM json_each(?2)
       UNION ALL SELECT (SELECT min(space) FROM claims WHERE tenant = ?1 AND space > found.space AND space < found.stop), stop, number + 1
       FROM found WHERE space IS NOT NULL AND number < ?3)
     SELECT space FROM found WHERE number > 0 AND space IS NOT NULL`,
    tenant,
    JSON.stringify(spaces),
    limit,
  );

export type HolderRow = ClaimRow & { holder: string | null; expiresAt: number | null };

/** The claims that follow the key `above`, within ranges of positions, and if asked within them under every scope. */
export function selectHolders(
  tenant: string,
  positionRanges: PositionRange[],
  inEveryScope: boolean,
  above: readonly [space: string, position: string, owner: string, source: string],
  limit: number,
): Statement<HolderRow> {
  const [space, from, to] = ["(j.value->>0)", "(j.value->>1)", "(j.value->>2)"];
  const [aboveSpace, abovePosition] = ["?4", "?5"];
  const key = "space, position, owner, source";
  // Each stretch gives its own first rows, so a page costs the same however many follow. The "+" leaves the seek to `start`.
  const firstRows = (start: string): string =>
    `SELECT c.* FROM json_each(?2) j CROSS JOIN claims c ON c.rowid IN (SELECT rowid FROM claims
       WHERE tenant = ?1 AND ${start} AND position <= ${to} AND (+${key}) > (?4, ?5, ?6, ?7) ORDER BY ${key} LIMIT ?8)`;
  const inSpace = `space = ${space} AND ${space} >= ${aboveSpace}
    AND position >= max(${from}, iif(${space} = ${aboveSpace}, ${abovePosition}, ''))`;
  const inScopes = `?3 AND space >= max(${aboveSpace}, ${space} || '/') AND space < ${space} || '0' AND position >= ${from}`;
  return raw(
    `SELECT ${key}, at, f.value, f.pool, r.holder, r.expiresAt
     FROM (${firstRows(inSpace)} UNION ALL ${firstRows(inScopes)}) f
     LEFT JOIN reservations r ON r.tenant = ?1 AND r.id = f.source ORDER BY ${key} LIMIT ?8`,
    tenant,
    JSON.stringify(positionRanges),
    Number(inEveryScope),
    ...above,
    limit,
  );
}
