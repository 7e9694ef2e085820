// The patterns that name the PEs of a domain.
import { addressValue } from "../intents/addresses.ts";
import { plainName } from "../pe-names.ts";

/** `*` stands for any text. No regular expression is built, since a pattern is a user's. */
export function matches(pattern: string, text: string): boolean {
  const [first = "", ...parts] = pattern.split("*");
  const last = parts.pop();
  if (last === undefined) return pattern === text;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (const part of parts) {
    at = text.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return text.length - at >= last.length && text.endsWith(last);
}

/** A wildcard is tried on each name as it stands. Only in an address is letter case of no account. */
export function namesPe(pattern: string, names: string[]): boolean {
  if (!pattern.includes("*")) return names.includes(plainName(pattern));
  return names.some(
    (name) => matches(pattern, name) || (matches(pattern.toLowerCase(), name) && addressValue(name) !== undefined),
  );
}
