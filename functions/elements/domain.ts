// The PEs that a domain's token may ask about.
import { quote } from "../../yang/engine/data.ts";
import type { Session } from "../auth/session.ts";
import type { Pe } from "../pe-names.ts";
import { notFound } from "../refusal.ts";
import { pesNamed } from "./names.ts";
import { namesPe } from "./patterns.ts";

/** Only plain spellings count, or a caller could spell another PE's address so that a wildcard fits it. */
export const mayUsePe = ({ elements }: Session, { names }: Pe): boolean =>
  elements?.some((pattern) => namesPe(pattern, names)) ?? true;

/** Another domain's PE answers as one that does not exist. */
export async function requireOwnPe(session: Session, neId: string): Promise<void> {
  if (session.elements && !mayUsePe(session, (await pesNamed(session, [neId]))(neId)))
    throw notFound(`An element ${quote(neId)}`);
}
