// Bytes to text: encodings, byte-order marks and folded lines.
import { FaultError, quote } from "./data.ts";
import type { OnRepair } from "./path.ts";

export const malformed = (message: string): FaultError =>
  new FaultError({ path: "", tag: "malformed-message", message });

export function lineAndColumn(text: string, offset: number): string {
  let line = 1;
  let start = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) {
    line++;
    start = at + 1;
  }
  return `line ${line}, column ${offset - start + 1}`;
}

/** What the first bytes show: JSON and XML both start with an ASCII character. */
function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return "utf-32";
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if ((a === 0xff && b === 0xfe) || b === 0) return "utf-16le";
  return (a === 0xfe && b === 0xff) || a === 0 ? "utf-16be" : undefined;
}

function declaredInXml(bytes: Uint8Array): string | undefined {
  if (bytes[0] !== 0x3c) return undefined;
  return /^<\?xml[^>]*encoding=["']([\w.-]+)/.exec(String.fromCharCode(...bytes.subarray(0, 100)))?.[1];
}

/** RFC 8792, sections 7.2.2 and 8.2.2. */
function unfold(text: string): string | undefined {
  const header = /^[^\n{<]{0,80}NOTE: '(\\{1,2})' line wrapping per RFC 8792[^\n]*\n/.exec(text.trimStart());
  if (!header) return undefined;
  const body = text.trimStart().slice(header[0].length).trimStart();
  return body.replace(header[1] === "\\" ? /\\\r?\n */g : /\\\r?\n *\\/g, "");
}

export function decodeText(bytes: Uint8Array, charset: string | undefined, onRepair?: OnRepair): string {
  const marked = markedEncoding(bytes);
  const declared = (charset ?? declaredInXml(bytes) ?? "utf-8").toLowerCase();
  // TextDecoder takes ASCII for Windows-1252, which would give a meaning to bytes that have none.
  const isAscii = declared.endsWith("ascii");
  if (isAscii && !marked && bytes.some((byte) => byte > 0x7f))
    throw malformed("The body is declared as ASCII but holds other bytes. Send UTF-8, or name its real charset.");
  // UTF-16 shows in the first bytes. Some XML writers declare it and then save UTF-8.
  const encoding = marked ?? (isAscii || declared.startsWith("utf-16") ? "utf-8" : declared);
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: false });
  } catch {
    throw malformed(`The encoding ${quote(encoding)} is not supported. Send UTF-8.`);
  }
  let text: string;
  try {
    text = decoder.decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const place = lineAndColumn(lossy, Math.max(0, lossy.indexOf("\ufffd")));
    throw malformed(`The bytes at ${place} are not ${encoding}. Send UTF-8, or name the charset in Content-Type.`);
  }
  if (marked || decoder.encoding !== "utf-8") {
    const what = marked === "utf-8" ? "UTF-8 with a byte-order mark" : encoding;
    if (!onRepair) throw malformed(`The body is ${what}. Strict handling takes plain UTF-8 only.`);
    onRepair("", `Read the body as ${what}.`);
  }
  const unfolded = onRepair && unfold(text);
  if (unfolded !== undefined) onRepair?.("", "Unfolded the lines that RFC 8792 had wrapped.");
  return unfolded ?? text;
}
