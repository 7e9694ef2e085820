// Today's Worker on the data that a release stored. data-set.js and clashes.js say what is in it.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { afterAll, beforeAll } from "vitest";
import { clientOf } from "../support/client.js";
import { useServer } from "../support/server.js";

export const ROOT = join(import.meta.dirname, "../..");

/** The files that freeze.js made of one release, with the members of its manifest. */
export function frozenRelease(name = "0.1.0") {
  const path = (file) => join(import.meta.dirname, "frozen", name, file);
  const text = (file) => readFileSync(path(file), "utf8");
  const json = (file) => JSON.parse(text(file));
  return { ...json("manifest.json"), name, path, text, json };
}

/** Leaves in the directory what the release's own server would have: its migrations, and its rows. */
async function restore(release, data) {
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      cf: false,
      telemetry: { enabled: false },
      resourcePersistencePath: data,
      name: "wirebook",
      modules: [{ type: "ESModule", path: "worker.js", contents: "export default {};" }],
      compatibilityDate: "2026-12-01",
      d1Databases: ["DB"],
    }),
  );
  try {
    const db = await miniflare.getD1Database("DB");
    const statements = [
      "CREATE TABLE d1_migrations (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, applied_at TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL)",
      ...Object.keys(release.migrations).flatMap((name) => [
        ...readFileSync(join(ROOT, "migrations", name), "utf8").split("--> statement-breakpoint"),
        `INSERT INTO d1_migrations (name) VALUES ('${name}')`,
      ]),
    ];
    await db.batch(statements.map((sql) => db.prepare(sql)));
    await db.exec(release.text("data.sql"));
  } finally {
    await miniflare.dispose();
  }
}

/** The tests' Worker, with a clock that runs on from the given time. */
function workerStartingAt(time) {
  const clock = `{ const now = Date.now; Date.now = () => now() + ${time - Date.now()}; }`;
  return `${clock}\n${readFileSync(join(ROOT, "dist/test/worker.js"), "utf8")}`;
}

/**
 * Like useServer, on a new copy of a release's data. The normal start applies the later migrations.
 *
 * `server.frozen` has a client for the owner of each tenant: `examples`, `vendor` and `clashes`. Beside what the manifest
 * says of its tenant, each has the clients `writer`, `controller` and `reader`.
 *
 * The Worker's clock starts `daysLater` after the freeze, so nothing has expired or is pruned, whenever the test runs.
 * Nothing happens in the background until the test calls `server.sweep()`.
 */
export function useFrozenServer({ release = frozenRelease(), daysLater = 0, variables, ...options } = {}) {
  const directory = mkdtempSync(join(tmpdir(), "wirebook-"));
  const script = join(directory, "worker.js");
  // This hook comes first, so it runs before the one that starts the server.
  beforeAll(async () => {
    await restore(release, server.data);
    writeFileSync(script, workerStartingAt(Date.parse(release["frozen-at"]) + daysLater * 86_400_000));
  });
  afterAll(() => rmSync(directory, { recursive: true, force: true }));
  const server = useServer({
    script,
    sweepMilliseconds: 0,
    ...options,
    variables: { WIREBOOK_ENCRYPTION_KEYS: release["encryption-key"], ...variables },
  });

  server.frozen = {};
  for (const [name, tenant] of Object.entries(release.tenants)) {
    const roles = Object.entries(tenant.tokens).map(([role, token]) => [role, clientOf(server, token, tenant)]);
    server.frozen[name] = clientOf(server, tenant.tokens.owner, { ...tenant, ...Object.fromEntries(roles) });
  }
  return server;
}
