// The names of rules, where a request gives them.
import { quote } from "../../yang/engine/data.ts";
import { nearest } from "../../yang/engine/hints.ts";
import { invalid } from "../refusal.ts";
import { REFUSING_RULES } from "./rules.ts";

/** `place` says where in the request the name is. */
export function requireRule(name: string, known: readonly string[], place: string): void {
  if (known.includes(name)) return;
  if (REFUSING_RULES.includes(name)) throw invalid(`${place}: ${name} always refuses a write. List only warnings.`);
  const meant = nearest(name, [...known]);
  throw invalid(
    `${place}: there is no warning ${quote(name)}. ${meant ? `Did you mean ${meant}?` : `There are ${known.join(", ")}.`}`,
  );
}
