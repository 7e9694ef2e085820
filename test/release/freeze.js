// Freezes a release: fills its own server with a data set, and keeps the rows, its answers and its contract.
//
//   node test/release/freeze.js CHECKOUT [NAME]
//
// CHECKOUT is the release after `npm ci`, which builds it. The files go to frozen/NAME, by default its version.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { json } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { clientOf } from "../support/client.js";
import { answerTo } from "./answers.js";
import { drain, TENANTS } from "./data-set.js";
import { namesOf } from "./names.js";

const ADMIN_TOKEN = "admin-token-of-the-frozen-release";
const ENCRYPTION_KEY = "the-public-test-key-of-the-frozen-release";

function stop(message) {
  console.error(message);
  process.exit(2);
}

if (!process.argv[2]) stop("Usage: node test/release/freeze.js CHECKOUT [NAME]");
const checkout = resolve(process.argv[2]);
if (!existsSync(join(checkout, "dist/worker.js"))) stop(`${checkout} is no built checkout. Run \`npm ci\` in it.`);
const read = (file) => readFileSync(join(checkout, file), "utf8");
const target = join(import.meta.dirname, "frozen", process.argv[3] ?? JSON.parse(read("package.json")).version);
if (existsSync(target)) stop(`${target} exists, and a frozen release is never changed.`);

function literal(value) {
  if (typeof value === "string") return `'${value.replaceAll("'", "''")}'`;
  if (value === null || typeof value === "number") return String(value).toUpperCase();
  throw new Error(`No SQL literal is known for ${value}.`);
}

/** One statement for each row, and one line for each statement. */
async function dump(db) {
  const { results: tables } = await db
    .prepare(
      "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB '_cf_*' AND name NOT GLOB 'sqlite_*'",
    )
    .all();
  const lines = [];
  for (const { name } of tables.filter(({ name }) => name !== "d1_migrations"))
    for (const row of await db.prepare(`SELECT * FROM ${name}`).raw())
      lines.push(`INSERT INTO ${name} VALUES (${row.map(literal).join(",")});`.replaceAll("\n", "'||char(10)||'"));
  return `${lines.join("\n")}\n`;
}

async function startReceiver() {
  const receiver = { status: 204, deliveries: [] };
  const server = createServer(async (request, response) => {
    receiver.deliveries.push([(await json(request)).data.sequence, request.headers["webhook-id"]]);
    response.writeHead(receiver.status).end();
  }).listen(0, "127.0.0.1");
  await once(server.unref(), "listening");
  return Object.assign(receiver, { url: `http://127.0.0.1:${server.address().port}/hook` });
}

/** The frozen files, by name. */
async function freeze(server) {
  const receiver = await startReceiver();
  const example = (name) => JSON.parse(read(`examples/${name}.json`));
  const release = { server, receiver, example, admin: clientOf(server, ADMIN_TOKEN) };
  const [tenants, answers, files] = [{}, [], {}];
  for (const [name, fill] of Object.entries(TENANTS)) {
    const { reads, ...tenant } = await fill(release);
    tenants[name] = tenant;
    for (const [role, paths] of Object.entries(reads))
      for (const path of paths)
        answers.push({ tenant: name, role, path, answer: await answerTo(clientOf(server, tenant.tokens[role]), path) });
    const command = [join(checkout, "dist/cli.js"), "export", "--url", server.url, "--token", tenant.tokens.owner];
    files[`export-${name}.json`] = (await promisify(execFile)(process.execPath, command)).stdout;
  }

  const db = await server.miniflare.getD1Database("DB");
  files["data.sql"] = await dump(db);
  const frozenAt = new Date().toISOString();
  const applied = await db.prepare("SELECT name FROM d1_migrations ORDER BY name").raw();
  const migrations = Object.fromEntries(
    applied.map(([name]) => [
      name,
      createHash("sha256")
        .update(read(`migrations/${name}`))
        .digest("hex"),
    ]),
  );

  // After the dump, so that the backlogs stay in it.
  for (const { tokens, webhooks = {} } of Object.values(tenants))
    for (const webhook of Object.values(webhooks))
      webhook.backlog = Object.fromEntries(await drain(clientOf(server, tokens.owner), webhook.id, receiver));

  const manifest = { "frozen-at": frozenAt, "encryption-key": ENCRYPTION_KEY, migrations, tenants };
  return {
    ...files,
    "manifest.json": `${JSON.stringify(manifest, null, 2)}\n`,
    "answers.json": `[\n${answers.map((answer) => JSON.stringify(answer)).join(",\n")}\n]\n`,
    "openapi.json.gz": gzipSync((await release.admin.get("/openapi.json")).text, { level: 9 }),
    "names.json": `${JSON.stringify(await namesOf(checkout)).replaceAll("],", "],\n")}\n`,
    "controller.mjs": read("examples/controller.mjs"),
  };
}

const { startServer } = await import(pathToFileURL(join(checkout, "cli/server.ts")));
const data = mkdtempSync(join(tmpdir(), "wirebook-"));
const server = await startServer({
  port: 0,
  data,
  sweepMilliseconds: 0,
  variables: {
    WIREBOOK_ADMIN_TOKEN: ADMIN_TOKEN,
    WIREBOOK_ENCRYPTION_KEYS: ENCRYPTION_KEY,
    WIREBOOK_LOCAL: "true",
    WIREBOOK_LOG: "errors",
    // The endpoint that fails is paused before its first retry.
    WIREBOOK_RETRY_BASE_MS: "60000",
  },
});
try {
  const files = await freeze(server);
  mkdirSync(target, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(target, name), text);
  console.log(`Froze ${checkout} in ${target}.`);
} finally {
  await server.stop();
  rmSync(data, { recursive: true, force: true });
}
