// The answer that is kept for an Idempotency-Key: sealed, and cut into parts that each fit a row.
import type { Vault } from "../auth/vault.ts";
import type { Database } from "../store/database.ts";
import {
  type IdempotencyRow,
  limitAnswers,
  partKey,
  saveAnswerPart,
  selectKey,
  type Ticket,
} from "../store/idempotency.ts";
import { retrying } from "../store/retry.ts";

/** At three bytes each, and sealed, these take 1.6 MB of the 2 MB that a row may hold. */
const PART_CHARACTERS = 400_000;
/** At most 13 MB of the 32 MiB that a call may carry. */
const PARTS_IN_A_CALL = 8;
/** Requests that run together all pass the allowance before any is counted. Saving stops at this multiple of it. */
const MAX_OVERDRAFT = 4;

interface Answer {
  status: number;
  headers: [string, string][];
  body: string | null;
}

/** What the key's own row holds: the answer, or the number of parts that its JSON was cut into. */
type Head = Answer | { parts: number };

function cut(text: string): string[] {
  const parts: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + PART_CHARACTERS;
    // Half of a surrogate pair would not survive UTF-8.
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end--;
    parts.push(text.slice(start, end));
  }
  return parts;
}

function inCalls<Item>(items: Item[]): Item[][] {
  const length = Math.ceil(items.length / PARTS_IN_A_CALL);
  return Array.from({ length }, (_, call) => items.slice(call * PARTS_IN_A_CALL, (call + 1) * PARTS_IN_A_CALL));
}

export async function saveAnswer(
  vault: Vault,
  db: Database,
  ticket: Ticket,
  allowance: number,
  response: Response,
): Promise<void> {
  const body = response.body && (await response.clone().text());
  const parts = cut(JSON.stringify({ status: response.status, headers: [...response.headers], body } satisfies Answer));
  const texts = parts.length === 1 ? parts : [JSON.stringify({ parts: parts.length } satisfies Head), ...parts];
  // The head goes last, so that whoever finds it finds every part.
  for (const [index, call] of inCalls([...texts.entries()].reverse()).entries()) {
    const statements = index === 0 ? [limitAnswers(ticket.tenant, allowance * MAX_OVERDRAFT)] : [];
    for (const [part, text] of call)
      statements.push(...saveAnswerPart(ticket, part, await vault.seal(ticket.tenant, text)));
    await retrying(() => db.batch(statements));
  }
}

/** Undefined if the answer is not saved yet, or the sweep has just taken some of it. */
export async function replayAnswer(
  vault: Vault,
  db: Database,
  { tenant, request, answer }: IdempotencyRow,
): Promise<Response | undefined> {
  if (!answer) return undefined;
  const head: Head = JSON.parse(await vault.open(tenant, answer));
  const length = "parts" in head ? head.parts : 0;
  let text = "";
  for (const call of inCalls(Array.from({ length }, (_, index) => selectKey(tenant, partKey(request, index + 1))))) {
    for (const [part] of await db.batch(call)) {
      if (!part?.answer) return undefined;
      text += await vault.open(tenant, part.answer);
    }
  }
  const { status, headers, body }: Answer = "parts" in head ? JSON.parse(text) : head;
  return new Response(body, { status, headers: [...headers, ["Idempotent-Replayed", "true"]] });
}
