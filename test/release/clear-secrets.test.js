// Release 0.1.0 stored vendor keys under BFD's authentication in the clear.
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compactAfterSealing } from "../../cli/compact.ts";
import { DataDirectory } from "../../cli/data-directory.ts";
import { L3 } from "../support/client.js";
import { dump, runSql, tablesWith } from "../support/database.js";
import { times } from "../support/repeat.js";
import { frozenRelease, useFrozenServer } from "./support.js";

const MARK = "bfd-vendor-key";
const SERVICE = `${L3}/vpn-service=bfd-key`;
const inClear = async (server) => tablesWith(await dump(server), MARK);
const about = (view, path) => `/v1/intents/${view}?path=${encodeURIComponent(path)}`;

describe("the sweep", () => {
  const server = useFrozenServer();
  const { vendor } = server.frozen;

  test("has not run, and no read that hides keys shows one", async () => {
    expect(await inClear(server)).toEqual(["records", "revisions"]);
    for (const path of [
      ...["", SERVICE, "/v1/events", "/v1/snapshot", `/v1/elements/${(await vendor.list("/v1/elements"))[0]["ne-id"]}`],
      ...[about("history", SERVICE), about("history", `${L3}/vpn-service=deleted-bfd-key`)],
      ...[about("effective", SERVICE), `${about("revision", SERVICE)}&sequence=1`],
    ]) {
      const { status, text } = await vendor.reader.get(path);
      expect([path, status, text.includes(MARK)]).toEqual([path, 200, false]);
    }
  });

  test("seals nothing under a key that does not open the rest, which /healthz reports", async () => {
    await server.restart({ WIREBOOK_ENCRYPTION_KEYS: "another-key-for-tests-of-32-characters-or-more" });
    const { status, body } = await server.admin.get("/healthz");
    expect([status, body.detail]).toEqual([503, expect.stringContaining("WIREBOOK_ENCRYPTION_KEYS lacks the key")]);
    await server.sweep();
    expect(await inClear(server)).toEqual(["records", "revisions"]);
    await server.restart({ WIREBOOK_ENCRYPTION_KEYS: frozenRelease()["encryption-key"] });
    await server.admin.ok("GET", "/healthz");
  });

  test("seals records and history, forgets replies that may quote them, and changes no answer", async () => {
    const hook = await vendor.ok("POST", "/v1/webhooks", {
      url: "http://127.0.0.1/never-called",
      events: ["bearer.*"],
    });
    const attempt =
      "INSERT INTO attempts (tenant, webhook, number, type, at, milliseconds, reply) VALUES (?, ?, 1, 'x', 0, 0, ?)";
    await runSql(server, attempt, vendor.id, hook.id, vendor.keys.old);
    const readAll = () =>
      Promise.all(
        ["", SERVICE, "/v1/events?include-secrets=true"].map(async (path) => {
          const { body, headers } = await vendor.get(path);
          return [body, headers.get("etag")];
        }),
      );
    const before = await readAll();
    for (const key of Object.values(vendor.keys)) expect(JSON.stringify(before)).toContain(key);
    await server.sweep();
    expect(await inClear(server)).toEqual([]);
    expect(await readAll()).toEqual(before);
  });

  test("leaves them in SQLite's files, until a local server compacts those at its next start", async () => {
    const filesWithKeys = () =>
      globSync("d1/*/*", { cwd: server.data }).filter((file) => readFileSync(join(server.data, file)).includes(MARK));
    const before = await vendor.ok("GET", "/v1/events?include-secrets=true");
    await server.stop();
    expect(filesWithKeys()).not.toEqual([]);
    compactAfterSealing(new DataDirectory(server.data));
    server.stop = () => {};
    await server.restart();
    expect(filesWithKeys()).toEqual([]);
    expect(await vendor.ok("GET", "/v1/events?include-secrets=true")).toEqual(before);
  });
});

describe("on more rows than one sweep takes", () => {
  const server = useFrozenServer();
  const { vendor } = server.frozen;

  test("the sweeps go on where they stopped, beside writes, and look once more an hour later", async () => {
    const copy = (count, first) =>
      runSql(
        server,
        `WITH RECURSIVE n(i) AS (SELECT ?3 UNION ALL SELECT i + 1 FROM n LIMIT ?2)
         INSERT INTO revisions (tenant, key, intent, sequence, size, rank, until, body)
         SELECT 'copies', key, intent, sequence, 100000, rank, i, ?4 FROM n, (SELECT * FROM records WHERE tenant = ?1 AND kind IS NULL LIMIT 1)`,
        ...[vendor.id, count, first, body],
      );
    const { body } = (await dump(server)).records.find((row) => row.body.includes(MARK));
    await copy(250, 1);
    const node = `${SERVICE}/vpn-nodes/vpn-node=pe`;
    const describeNode = (index) =>
      vendor.ok("PUT", `${node}/description`, { "ietf-l3vpn-ntw:description": "x".repeat(index + 1) });
    await Promise.all([server.sweep(), ...times(6, describeNode)]);
    expect(await inClear(server)).toEqual(["revisions"]);
    await Promise.all([server.sweep(), server.sweep()]);
    expect(await inClear(server)).toEqual([]);
    expect((await vendor.get(node)).text).toMatch(new RegExp(`(?=.*"description")(?=.*${vendor.keys.current})`, "s"));

    await copy(1, 1000);
    await server.sweep();
    expect(await inClear(server)).toEqual(["revisions"]);
    await runSql(server, "UPDATE sealing SET notBefore = notBefore - 3600000");
    await server.sweep();
    await server.sweep();
    expect(await inClear(server)).toEqual([]);
  });
});
