// A bearer's reference is made from its name, so it is unique, survives an export and is never given to another bearer.
import { encodeKey } from "../../yang/engine/path.ts";
import { BEARERS } from "../store/layout.ts";
import { entryPath, type Placed } from "./models.ts";
import type { Review } from "./review.ts";
import { checkSchedule, type Schedule } from "./schedule.ts";

const PREFIX = "bearer:";

export function reviewBearer(review: Review, { path, value }: Placed<Schedule & { name: string }>): void {
  checkSchedule(review, { path, value });
  review.assign(`${path}/bearer-reference`, { value: PREFIX + encodeKey(value.name) });
}

/** The path of the bearer, if this is a reference of Wirebook's making. */
export function bearerOfReference(reference: string | undefined): string | undefined {
  try {
    return reference?.startsWith(PREFIX)
      ? entryPath(BEARERS, decodeURIComponent(reference.slice(PREFIX.length)))
      : undefined;
  } catch {
    return undefined;
  }
}
