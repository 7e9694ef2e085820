// The Wirebook-Warning header.
import type { Warning } from "../refusal.ts";

/** Many clients and proxies give up on more than 16 KB of headers in all. */
const MAX_CHARACTERS = 10_000;

/** A quoted string of printable ASCII, which JSON.parse turns back into the text. */
const quoted = (text: string): string =>
  JSON.stringify(text).replace(/[^\x20-\x7e]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

export function addWarnings(headers: Headers, warnings: Warning[]): void {
  let room = MAX_CHARACTERS;
  for (const [index, { rule, path, message }] of warnings.entries()) {
    const value = `${rule}; message=${quoted(message)}; path=${quoted(path)}`;
    room -= value.length + "Wirebook-Warning: ".length;
    if (room < 0) {
      headers.append(
        "Wirebook-Warning",
        `more; message="${warnings.length - index} more. A dry run lists them."; path=""`,
      );
      return;
    }
    headers.append("Wirebook-Warning", value);
  }
}
