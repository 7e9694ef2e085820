// RESTCONF's own messages, which no data model here describes: errors, patch status and discovery.
import type { Format } from "../../yang/engine/input.ts";
import { instanceIdentifier } from "../../yang/engine/path.ts";
import { escapeXml, plainXml } from "../../yang/engine/xml-encode.ts";
import type { Objection, Refusal } from "../refusal.ts";
import { ROOT } from "../store/layout.ts";
import { MEDIA_TYPES, negotiate } from "./media.ts";

const namespaceOf = (module: string): string => `urn:ietf:params:xml:ns:yang:${module}`;

export function reply(
  format: Format,
  status: number,
  body: string | ReadableStream | null,
  headers: HeadersInit = {},
): Response {
  const content = typeof body === "string" ? new TextEncoder().encode(body) : body;
  const response = new Response(content, { status, headers });
  // The runtime would work it out, but not for HEAD.
  if (content instanceof Uint8Array) response.headers.set("Content-Length", String(content.length));
  if (body !== null) response.headers.set("Content-Type", MEDIA_TYPES[format]);
  return response;
}

/** `member` is module-qualified. */
export const plainBody = (format: Format, member: string, value: unknown): string =>
  format === "json"
    ? JSON.stringify({ [member]: value })
    : plainXml(member, value, namespaceOf(member.split(":")[0] ?? ""));

function errorOf({ tag, appTag, path, message, holders }: Objection, status: number) {
  const isProtocol = path === "" || tag === "access-denied" || [405, 406, 412, 415].includes(status);
  return {
    "error-type": tag === "malformed-message" ? "rpc" : isProtocol ? "protocol" : "application",
    "error-tag": tag,
    "error-app-tag": appTag,
    "error-path": instanceIdentifier(ROOT, path),
    "error-message": message,
    "error-info": holders && { "wirebook:holder": holders },
  };
}

function errorXml(objection: Objection, status: number): string {
  const prefixes = new Map<string, string>();
  const path = instanceIdentifier(ROOT, objection.path, ({ module, name, schema }) => {
    const { prefix = "", namespace = "" } = schema.modules.get(module) ?? {};
    prefixes.set(prefix, ` xmlns:${prefix}="${namespace}"`);
    return `${prefix}:${name}`;
  });
  const members = Object.entries(errorOf(objection, status)).map(([member, value]) => {
    if (member === "error-path") return `<error-path${[...prefixes.values()].join("")}>${escapeXml(path)}</error-path>`;
    return member === "error-info" && value
      ? `<error-info>${plainXml("holder", objection.holders, "urn:wirebook")}</error-info>`
      : plainXml(member, value);
  });
  return `<error>${members.join("")}</error>`;
}

/** The content of an `errors` container. */
export const errorList = {
  json: (objections: Objection[], status: number): object => ({
    error: objections.map((objection) => errorOf(objection, status)),
  }),
  xml: (objections: Objection[], status: number): string =>
    objections.map((objection) => errorXml(objection, status)).join(""),
};

export function errorReply(request: Request, { objections, status, headers }: Refusal): Response {
  const format = negotiate(request) ?? "json";
  const body =
    format === "json"
      ? plainBody(format, "ietf-restconf:errors", errorList.json(objections, status))
      : `<errors xmlns="${namespaceOf("ietf-restconf")}">${errorList.xml(objections, status)}</errors>`;
  return reply(format, status, body, headers);
}
