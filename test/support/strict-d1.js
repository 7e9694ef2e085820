// A D1 binding that enforces the limits of production, which miniflare does not, and refuses any plan that scans a table.
const TABLES =
  "tenants tokens idempotency records revisions refs past_refs events pools claims run_ends teardowns teardown_parts held_back reservations webhooks attempts inventory pe_names ports port_loads sealing".split(
    " ",
  );
/** Quotas keep these small, so reading all of one tenant's rows is no scan worth the name. */
const SMALL = ["tokens", "pools", "webhooks"];
const planned = new Set();
const bytes = (text) => new TextEncoder().encode(text).length;

function refuse(message) {
  console.error(JSON.stringify({ level: "error", limit: message }));
  throw new Error(`Cloudflare would refuse this: ${message}`);
}

/** What workerd's RPC takes for a call or its answer. One character beyond Latin-1 doubles its string. */
function serialisedBytes(value) {
  if (typeof value === "string") return value.length * (/[^\0-\xff]/.test(value) ? 2 : 1);
  if (typeof value !== "object" || value === null) return 8;
  return Object.values(value).reduce((sum, inner) => sum + serialisedBytes(inner), 0);
}

function tableOf(name, sql) {
  if (TABLES.includes(name)) return name;
  return TABLES.find((table) => new RegExp(`\\b${table} (AS )?${name}\\b`).test(sql));
}

/** The steps of a query plan that read a whole table, or all of a tenant's rows in one. */
function scansIn(sql, details) {
  return details.filter((detail) => {
    const [, verb, name, rest] = /^(SCAN|SEARCH) (\w+)(.*)$/.exec(detail) ?? [];
    const table = name && !rest.includes("VIRTUAL TABLE") && tableOf(name, sql);
    if (!table) return false;
    const takesFirstRows = /tenant = \?\d+\s+LIMIT/.test(sql) || /^DELETE FROM tenants/.test(sql);
    const isWholeTenant = rest.endsWith("(tenant=?)") && !SMALL.includes(table) && !takesFirstRows;
    return verb === "SCAN" || rest.includes("AUTOMATIC") || !rest.includes("(") || isWholeTenant;
  });
}

async function check(d1, { sql, params }) {
  if (params.length > 100) refuse(`${params.length} bound parameters`);
  if (bytes(sql) > 100_000) refuse("a statement of more than 100 KB");
  for (const param of params) {
    if (typeof param === "string" && param.length > 600_000 && bytes(param) > 2_000_000)
      refuse("a bound string of more than 2,000,000 bytes");
    if (typeof param === "number" && Math.abs(param) > Number.MAX_SAFE_INTEGER) refuse("an integer beyond 2^53");
  }
  if (planned.has(sql) || sql.includes("/* scans */")) return;
  const plan = await d1
    .prepare(`EXPLAIN QUERY PLAN ${sql}`)
    .bind(...params)
    .all()
    .catch(() => undefined);
  const scans = scansIn(sql, plan?.results.map(({ detail }) => detail) ?? []);
  if (scans.length > 0) refuse(`${scans.join("; ")} in ${sql}`);
  if (plan) planned.add(sql);
}

const ROW_SIZES = `SELECT 1 FROM records WHERE tenant = ?1 AND version = (SELECT sequence + eventlessCommits FROM tenants WHERE id = ?1)
  AND octet_length(key) * 2 + octet_length(body) + coalesce(octet_length(assigned), 0) + coalesce(octet_length(secrets), 0)
    + coalesce(octet_length(holds), 0) + coalesce(octet_length(report), 0) > 2000000`;

/** `invocation` counts the queries of one invocation across shards. `fault` may throw before or after a batch. */
export function strictD1(d1, invocation, fault) {
  return {
    prepare: (sql) => ({ bind: (...params) => ({ sql, params }) }),
    async batch(statements) {
      if (++invocation.queries > 1000) refuse("more than 1,000 queries in one invocation");
      if (serialisedBytes(statements) > 32 * 2 ** 20) refuse("a call of more than 32 MiB");
      for (const statement of statements) await check(d1, statement);
      const isWrite = statements.some(({ sql }) => /^\s*(INSERT|UPDATE|DELETE)/i.test(sql));
      fault("before", isWrite);
      const results = await d1.batch(statements.map(({ sql, params }) => d1.prepare(sql).bind(...params)));
      // Only D1 knows how large an answer will be, so the Worker has to cope with this error.
      if (serialisedBytes(results) > 32 * 2 ** 20)
        throw new Error("Serialized RPC arguments or return values are limited to 32MiB.");
      const large = statements.find(
        ({ sql, params }) => sql.startsWith("INSERT INTO records") && params.some((param) => param?.length > 600_000),
      );
      if (large && (await d1.prepare(ROW_SIZES).bind(large.params[0]).first()))
        refuse("a row of more than 2,000,000 bytes");
      fault("after", isWrite);
      return results;
    },
  };
}
