// A test server's rows, read and changed behind the Worker's back.

/** Every row of every table of one shard, by table. */
export async function dump(server, binding = "DB") {
  const db = await server.miniflare.getD1Database(binding);
  const { results } = await db
    .prepare(
      "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB '_cf_*' AND name NOT GLOB 'sqlite_*'",
    )
    .all();
  const tables = await db.batch(results.map(({ name }) => db.prepare(`SELECT * FROM ${name}`)));
  return Object.fromEntries(results.map(({ name }, index) => [name, tables[index].results]));
}

/** The tables in which the text occurs. */
export const tablesWith = (tables, text) =>
  Object.keys(tables).filter((name) => JSON.stringify(tables[name]).includes(text));

export async function runSql(server, sql, ...params) {
  const db = await server.miniflare.getD1Database("DB");
  await db
    .prepare(sql)
    .bind(...params)
    .run();
}
