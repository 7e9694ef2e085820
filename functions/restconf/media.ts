// Media types (RFC 8040, 5.2).
import type { Format } from "../../yang/engine/input.ts";
import { contentTypeOf } from "../http/body.ts";
import { refusal } from "../refusal.ts";

export const MEDIA_TYPES: Record<Format, string> = {
  json: "application/yang-data+json",
  xml: "application/yang-data+xml",
};
export const ACCEPT_PATCH = [
  ...Object.values(MEDIA_TYPES),
  "application/yang-patch+json",
  "application/yang-patch+xml",
].join(", ");

const BODY_TYPE = /^application\/(?:yang-(data|patch)\+)?(json|xml)$/;

export interface BodyType {
  format: Format;
  /** Undefined for plain application/json or application/xml, which can be either. */
  kind: "data" | "patch" | undefined;
  charset: string | undefined;
}

export function bodyTypeOf(request: Request): BodyType {
  const { type, charset } = contentTypeOf(request);
  const [, kind, format] = BODY_TYPE.exec(type) ?? [];
  const isPatch = request.method === "PATCH";
  if (format && (kind !== "patch" || isPatch)) return { format, kind, charset } as BodyType;
  const allowed = isPatch ? ACCEPT_PATCH : Object.values(MEDIA_TYPES).join(", ");
  throw refusal(
    415,
    "invalid-value",
    `Set Content-Type to one of ${allowed}.`,
    "",
    isPatch ? { "Accept-Patch": ACCEPT_PATCH } : undefined,
  );
}

/** The q-value of the most specific range that takes the format. */
function quality(ranges: [type: string, q: number][], format: Format): [q: number, rank: number] {
  const fitting = [
    [MEDIA_TYPES[format]],
    [`application/${format}`, `application/yang-patch+${format}`, `text/${format}`],
    ["application/*"],
    ["*/*"],
  ];
  for (const [level, types] of fitting.entries()) {
    const range = ranges.find(([type]) => types.includes(type));
    if (range) return [range[1], level < 2 ? 1 : 0];
  }
  return [0, 0];
}

/** Undefined if the client accepts neither. Where it has no preference, it gets the encoding that it sent. */
export function negotiate(request: Request): Format | undefined {
  const sent = contentTypeOf(request).type.endsWith("xml") ? "xml" : "json";
  const accept = request.headers.get("accept")?.trim().toLowerCase();
  if (!accept || accept === "*/*") return sent;
  const ranges = accept
    .split(",")
    .map((range): [string, number] => [
      range.split(";", 1)[0]?.trim() ?? "",
      Number(/;\s*q\s*=\s*([\d.]+)/.exec(range)?.[1] ?? 1) || 0,
    ]);
  const other = sent === "json" ? "xml" : "json";
  const [[q, rank], [otherQ, otherRank]] = [quality(ranges, sent), quality(ranges, other)];
  if (q === 0 && otherQ === 0) return undefined;
  return otherQ > q || (otherQ === q && otherRank > rank) ? other : sent;
}
