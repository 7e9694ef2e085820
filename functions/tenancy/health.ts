// Whether the deployment can serve what it has stored. The cost does not grow with the data.
import { refusal } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import type { Database } from "../store/database.ts";
import { isMigrated } from "../store/readiness.ts";
import { SEALED_COLUMNS, selectKeyIds } from "../store/sealed.ts";

/** The ids of the encryption keys that a shard's data needs and the deployment lacks. */
export async function missingKeys({ vault }: Runtime, db: Database): Promise<string[]> {
  return vault.lacking((await db.all(SEALED_COLUMNS.map(selectKeyIds))).map(({ id }) => id));
}

export async function requireHealthy(runtime: Runtime): Promise<void> {
  const { shards } = runtime;
  const ready = await Promise.all(shards.map(isMigrated));
  if (ready.length === 0 || ready.includes(false))
    throw refusal(503, "operation-failed", "A database is out of reach or lacks its migrations.");
  const missing = await Promise.all(
    shards.map(async (db) => (await missingKeys(runtime, db)).map((id) => `${id} (shard ${db.shard})`)),
  );
  const lack = missing.flat().join(", ");
  if (lack)
    throw refusal(
      503,
      "operation-failed",
      `WIREBOOK_ENCRYPTION_KEYS lacks the key under which stored secrets are sealed: ${lack}. Put it back, and keep an old key until POST /v1/reseal has finished.`,
    );
}
