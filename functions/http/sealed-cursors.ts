// A cursor names the row at which a read stopped, which may be another's. So a confined token can neither read nor make one.
import { confinementOf } from "../auth/confinement.ts";
import type { Session } from "../auth/session.ts";
import { invalid } from "../refusal.ts";

/** A sealed cursor is padded to a multiple of this, so that its length says little. */
const PADDING = 256;

/** It differs from what stored secrets are bound to, so that none of those opens as a cursor. */
const purposeOf = ({ tenant }: Session): string => `cursor of ${tenant.id}`;

async function sealCursor(session: Session, cursor: string): Promise<string> {
  const padded = cursor.padEnd(Math.ceil(cursor.length / PADDING) * PADDING);
  const sealed = await session.runtime.vault.seal(purposeOf(session), padded);
  return sealed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function openCursor(session: Session, cursor: string): Promise<string> {
  const sealed = cursor.replaceAll("-", "+").replaceAll("_", "/");
  try {
    return (await session.runtime.vault.open(purposeOf(session), sealed)).trimEnd();
  } catch {
    throw invalid("The cursor is not one that this list gave out. Start again without it.");
  }
}

/** Opens the query's `cursor` and seals the answer's `next`, whatever the route. */
export async function withSealedCursors(
  session: Session | undefined,
  query: unknown,
  handle: (query: unknown) => Promise<unknown>,
): Promise<unknown> {
  if (!session || !confinementOf(session)) return handle(query);
  const { cursor } = (query ?? {}) as { cursor?: string };
  const answer = await handle(cursor ? { ...(query as object), cursor: await openCursor(session, cursor) } : query);
  const { next } = (answer ?? {}) as { next?: string | null };
  return next ? { ...(answer as object), next: await sealCursor(session, next) } : answer;
}
