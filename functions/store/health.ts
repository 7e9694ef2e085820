// An intent's health. It is worked out as it is read, so that a report on a segment or circuit writes nothing to the services on it.
import { type Sql, sql } from "./sql.ts";
import { head, IS_BELOW_HEAD, IS_SERVICE, node, record } from "./tables.ts";

const isAdminDown = ({ body }: typeof record): Sql =>
  sql`${body}->>'$.status."admin-status".status' IS 'ietf-vpn-common:admin-down'`;

/** How the circuits and segments under a leg stand, from bad to worse. */
const [DOWN_ELSEWHERE, DOWN_HERE, SHUT_DOWN] = [sql`1`, sql`2`, sql`3`];

const worstUnder = (keys: Sql, element: Sql): Sql => sql`coalesce((
  SELECT max(CASE WHEN ${isAdminDown(record)} THEN ${SHUT_DOWN} WHEN ${record.status} IS NOT 'op-down' THEN 0
    WHEN coalesce((SELECT pe.value FROM json_each(${record.outcome}, '$.others') pe WHERE pe.key = ${element}),
      ${record.outcome}->>'usual', 'op-down') = 'op-down' THEN ${DOWN_HERE} ELSE ${DOWN_ELSEWHERE} END)
  FROM json_each(${keys}) below CROSS JOIN ${record} ON ${record.tenant} = ${head.tenant} AND ${record.key} = below.value), 0)`;

/** A node with no placement is one leg. The LIMIT keeps SQLite from repeating the look-ups wherever their result is used. */
const LEGS = sql`
  SELECT leg.value->>'line' AS line, coalesce(leg.value->>'end', ${node.key} || ' ' || leg.key) AS site,
    leg.value->>'isHub' IS 1 AS isHub, leg.value->>'isTransit' IS 1 AS isTransit,
    ${node.outcome}->>'hasDrifted' IS 1 AS hasDrifted,
    iif(leg.value->>'isAdminDown', ${SHUT_DOWN}, ${worstUnder(sql`leg.value->'under'`, node.element)}) AS worst,
    coalesce(${node.outcome}->>('$.others."' || nullif(leg.value->>'id', '') || '"'),
      iif(leg.value->>'id' <> '', ${node.outcome}->>'usual', NULL), ${node.status}, 'op-unknown') AS status
  FROM ${node} CROSS JOIN json_each(coalesce(${node.placement}, '{"legs":[{}]}'), '$.legs') leg
  WHERE ${IS_BELOW_HEAD} LIMIT -1 OFFSET 0`;

/** An end needs one of its legs. One that nobody has reported on may work. Ends that name no common line are taken as one line. */
const ENDS = sql`
  SELECT iif(count(*) OVER (PARTITION BY line) > 1, line, substr(line, 1, 0)) AS line,
    max(isHub) AS isHub, max(isTransit) AS isTransit,
    max(worst < ${SHUT_DOWN}) AS isWanted,
    max(worst < ${DOWN_HERE} AND status <> 'op-down') AS mayWork,
    max(hasDrifted OR (worst < ${SHUT_DOWN} AND (worst > 0 OR status = 'op-down'))) AS hasFault,
    min(worst = ${SHUT_DOWN} OR status = 'op-up') AS isUp
  FROM (${LEGS}) GROUP BY line, site`;

/**
 * Traffic needs two ends, or the only one. A multipoint service does without those that are shut down, and a line cannot.
 * Where there are hubs, it needs a hub and a spoke.
 */
const carriesOver = (ends: Sql): Sql => sql`(max(${ends})
  AND sum(${ends} AND NOT isTransit) >= min(2, sum(iif(line IS NULL, isWanted, NOT isTransit)))
  AND max(${ends} AND isHub) >= max(isHub) AND max(${ends} AND NOT isHub) >= max(isWanted AND NOT isHub))`;

const BY_LEGS = sql`(
  SELECT CASE WHEN NOT max(isMeantToCarry) THEN 'suspended' WHEN NOT max(mayCarry) THEN 'down'
    WHEN max(hasFault) THEN 'degraded' WHEN min(isUp) THEN 'ok' ELSE 'unknown' END
  FROM (SELECT ${carriesOver(sql`isWanted`)} AS isMeantToCarry, ${carriesOver(sql`mayWork`)} AS mayCarry,
    max(hasFault) AS hasFault, min(isUp) AS isUp FROM (${ENDS}) GROUP BY line))`;

const OK_IF_UP = sql`iif(${head.status} IS 'op-up', 'ok', 'unknown')`;

/** Null for a service with no nodes. Where nothing is amiss, its legs need no look. */
const BY_NODES = sql`CASE (
    SELECT min(${node.status} IS NOT 'op-down' AND ${node.outcome}->>'hasDrifted' IS NULL
      AND ${node.placement}->>'hasAdminDown' IS NULL AND ${worstUnder(sql`${node.placement}->'under'`, node.element)} = 0)
    FROM ${node} WHERE ${IS_BELOW_HEAD})
  WHEN 1 THEN ${OK_IF_UP} WHEN 0 THEN ${BY_LEGS} END`;

const BY_HEAD = sql`CASE ${worstUnder(sql`${head.placement}->'under'`, head.element)}
  WHEN ${SHUT_DOWN} THEN 'suspended' WHEN ${DOWN_HERE} THEN 'down'
  ELSE CASE WHEN ${head.status} IS 'op-down' THEN iif(${head.outcome}->>'isPartlyDown', 'degraded', 'down')
    WHEN ${head.outcome}->>'hasDrifted' THEN 'degraded' ELSE ${OK_IF_UP} END END`;

/** Of the intent whose record is `head`. */
export const INTENT_HEALTH = sql`iif(${isAdminDown(head)}, 'suspended', coalesce(iif(${IS_SERVICE}, ${BY_NODES}, NULL), ${BY_HEAD}))`;
