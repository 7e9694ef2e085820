// The invariants of one tenant's rows. Each query finds what breaks one, and all run in one batch, so they see one state.
import { raw, SCANS, type Statement, type Store } from "./database.ts";

const PATH = "replace(r.key, ' ', '/')";
const HELD_CLAIMS = "records r, json_each(r.holds, '$[0]') h";
const HELD_REFERENCES = "records r, json_each(r.holds, '$[1]') h";
const TARGET = "replace(h.value->>0, '/', ' ')";

const INVARIANTS: Record<string, string> = {
  "claim-missing": `SELECT ${PATH} || ' ' || (h.value->>4) AS detail FROM ${HELD_CLAIMS} WHERE r.tenant = ?1 AND NOT EXISTS (SELECT 1 FROM claims
    WHERE tenant = ?1 AND space = h.value->>0 AND position = h.value->>1 AND owner = h.value->>2 AND source = ${PATH})`,

  "value-leaked": `SELECT c.space || ' ' || c.value || ' ' || c.source AS detail FROM claims c WHERE c.tenant = ?1
    AND NOT EXISTS (SELECT 1 FROM reservations WHERE tenant = ?1 AND id = c.source AND value = c.value)
    AND (c.source, c.space, c.position, c.owner) NOT IN (SELECT ${PATH}, h.value->>0, h.value->>1, h.value->>2 FROM ${HELD_CLAIMS} WHERE r.tenant = ?1)`,

  "reservation-unclaimed":
    "SELECT id AS detail FROM reservations WHERE tenant = ?1 AND id NOT IN (SELECT source FROM claims WHERE tenant = ?1)",

  // Route targets may be shared. What a pool has handed out twice is a fault in any space.
  "value-held-twice": `SELECT space || ' ' || min(value) AS detail FROM claims WHERE tenant = ?1 GROUP BY space, position
    HAVING (space <> 'route-target' AND count(DISTINCT nullif(owner, '')) > 1) OR count(pool) > 1`,

  "accesses-disagree":
    "SELECT space AS detail FROM claims WHERE tenant = ?1 AND space >= 'lacp-' AND space < 'lacp.' GROUP BY space HAVING count(DISTINCT position) > 1",

  "value-unclaimed": `SELECT ${PATH} || a.key AS detail FROM records r, json_each(r.assigned) a WHERE r.tenant = ?1 AND a.value->>'pool' IS NOT NULL
    AND (r.intent, a.value->>'pool', '' || (a.value->>'value')) NOT IN (SELECT r.intent, h.value->>5, h.value->>4 FROM ${HELD_CLAIMS} WHERE r.tenant = ?1 AND h.value->>5 IS NOT NULL)`,

  "reference-dangles": `SELECT ${PATH} || (h.value->>1) AS detail FROM ${HELD_REFERENCES} WHERE r.tenant = ?1 AND h.value->>2
    AND NOT EXISTS (SELECT 1 FROM records WHERE tenant = ?1 AND key = ${TARGET})`,

  "reference-missing": `SELECT ${PATH} || (h.value->>1) AS detail FROM ${HELD_REFERENCES} WHERE r.tenant = ?1
    AND (${TARGET}, r.key) NOT IN (SELECT target, source FROM refs WHERE tenant = ?1)`,

  "reference-leaked": `SELECT replace(source, ' ', '/') || at AS detail FROM refs WHERE tenant = ?1
    AND (target, source) NOT IN (SELECT ${TARGET}, r.key FROM ${HELD_REFERENCES} WHERE r.tenant = ?1)`,

  "record-orphaned": `SELECT ${PATH} AS detail FROM records r WHERE tenant = ?1 AND NOT EXISTS (SELECT 1 FROM records WHERE tenant = ?1 AND key = r.intent)`,

  "run-end-unclaimed": `SELECT space || ' ' || position AS detail FROM run_ends e WHERE tenant = ?1
    AND NOT EXISTS (SELECT 1 FROM claims WHERE tenant = ?1 AND space = e.space AND position = e.position)`,

  "counter-wrong": `SELECT 'intents, bytes or reservations' AS detail FROM tenants WHERE id = ?1 AND (intents, bytes, reservations) <>
    (SELECT count(kind), coalesce(sum(size), 0), (SELECT count(*) FROM reservations WHERE tenant = ?1) FROM records WHERE tenant = ?1)`,

  "event-missing":
    "SELECT 'the sequence has a gap' AS detail FROM tenants WHERE id = ?1 AND sequence - pruned <> (SELECT count(*) FROM events WHERE tenant = ?1)",

  // Replaying the events gives the store if each intent's last event says what its records say.
  "events-differ": `SELECT replace(e.intent, ' ', '/') AS detail FROM
      (SELECT intent, type, max(sequence) AS sequence FROM events WHERE tenant = ?1 AND detail IS NULL GROUP BY intent) e
      LEFT JOIN records r ON r.tenant = ?1 AND r.key = e.intent WHERE r.revision IS NOT iif(e.type LIKE '%.deleted', NULL, e.sequence)
    UNION ALL SELECT ${PATH} FROM records r WHERE tenant = ?1 AND sequence > (SELECT pruned FROM tenants WHERE id = ?1)
      AND NOT EXISTS (SELECT 1 FROM events WHERE tenant = ?1 AND sequence = r.sequence AND intent = r.intent)`,
};

export interface Breach {
  invariant: string;
  detail: string;
}

/** The first 20 breaches of each invariant. It reads the whole tenant. */
export async function findBreaches({ db, tenant }: Store): Promise<Breach[]> {
  const statements = Object.entries(INVARIANTS).map(
    ([name, sql]): Statement<Breach> =>
      raw(`SELECT ?2 AS invariant, detail FROM (${sql}) LIMIT 20 ${SCANS}`, tenant, name),
  );
  return db.flat(statements);
}
