// How large one write may be. A body's size alone does not bound its memory: small records and claims cost far more than their text.
import { FaultError } from "../../yang/engine/data.ts";
import type { Budget } from "../store/records.ts";

/** What one write may read, and as many records as it may change. */
export const WRITE_BUDGET: Budget = { rows: 25_000, bytes: 12_000_000 };

/** What fits a Worker's 128 MB, counted in claims. A record that is read or written weighs as much as two. */
const MAX_WEIGHT = 84_000;

export class TooWide extends FaultError {
  constructor() {
    super({
      path: "",
      tag: "too-big",
      message: `One write may read ${WRITE_BUDGET.rows} records of ${WRITE_BUDGET.bytes / 1e6} MB and change as many, and both together with half of the values that they claim may come to ${MAX_WEIGHT / 2}. Split it into smaller ones. To change or delete a service or a network that is larger than that, first delete some of its nodes.`,
    });
  }
}

export function requireWeight(records: number, claims = 0): void {
  if (2 * records + claims > MAX_WEIGHT) throw new TooWide();
}

/** How many checks across intents fit beside this many records. One check keeps all of them in memory until D1 has answered. */
export const roomForChecks = (records: number): number => 16_000 - 2 * records;
