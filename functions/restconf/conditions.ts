// Entity-tags, timestamps and conditional requests (RFC 9110, 13).
import type { Format } from "../../yang/engine/input.ts";
import type { Version } from "../commit/write.ts";
import { refusal } from "../refusal.ts";

/** Each encoding has its own tag (RFC 8040, 3.4.1.2). */
export const validators = ({ configured, modifiedAt }: Version, format: Format): Record<string, string> => ({
  ETag: `"${configured}${format === "xml" ? "-xml" : ""}"`,
  "Last-Modified": new Date(modifiedAt).toUTCString(),
});

/** Cloudflare weakens a tag when it compresses, so the weak form counts too. */
function names(header: string, version: Version | undefined, suffixes: string[]): boolean {
  if (!version) return false;
  const tags = header.split(",").map((tag) => tag.trim().replace(/^W\//, "").replaceAll('"', ""));
  return tags.some((tag) => tag === "*" || suffixes.some((suffix) => tag === `${version.configured}${suffix}`));
}

const EITHER = ["", "-xml"];

/** Undefined if the header is absent or no date. */
function isModifiedSince(header: string | null, version: Version | undefined): boolean | undefined {
  const since = Date.parse(header ?? "");
  return version && !Number.isNaN(since) ? Math.floor(version.modifiedAt / 1000) * 1000 > since : undefined;
}

const failed = (message: string): Error => refusal(412, "operation-failed", message);

export function requireUnchanged({ headers }: Request, version: Version | undefined): void {
  const match = headers.get("if-match");
  if (match !== null && !names(match, version, EITHER)) {
    throw failed(
      version
        ? `The resource has changed: its ETag is now "${version.configured}". Read it again.`
        : "If-Match was sent, but the resource does not exist.",
    );
  }
  if (match === null && isModifiedSince(headers.get("if-unmodified-since"), version))
    throw failed("The resource has changed since If-Unmodified-Since. Read it again.");
}

/** The check for a write, if the request has a condition. The commit runs it, and guards what it saw. */
export function writeCondition(request: Request): ((version: Version | undefined) => void) | undefined {
  const { headers } = request;
  if (!["if-match", "if-none-match", "if-unmodified-since"].some((name) => headers.has(name))) return undefined;
  return (version) => {
    requireUnchanged(request, version);
    if (names(headers.get("if-none-match") ?? "", version, EITHER))
      throw failed("The resource exists and matches If-None-Match.");
  };
}

export function isFresh({ headers }: Request, version: Version, format: Format): boolean {
  const noneMatch = headers.get("if-none-match");
  return noneMatch === null
    ? isModifiedSince(headers.get("if-modified-since"), version) === false
    : names(noneMatch, version, [format === "xml" ? "-xml" : ""]);
}
