// One request to a data resource, with its URL read.
import type { Format, Input } from "../../yang/engine/input.ts";
import type { Path } from "../../yang/engine/path.ts";
import type { Session } from "../auth/session.ts";
import type { Query } from "./query.ts";

export interface Exchange {
  request: Request;
  url: URL;
  session: Session;
  /** The URL's path up to the resource, such as /restconf/data. */
  base: string;
  /** The datastore shows state. */
  hasState: boolean;
  path: Path;
  query: Query;
  input: Input;
  /** Of the answer. */
  format: Format;
  body(): Promise<Uint8Array>;
}
