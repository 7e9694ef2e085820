// Request bodies, within their limit.
import { refusal } from "../refusal.ts";

export const MAX_BODY_BYTES = 8 * 1024 * 1024;

export async function readBytes(request: Request): Promise<Uint8Array> {
  const tooBig = (): Error => refusal(413, "too-big", "The body is larger than the limit of 8 MB. Send it in pages.");
  const declared = request.headers.get("content-length");
  if (Number(declared) > MAX_BODY_BYTES) throw tooBig();
  if (declared !== null) return request.bytes();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw tooBig();
    chunks.push(chunk);
  }
  return new Blob(chunks).bytes();
}

export function contentTypeOf(request: Request): { type: string; charset: string | undefined } {
  const header = request.headers.get("content-type") ?? "";
  return {
    type: header.split(";", 1)[0]?.trim().toLowerCase() ?? "",
    charset: /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(header)?.[1],
  };
}

export const isStrict = (request: Request): boolean =>
  /(^|,)\s*handling\s*=\s*"?strict"?\s*($|[,;])/i.test(request.headers.get("prefer") ?? "");
