// What is kept of an answer, and how it is compared with a later one.
const HEADERS = ["content-type", "etag", "last-modified"];

export async function answerTo(client, path) {
  const { status, headers, body } = await client.get(path);
  const kept = HEADERS.filter((name) => headers.has(name)).map((name) => [name, headers.get(name)]);
  return { status, headers: Object.fromEntries(kept), body };
}

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** What is new in an answer to the path because events have followed the release's, taken out again. */
function withoutLaterEvents(released, now, at, path) {
  if (at === "/body/items" && Array.isArray(now)) {
    if (path.startsWith("/v1/events")) return now.slice(0, released.length);
    if (path.startsWith("/v1/intents/history")) return now.slice(-released.length);
  }
  const countsEvents = /^\/v1\/(tenant|events|snapshot|webhooks)\b.* \/body\/(sequence|items\/\d+\/backlog)$/;
  return countsEvents.test(`${path} ${at}`) && now > released ? released : now;
}

/** Where an answer to the path is not the released one, as { at, released, now }. New members do not count. */
export function differences(released, given, path = "", at = "") {
  const now = withoutLaterEvents(released, given, at, path);
  const isList = Array.isArray(released) && Array.isArray(now) && released.length === now.length;
  if (isList || (isObject(released) && isObject(now)))
    return Object.keys(released).flatMap((key) => differences(released[key], now[key], path, `${at}/${key}`));
  // A cursor is opaque. That the released one still works is a read of its own.
  const isCursor = at === "/body/next" && typeof released === "string" && typeof now === "string";
  return isCursor || released === now ? [] : [{ at, released, now }];
}
