import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { startServer } from "../../cli/server.ts";
import { clientOf } from "./client.js";

export const ADMIN_TOKEN = "admin-token-for-tests";
const TEST_WORKER = join(import.meta.dirname, "../../dist/test/worker.js");
export const VARIABLES = {
  WIREBOOK_ADMIN_TOKEN: ADMIN_TOKEN,
  WIREBOOK_ENCRYPTION_KEYS: "a-key-for-tests-of-at-least-32-characters",
  WIREBOOK_LOCAL: "true",
};

const EXAMPLE_DIRECTORY = join(import.meta.dirname, "../../examples");
/** The names that `example` takes. */
export const EXAMPLES = readdirSync(EXAMPLE_DIRECTORY).flatMap((file) => /^(.+)\.json$/.exec(file)?.[1] ?? []);
export const example = (name) => JSON.parse(readFileSync(join(EXAMPLE_DIRECTORY, `${name}.json`), "utf8"));

/** Adds `admin`, `tenant()` and `tenantWith()` to anything that has a `url`. */
export function withClients(server) {
  server.admin = clientOf(server, ADMIN_TOKEN);
  server.tenant = async (settings) => {
    const { id, token } = await server.admin.ok("POST", "/v1/tenants", { name: "test", asn: 64500, ...settings });
    return clientOf(server, token, { id });
  };
  server.tenantWith = async (...documents) => {
    const tenant = await server.tenant();
    for (const document of documents) await tenant.load(document);
    return tenant;
  };
  return server;
}

/**
 * A server for the enclosing file or suite. When that ends, the Worker must have logged no error,
 * injected ones aside, and every tenant must pass the consistency check.
 */
export function useServer({ variables, ...options } = {}) {
  const data = mkdtempSync(join(tmpdir(), "wirebook-"));
  const server = withClients({ logs: [], data });
  const start = async (changed) =>
    Object.assign(
      server,
      await startServer({
        port: 0,
        data,
        script: TEST_WORKER,
        onLog: (line) => server.logs.push(line),
        ...options,
        variables: { ...VARIABLES, ...variables, ...changed },
      }),
    );
  /** Keeps the data. */
  server.restart = async (changed) => {
    await server.stop();
    await start(changed);
  };
  server.faults = (rates) => server.admin.ok("PUT", "/__faults", rates);

  beforeAll(() => start());
  afterAll(async () => {
    try {
      await server.faults({});
      expect(server.logs.filter((line) => line.startsWith('{"level":"error"') && !line.includes("(injected)"))).toEqual(
        [],
      );
      const isAdmitted = (await server.admin.get("/v1/tenants?limit=1")).status === 200;
      for (const { id } of isAdmitted ? await server.admin.list("/v1/tenants") : []) {
        expect((await server.admin.get(`/v1/tenants/${id}/consistency`)).body.breaches ?? []).toEqual([]);
      }
    } finally {
      await server.stop();
      rmSync(data, { recursive: true, force: true });
    }
  });
  return server;
}
