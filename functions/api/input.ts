// Bodies and queries of /v1, checked against their contracts.
import type { z } from "zod";
import { POINTED } from "../../schema/contracts/common.ts";
import { isMembers, type Members, quote } from "../../yang/engine/data.ts";
import { MAX_FAULTS } from "../../yang/engine/decode.ts";
import { foreignValue } from "../../yang/engine/foreign.ts";
import { nearest } from "../../yang/engine/hints.ts";
import { Input } from "../../yang/engine/input.ts";
import type { JsonLimits } from "../../yang/engine/json-text.ts";
import type { SchemaNode } from "../../yang/engine/schema.ts";
import { contentTypeOf } from "../http/body.ts";
import { invalid, type Objection, Refusal } from "../refusal.ts";

const placeOf = (path: PropertyKey[]): string =>
  path
    .map((step, index) =>
      typeof step === "number" ? `[${step}]` : `${index > 0 ? "." : ""}${String(step).slice(0, 80)}`,
    )
    .join("");

/** RFC 6901. */
const pointerOf = (path: PropertyKey[]): string =>
  path.map((step) => `/${String(step).slice(0, 80).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");

function toObjections(schema: z.ZodType, issue: z.core.$ZodIssue): Objection[] {
  const isPointed = POINTED.has(schema);
  const place = isPointed ? pointerOf(issue.path) : placeOf(issue.path);
  if (issue.code === "unrecognized_keys") {
    const object = "out" in schema ? (schema.out as z.ZodType) : schema;
    const known = place === "" && "shape" in object ? Object.keys(object.shape as object) : [];
    return issue.keys.slice(0, MAX_FAULTS).map((key) => {
      const meant = nearest(key, known);
      const hint = meant ? ` Did you mean ${quote(meant)}?` : known.length > 0 ? ` There are ${known.join(", ")}.` : "";
      return {
        path: isPointed ? pointerOf([...issue.path, key]) : "",
        tag: "unknown-element",
        message: `${place && `${place}: `}${quote(key)} is not known here.${hint}`,
      };
    });
  }
  const isMissing = issue.code !== "custom" && issue.input === undefined;
  return [
    {
      path: isPointed ? place : "",
      tag: isMissing ? "missing-element" : "invalid-value",
      message: `${place || "The body"}: ${isMissing ? "this is required" : issue.message}.`,
    },
  ];
}

/** Many serialisers write an unset member as null. Removes one that cannot be null, and tells whether it has. */
function dropNull(value: unknown, { path }: z.core.$ZodIssue): boolean {
  const name = path.at(-1);
  const parent = path.slice(0, -1).reduce((above, step) => Reflect.get(Object(above), step), value);
  return typeof name === "string" && isMembers(parent) && parent[name] === null && delete parent[name];
}

/** With only the first entries of each list and object. */
function abridged(value: unknown): unknown {
  if (Array.isArray(value)) return value.slice(0, MAX_FAULTS).map(abridged);
  if (!isMembers(value)) return value;
  const first = Object.entries(value).slice(0, MAX_FAULTS);
  return Object.fromEntries(first.map(([name, inner]) => [name, abridged(inner)]));
}

const refusalOf = (schema: z.ZodType, issues: z.core.$ZodIssue[]): Refusal =>
  new Refusal(issues.slice(0, MAX_FAULTS).flatMap((issue) => toObjections(schema, issue)));

/** zod passes all the issues of one member to a single call, which overflows the stack if there are very many. */
function parse<Value>(schema: z.ZodType<Value>, value: unknown): z.ZodSafeParseResult<Value> {
  try {
    return schema.safeParse(value, { reportInput: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const issues = schema.safeParse(abridged(value), { reportInput: true }).error?.issues;
    throw issues ? refusalOf(schema, issues) : invalid("The body has too many faults to list. Send a part of it.");
  }
}

function check<Value>(schema: z.ZodType<Value>, value: unknown): Value {
  for (;;) {
    const { success, data, error } = parse(schema, value);
    if (success) return data;
    if (error.issues.filter((issue) => dropNull(value, issue)).length === 0) throw refusalOf(schema, error.issues);
  }
}

export function readQuery<Value>(schema: z.ZodType<Value> | undefined, url: string): Value | undefined {
  const entries = url.includes("?") ? [...new URL(url).searchParams] : [];
  if (!schema && entries.length > 0)
    throw invalid(`This route takes no query, and got ${quote(entries[0]?.[0] ?? "")}.`);
  // A form sends its empty fields too.
  const given = entries.filter(([, value]) => value !== "");
  const query = Object.fromEntries(given);
  if (Object.keys(query).length < given.length)
    throw invalid("A query parameter is repeated. Give each once; a list is comma-separated.");
  return schema && check(schema, query);
}

/** The body is JSON whatever Content-Type says, since `curl -d` calls everything a form. No body is an empty object, except in a PUT. */
export function readBody<Value>(
  schema: z.ZodType<Value>,
  request: Request,
  bytes: Uint8Array,
  limits?: JsonLimits,
): Value {
  // An empty file would wipe what it replaces.
  if (bytes.length === 0 && request.method === "PUT") throw invalid("The body is empty. To store no members, send {}.");
  if (bytes.length === 0) return check(schema, {});
  return check(schema, foreignValue(new Input({}).parse(bytes, "json", contentTypeOf(request).charset, limits)));
}

export function readDatastore(input: Input, root: SchemaNode, request: Request, bytes: Uint8Array): Members {
  const { type, charset } = contentTypeOf(request);
  return input.datastore(root, input.parse(bytes, type.endsWith("xml") ? "xml" : "json", charset));
}
