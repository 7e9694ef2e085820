// The one error that reaches a client. Each API writes it in its own format.
import type { ErrorTag, Fault } from "../yang/engine/data.ts";

export interface Objection extends Fault {
  /** The name of the service rule or conflict. Absent for a fault against the YANG model. */
  rule?: string;
  /** What holds the value, or still refers to the node. */
  holders?: string[];
  /** Set where an edit does not fit the datastore: its place among the commit's edits. */
  inapplicableEdit?: number;
  /** The place of the faulty edit in a YANG Patch. */
  edit?: number;
}

export interface Warning {
  rule: string;
  path: string;
  message: string;
}

/** RFC 8040, section 7. */
const STATUS: Partial<Record<ErrorTag, number>> = {
  "access-denied": 403,
  "data-exists": 409,
  "data-missing": 409,
  "in-use": 409,
  "operation-not-supported": 405,
  "resource-denied": 409,
  "too-big": 413,
};

export class Refusal extends Error {
  readonly objections: Objection[];
  readonly status: number;
  readonly headers: Record<string, string>;

  /** Without a status, a request that is wrong in itself (400) outranks one that clashes with the store (409). */
  constructor(objections: Objection[], status?: number, headers: Record<string, string> = {}) {
    const statusOf = ({ tag }: Objection): number => STATUS[tag] ?? 400;
    const listed = objections.toSorted((a, b) => statusOf(a) - statusOf(b)).slice(0, 100);
    super(listed[0]?.message);
    this.objections = listed;
    this.status = status ?? Math.min(...listed.map(statusOf));
    this.headers = headers;
  }
}

export const refusal = (
  status: number,
  tag: ErrorTag,
  message: string,
  path = "",
  headers?: Record<string, string>,
): Refusal => new Refusal([{ path, tag, message }], status, headers);

export const notFound = (what: string, path = ""): Refusal =>
  refusal(404, "invalid-value", `${what} does not exist.`, path);

export const invalid = (message: string, path = ""): Refusal => refusal(400, "invalid-value", message, path);
