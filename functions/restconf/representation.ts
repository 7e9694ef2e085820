// Prefer: return=representation (RFC 7240, 4.2).
import { formatPath, type Path } from "../../yang/engine/path.ts";
import { Refusal } from "../refusal.ts";
import type { Exchange } from "./exchange.ts";
import { read } from "./read.ts";

/** Adds what a GET of `path` gives to a write's answer. The write has landed, so a read that fails leaves the answer as it is. */
export async function withRepresentation(exchange: Exchange, path: Path, written: Response): Promise<Response> {
  const { session, url, base } = exchange;
  try {
    const shown = await read({ ...exchange, request: new Request(url), path, query: {} });
    const headers = new Headers(written.headers);
    for (const [name, value] of shown.headers) headers.set(name, value);
    headers.set("Content-Location", url.origin + base + formatPath(path));
    headers.set("Preference-Applied", "return=representation");
    return new Response(shown.body, { status: written.status === 201 ? 201 : 200, headers });
  } catch (error) {
    if (!(error instanceof Refusal)) session.runtime.logError(error);
    return written;
  }
}
