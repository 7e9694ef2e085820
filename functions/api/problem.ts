// Errors of /v1 (RFC 9457).
import type { Problem } from "../../schema/contracts/common.ts";
import type { Refusal } from "../refusal.ts";

const TITLES: Record<number, string> = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  409: "Conflict",
  410: "Gone",
  413: "Content Too Large",
  422: "Unprocessable Content",
  429: "Too Many Requests",
  500: "Internal Server Error",
  503: "Service Unavailable",
  507: "Insufficient Storage",
};

export function problemReply({ objections, status, headers }: Refusal): Response {
  const problem: Problem = {
    type: "about:blank",
    title: TITLES[status] ?? "Error",
    status,
    detail: objections
      .slice(0, 5)
      .map(({ message }) => message)
      .join(" "),
    code: objections[0]?.tag ?? "operation-failed",
    errors: objections.map(({ path, tag, message, rule, holders }) => ({ path, tag, message, rule, holders })),
  };
  return new Response(JSON.stringify(problem), {
    status,
    headers: { ...headers, "Content-Type": "application/problem+json" },
  });
}
