// Files that the user names.
import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";

/** - is standard input. */
export const readBytes = (file: string): Promise<Uint8Array> =>
  // Not every error of the system names the file.
  file === "-"
    ? buffer(process.stdin)
    : readFile(file).catch((error) => Promise.reject(Object.assign(error, { path: file })));
