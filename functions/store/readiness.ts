// Whether a shard has the schema that this code was written for.
import journal from "../../migrations/meta/_journal.json" with { type: "json" };
import { type Database, raw } from "./database.ts";

/** Wrangler keeps this table, and the local server keeps it the same way. */
export async function isMigrated(db: Database): Promise<boolean> {
  const applied = raw("SELECT 1 FROM d1_migrations WHERE name = ?1", `${journal.entries.at(-1)?.tag}.sql`);
  return (await db.all(applied).catch(() => [])).length > 0;
}
