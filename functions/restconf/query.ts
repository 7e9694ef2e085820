// Query parameters (RFC 8040, 4.8), and Wirebook's additions.
import { quote } from "../../yang/engine/data.ts";
import { PLACES } from "../../yang/engine/edit.ts";
import { nearest } from "../../yang/engine/hints.ts";
import { invalid } from "../refusal.ts";

interface Parameter {
  methods: string[];
  /** Its values, or a test with what to say when it fails. */
  takes?: readonly string[] | { test: (text: string) => boolean; expected: string };
}

const READS = ["GET", "HEAD"];
const isWithin = (text: string, most: number): boolean =>
  /^\d{1,5}$/.test(text) && Number(text) >= 1 && Number(text) <= most;

const PARAMETERS = {
  content: { methods: READS, takes: ["all", "config", "nonconfig"] },
  depth: {
    methods: READS,
    takes: { test: (text) => text === "unbounded" || isWithin(text, 65535), expected: "1..65535 or unbounded" },
  },
  fields: { methods: READS },
  "with-defaults": { methods: READS, takes: ["explicit", "trim", "report-all", "report-all-tagged"] },
  limit: { methods: READS, takes: { test: (text) => isWithin(text, 1000), expected: "1..1000" } },
  cursor: { methods: READS },
  insert: { methods: ["POST", "PUT"], takes: PLACES },
  point: { methods: ["POST", "PUT"] },
  "dry-run": { methods: ["POST", "PUT", "PATCH", "DELETE"], takes: ["true", "false"] },
} satisfies Record<string, Parameter>;

export type Query = Partial<Record<keyof typeof PARAMETERS, string>>;

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalid(`${quote(text)} in the query is not percent-encoded UTF-8.`);
  }
}

/** URLSearchParams would read a plus as a space, and pass over what it cannot decode. */
export function parseQuery(search: string, method: string): Query {
  const query: Query = {};
  for (const pair of search.slice(1).split("&").filter(Boolean)) {
    const [written = "", ...rest] = pair.split("=");
    const [name, value] = [decode(written) as keyof Query, decode(rest.join("="))];
    if (!Object.hasOwn(PARAMETERS, name)) {
      const meant = nearest(name, Object.keys(PARAMETERS));
      throw invalid(
        `There is no query parameter ${quote(name)}. ${meant ? `Did you mean ${meant}?` : `There are ${Object.keys(PARAMETERS).join(", ")}.`}`,
      );
    }
    const { methods, takes }: Parameter = PARAMETERS[name];
    if (name in query) throw invalid(`The query parameter ${name} is repeated. Give it once.`);
    if (!methods.includes(method))
      throw invalid(`The query parameter ${name} goes with ${methods.join(", ")}, not with ${method}.`);
    if (takes && !("test" in takes ? takes.test(value) : takes.includes(value))) {
      throw invalid(
        `The query parameter ${name} takes ${"test" in takes ? takes.expected : takes.join(", ")}, not ${quote(value)}.`,
      );
    }
    query[name] = value;
  }
  return query;
}
