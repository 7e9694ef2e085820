// The small files that a local server keeps beside its databases.
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

export const DEFAULT_DATA = ".wirebook";

type Name = "admin-token" | "compacted" | "encryption-keys" | "shards" | "tenant" | "token" | "url";

export class DataDirectory {
  readonly path: string;

  constructor(path: string) {
    this.path = resolve(path);
  }

  /** The default directory here, or else the nearest above. */
  static nearest(from: string = process.cwd()): DataDirectory | undefined {
    const path = join(from, DEFAULT_DATA);
    if (existsSync(path)) return new DataDirectory(path);
    return dirname(from) === from ? undefined : DataDirectory.nearest(dirname(from));
  }

  read(name: Name): string | undefined {
    const path = join(this.path, name);
    return (existsSync(path) && readFileSync(path, "utf8").trim()) || undefined;
  }

  /** A reader never sees half a file. */
  write(name: Name, text: string): string {
    const path = join(this.path, name);
    writeFileSync(`${path}.new`, `${text}\n`, { mode: 0o600, flush: true });
    renameSync(`${path}.new`, path);
    return text;
  }

  remove(name: Name): void {
    rmSync(join(this.path, name), { force: true });
  }
}
