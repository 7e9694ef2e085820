// Changing a copy of an intent in place.
import type { Members } from "../../yang/engine/data.ts";

export const common = (identity: string): string => `ietf-vpn-common:${identity}`;

export const automatic = (): { auto: [null] } => ({ auto: [null] });

/** Sets the member at a path such as "a/b". Undefined or an empty list removes it, with the containers that this empties. */
export function setMember(parent: object, path: string, value: unknown): void {
  const [name = "", ...rest] = path.split("/");
  const members = parent as Record<string, unknown>;
  const inner = rest.length > 0 ? ((members[name] ?? {}) as Members) : undefined;
  if (inner) setMember(inner, rest.join("/"), value);
  const isEmpty = inner ? Object.keys(inner).length === 0 : value === undefined || (value as []).length === 0;
  if (isEmpty && value !== "") delete members[name];
  else members[name] = inner ?? value;
}

/** The stem, or the first of stem-2, stem-3 and so on that is not taken. */
export function freeName(stem: string, taken: string[]): string {
  const names = new Set(taken);
  let name = stem;
  for (let count = 2; names.has(name); count++) name = `${stem}-${count}`;
  return name;
}
