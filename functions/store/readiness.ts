// Whether a shard has the schema that this code was written for.
import journal from "../../migrations/meta/_journal.json" with { type: "json" };
import type { Database } from "./database.ts";
import { statement } from "./sql.ts";

/** Wrangler keeps this table, and the local server keeps it the same way. */
export async function isMigrated(db: Database): Promise<boolean> {
  const applied = statement`SELECT 1 FROM d1_migrations WHERE name = ${`${journal.entries.at(-1)?.tag}.sql`}`;
  return (await db.all(applied).catch(() => [])).length > 0;
}
