// `wirebook export` and `wirebook import`. The file is a JSON array of the API's pages, one on each line.
import { createReadStream, createWriteStream, existsSync, rmSync, statSync } from "node:fs";
import { rename } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import type { List } from "../client/index.ts";
import { MAX_BODY_BYTES } from "../functions/http/body.ts";
import { inImportOrder } from "../functions/tenancy/import-order.ts";
import { cutIntoPages, IMPORT_LIMITS } from "../functions/tenancy/page-size.ts";
import type { Preview } from "../schema/contracts/common.ts";
import type { TransferItem } from "../schema/contracts/transfer.ts";
import { countValues } from "../yang/engine/json-text.ts";
import { decodeText } from "../yang/engine/text.ts";
import { type ConnectionOptions, connect } from "./connection.ts";
import { readBytes } from "./files.ts";
import { onStop } from "./lifetime.ts";
import { CommandError, count, EXIT, endProgress, formatFault, note, print, printJson, progress } from "./output.ts";

/** Its number shows if one has been lost from the file. */
type Page = List<TransferItem> & { page?: number };

class Tally {
  total = 0;
  readonly types: Record<string, number> = { record: 0, pool: 0, allocation: 0, webhook: 0 };

  add({ items }: Page): void {
    for (const { type } of items) {
      if (type === "tenant") continue;
      this.types[type] = (this.types[type] ?? 0) + 1;
      this.total++;
    }
  }

  toString(): string {
    return Object.entries(this.types)
      .map(([type, number]) => count(number, type === "pe" ? "PE" : type))
      .join(", ");
  }
}

/** The file gets its name only when it is whole. It holds key material, so only its owner may read it. */
async function writeWhole(file: string, chunks: AsyncIterable<string>): Promise<void> {
  if (existsSync(file) && !statSync(file).isFile()) return pipeline(chunks, createWriteStream(file));
  const partial = `${file}.${process.pid}.partial`;
  process.on("exit", () => rmSync(partial, { force: true }));
  onStop(() => process.exit(130));
  await pipeline(chunks, createWriteStream(partial, { mode: 0o600, flush: true }));
  await rename(partial, file);
}

export async function exportTenant(file: string, options: ConnectionOptions & { secrets: boolean }): Promise<void> {
  const client = connect(options);
  const tally = new Tally();
  async function* lines(): AsyncGenerator<string> {
    let cursor: string | undefined;
    let number = 0;
    do {
      const page: Page = await client.request("GET", "/v1/export", {
        query: { cursor, "include-secrets": options.secrets ? undefined : "false" },
      });
      yield `${cursor ? "" : "[\n"}${JSON.stringify({ ...page, page: ++number })}${page.next ? ",\n" : "\n]\n"}`;
      tally.add(page);
      progress(`Exporting: ${count(tally.total, "item")}`);
      cursor = page.next ?? undefined;
    } while (cursor);
  }
  await (file === "-" ? pipeline(lines(), process.stdout, { end: false }) : writeWhole(file, lines()));
  endProgress();
  if (file === "-") note(`Exported ${tally}.`);
  else if (options.json) printJson({ file, exported: tally.types });
  else print(`Exported ${tally} to ${file}.`);
}

/** Only a line feed ends a line. Node's readline also takes U+2028 and U+2029, which JSON leaves unescaped. */
async function* linesOf(file: string): AsyncGenerator<string> {
  // Decoding strictly, since a replaced byte would be a silent change.
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let line = "";
  for await (const bytes of createReadStream(file)) {
    const [rest, ...others] = decoder.decode(bytes, { stream: true }).split("\n");
    line += rest;
    for (const start of others) {
      yield line;
      line = start;
    }
  }
  yield line + decoder.decode();
}

async function* pagesByLine(file: string): AsyncGenerator<unknown> {
  for await (const line of linesOf(file)) {
    const text = line.trim();
    if (!/^[[\]]?$/.test(text)) yield JSON.parse(text.replace(/,$/, ""));
  }
}

/** Reads the pages anew at each call: by line where the file is as it was written, so that it need not fit in memory. */
async function openPages(file: string): Promise<() => AsyncIterable<unknown> | unknown[]> {
  const isFile = file !== "-" && statSync(file).isFile();
  if (isFile && /^\[\n\{"items"/.test(String(await buffer(createReadStream(file, { end: 20 })))))
    return () => pagesByLine(file);
  const bytes = await readBytes(file);
  return () => [JSON.parse(decodeText(bytes, undefined, () => {}))].flat();
}

/** Counts the items, and refuses a file that is not one whole export before any of it is sent. */
async function survey(file: string, pages: () => AsyncIterable<unknown> | unknown[]): Promise<Tally> {
  const tally = new Tally();
  let last: Page | undefined;
  try {
    for await (const page of pages() as AsyncIterable<Page>) {
      if (!Array.isArray(page?.items) || (!last && page.items[0]?.type !== "tenant"))
        throw new Error("it is no export. For a file of intents, use `wirebook apply`");
      if (last?.page && page.page !== last.page + 1) throw new Error(`its page ${last.page + 1} is missing`);
      tally.add(page);
      last = page;
    }
    if (last?.next !== null) throw new Error("its last page is missing");
    return tally;
  } catch (error) {
    const { message } = error as Error;
    const problem = error instanceof SyntaxError ? "it is cut short, or is not the JSON of an export" : message;
    throw new CommandError(EXIT.refused, `Nothing was imported from ${file}: ${problem.replace(/\.$/, "")}.`);
  }
}

/** A page goes as it came, unless release 0.1.0 made it larger than a request may be. */
function* bodiesOf({ items }: Page): Generator<string> {
  const whole = JSON.stringify({ items });
  if (Buffer.byteLength(whole) <= MAX_BODY_BYTES && countValues(whole) <= IMPORT_LIMITS.values) return yield whole;
  const ordered: TransferItem[] = items.every((item) => item.type === "record") ? inImportOrder(items) : items;
  for (const part of cutIntoPages(ordered)) yield JSON.stringify({ items: part });
}

export async function importTenant(file: string, options: ConnectionOptions): Promise<void> {
  const client = connect(options);
  const pages = await openPages(file);
  const [whole, done] = [await survey(file, pages), new Tally()];
  for await (const page of pages() as AsyncIterable<Page>) {
    if (page.items.length === 0) continue;
    try {
      for (const body of bodiesOf(page)) {
        const { warnings = [] } = await client.request<Partial<Pick<Preview, "warnings">>>("POST", "/v1/import", {
          body,
        });
        for (const warning of warnings) note(formatFault("warning", warning));
      }
    } catch (error) {
      endProgress();
      note(`Stopped after ${done.total} of ${count(whole.total, "item")}. Importing the file again is safe.`);
      throw error;
    }
    done.add(page);
    progress(`Importing: ${done.total} of ${count(whole.total, "item")}`);
  }
  endProgress();
  if (options.json) printJson({ file, imported: done.types });
  else print(`Imported ${done}.${done.types.webhook ? " The webhooks are paused until you resume them." : ""}`);
}
