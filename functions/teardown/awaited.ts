// Which endpoints should hear of a removal.
import type { Filter } from "../../schema/contracts/webhooks.ts";
import { Audience } from "../events/audience.ts";
import type { RemovedPart } from "./removals.ts";

/** Tells whether an endpoint with this filter gets the event, and serves a PE that has something to remove. */
export function hearsOfRemoval(
  filter: Filter,
  namesOf: (element: string) => string[],
): (type: string, parts: RemovedPart[]) => boolean {
  // The short form is for those who order, and nothing is built from it.
  if (filter.form === "short") return () => false;
  const audience = new Audience(filter, undefined);
  // An intent that is on no PE in particular is in every domain. A node with no PE is in none.
  const serves = ({ at, element }: RemovedPart): boolean =>
    element === "" ? at === "" : audience.owns(element) || namesOf(element).some((name) => audience.owns(name));
  return (type, parts) => audience.hears(type) && (filter.elements === undefined || parts.some(serves));
}
