// Which server a command talks to, and with which token.
import { setTimeout as sleep } from "node:timers/promises";
import { type RequestOptions, Wirebook, WirebookError } from "../client/index.ts";
import { DataDirectory } from "./data-directory.ts";
import { CommandError, EXIT } from "./output.ts";

export interface ConnectionOptions {
  url?: string;
  token?: string;
  data?: string;
  json?: boolean;
}

export const DATA = "/restconf/data";

const DEFAULT_URL = "http://127.0.0.1:8787";
const MAX_ATTEMPTS = 10;

/** Waits out the rate limit, and tells a server that is away from one that refuses. */
class PatientClient extends Wirebook {
  override async fetch(method: string, path: string, options?: RequestOptions): Promise<Response> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await super.fetch(method, path, options);
      } catch (error) {
        if (!(error instanceof WirebookError)) {
          const { message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
          const reason = cause?.code ?? cause?.message ?? message;
          throw new CommandError(EXIT.unavailable, `${this.url} does not answer (${reason}). Is the server running?`);
        }
        if (error.status !== 429 || attempt === MAX_ATTEMPTS) throw error;
        await sleep(Math.min(error.retryAfter ?? 1, 30) * 1000);
      }
    }
  }
}

export function connect(options: ConnectionOptions): Wirebook {
  const data = options.data ? new DataDirectory(options.data) : DataDirectory.nearest();
  const local = data?.read("url");
  const url = URL.parse(options.url || local || DEFAULT_URL);
  if (!url || !/^https?:$/.test(url.protocol) || url.password)
    throw new CommandError(EXIT.usage, `--url takes the server's address, such as ${DEFAULT_URL}.`);
  // The kept token goes only to the server that has issued it.
  const isLocal = url.origin.replace("//localhost:", "//127.0.0.1:") === local;
  const token = options.token?.trim() || (isLocal ? data?.read("token") : undefined);
  if (token && !/^[\x21-\x7e]+$/.test(token))
    throw new CommandError(EXIT.usage, "The token holds spaces or other characters that no token has.");
  if (token) return new PatientClient({ url: url.origin + url.pathname, token });
  if (options.url)
    throw new CommandError(EXIT.usage, `Give a token for ${url.origin}, with --token or WIREBOOK_TOKEN.`);
  throw new CommandError(
    EXIT.unavailable,
    "No local server is running here. Start one with `wirebook serve` (in a clone, `npm start`), name its directory with --data, or give --url and --token.",
  );
}
