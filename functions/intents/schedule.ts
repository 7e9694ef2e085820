// When a bearer, a requested circuit or one of its BGP sessions is to be in service (RFC 9834).
import type { Placed } from "./models.ts";
import type { Review } from "./review.ts";

export interface Schedule {
  "requested-start"?: string;
  "requested-stop"?: string;
}

export function checkSchedule(review: Review, { path, value }: Placed<Schedule>): void {
  const { "requested-start": start, "requested-stop": stop } = value;
  if (start && stop && Date.parse(stop) < Date.parse(start)) {
    const message = `It stops at ${stop}, before it starts at ${start}. Move one of the two.`;
    review.warn("stop-before-start", `${path}/requested-stop`, message);
  }
}
