// Reading answers, and asserting on them.
import { expect } from "vitest";

/** Every value of the leaves with this name, in document order. */
export const leaves = (data, name) =>
  typeof data !== "object" || data === null
    ? []
    : Object.entries(data).flatMap(([member, value]) => (member === name ? [value] : leaves(value, name)));

export const statusesOf = (answers) => answers.map(({ status }) => status).sort();
export const serviceIn = ({ data }) => data.intent["ietf-l2vpn-ntw:vpn-service"][0];

/** The Wirebook-Warning headers, read as docs/restconf.md describes them. */
export const warningsOf = ({ headers }) =>
  [
    ...(headers.get("wirebook-warning") ?? "").matchAll(
      /([\w-]+); message=("(?:\\.|[^"\\])*"); path=("(?:\\.|[^"\\])*")/g,
    ),
  ].map(([, rule, message, path]) => ({ rule, message: JSON.parse(message), path: JSON.parse(path) }));

export const repairsOf = (response) => warningsOf(response).filter(({ rule }) => rule === "repair");
export const warnedOf = (response) => warningsOf(response).map(({ rule }) => rule);

/** An answer's status, then the rules that its errors name. */
export const verdictOf = ({ status, errors = [] }) => [
  status,
  ...new Set(errors.map((error) => error["error-app-tag"] ?? error.rule)),
];

/** Waits for a write that must succeed. */
export async function stored(pending) {
  const response = await pending;
  expect(response.status, response.text).toBeLessThan(300);
  return response;
}

/** Waits for a request that must be refused with this tag, in words that name something. */
export async function refused(pending, status, tag, named) {
  const response = await pending;
  expect(response.status, response.text).toBe(status);
  const fault = leaves(response.body, "error").flat()[0] ?? response.errors[0];
  expect(fault["error-tag"] ?? fault.tag).toBe(tag);
  expect(fault["error-message"] ?? fault.message).toContain(named);
}

/** Returns the first error. `message` is a part of its message, or a pattern. */
export function expectRefusal(response, status, tag, message = "") {
  expect([response.status, response.errors?.[0]["error-tag"]], response.text).toEqual([status, tag]);
  expect(response.errors[0]["error-message"]).toMatch(message);
  return response.errors[0];
}
