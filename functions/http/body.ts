// Request bodies, within their limit.
import { refusal } from "../refusal.ts";

export const MAX_BODY_BYTES = 8 * 1024 * 1024;

/** How long the rest of a refused body is awaited: for each chunk, and in all. */
const DRAIN_MS = { chunk: 1000, total: 5000 };

/**
 * Discards what is left of a body. The runtime resets a connection whose request it has not read to the end,
 * and a client that is still sending then loses the answer.
 */
export async function drain({ body }: Request): Promise<void> {
  if (!body || body.locked) return;
  const reader = body.getReader();
  const deadline = Date.now() + DRAIN_MS.total;
  for (let isOver = false; !isOver && Date.now() < deadline; ) {
    const { promise, resolve } = Promise.withResolvers<boolean>();
    const timer = setTimeout(resolve, DRAIN_MS.chunk, true);
    reader.read().then(
      ({ done }) => resolve(done),
      () => resolve(true),
    );
    isOver = await promise;
    clearTimeout(timer);
  }
}

/** Undefined once it is past the limit. */
async function readUnannounced({ body }: Request): Promise<Uint8Array | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) return undefined;
    chunks.push(chunk);
  }
  return new Blob(chunks).bytes();
}

export async function readBytes(request: Request): Promise<Uint8Array> {
  const declared = request.headers.get("content-length");
  let bytes: Uint8Array | undefined;
  try {
    if (declared === null) bytes = await readUnannounced(request);
    else if (Number(declared) <= MAX_BODY_BYTES) bytes = await request.bytes();
  } catch {
    throw refusal(400, "malformed-message", "The body broke off before its end. Send it again.");
  }
  if (bytes) return bytes;
  await drain(request);
  throw refusal(413, "too-big", "The body is larger than the limit of 8 MB. Send it in pages.");
}

export function contentTypeOf(request: Request): { type: string; charset: string | undefined } {
  const header = request.headers.get("content-type") ?? "";
  return {
    type: header.split(";", 1)[0]?.trim().toLowerCase() ?? "",
    charset: /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(header)?.[1],
  };
}

export const prefers = (request: Request, name: string, value: string): boolean =>
  new RegExp(`(^|,)\\s*${name}\\s*=\\s*"?${value}"?\\s*($|[,;])`, "i").test(request.headers.get("prefer") ?? "");

export const isStrict = (request: Request): boolean => prefers(request, "handling", "strict");
