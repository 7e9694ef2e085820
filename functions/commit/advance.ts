// What every batch that adds events ends with.
import type { Session } from "../auth/session.ts";

/** Takes the rows of `advanceTenant`. Returns the last sequence, and notes the webhooks to wake once the answer has gone. */
export function noteAdvance(session: Session, rows: unknown[] | undefined): number {
  const [{ sequence, idle }] = rows as [{ sequence: number; idle: string }];
  for (const webhook of JSON.parse(idle)) session.woken.add(webhook);
  return sequence;
}
