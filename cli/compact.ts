// SQLite keeps what a row once held in its log and its free space. So keys that the sweep has sealed are still in the files.
import { globSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import type { DataDirectory } from "./data-directory.ts";

/** Not in the middle of a stage, since compacting gives the rows new ids. */
const ROUNDS_DONE = "SELECT stage / 2 AS rounds FROM sealing WHERE stage >= 2 AND above = 0";

/** Rewrites each database once after each of the sweep's rounds of sealing. No server may be running on them. */
export function compactAfterSealing(data: DataDirectory): void {
  const done = new Set(data.read("compacted")?.split("\n"));
  for (const file of globSync("d1/*/*.sqlite", { cwd: data.path })) {
    let db: DatabaseSync | undefined;
    try {
      db = new DatabaseSync(join(data.path, file), { timeout: 3000 });
      const hasTable = db.prepare("SELECT 1 FROM sqlite_master WHERE name = 'sealing'").get();
      const rounds = hasTable && db.prepare(ROUNDS_DONE).get()?.rounds;
      if (!rounds || done.has(`${file} ${rounds}`)) continue;
      db.exec("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
      data.write("compacted", [...done.add(`${file} ${rounds}`)].join("\n"));
    } catch (error) {
      console.error(
        `warning: ${file} could not be compacted: ${(error as Error).message}. The next start tries again.`,
      );
    } finally {
      db?.close();
    }
  }
}
