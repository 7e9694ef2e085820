// Works through a tenant's records in key order, in pages that one review can take.
import type { Session } from "../../auth/session.ts";
import { after, toPath } from "../../store/keys.ts";
import { selectKeys } from "../../store/records.ts";

export const REVIEW_PAGE = { rows: 600, bytes: 2_000_000 };

export interface ReviewPage {
  paths: string[];
  /** The key that the next page starts at. Undefined after the last. */
  next: string | undefined;
}

export async function reviewPage({ store: { db, tenant } }: Session, from: string): Promise<ReviewPage> {
  const rows = await db.all(selectKeys(tenant, from, REVIEW_PAGE.rows + 1));
  let bytes = 0;
  const page = rows.slice(0, REVIEW_PAGE.rows).filter(({ size }) => {
    bytes += size;
    return bytes - size < REVIEW_PAGE.bytes;
  });
  return {
    paths: page.map(({ key }) => toPath(key)),
    next: page.length < rows.length ? after(page.at(-1)?.key ?? "") : undefined,
  };
}

/** Runs `work` on the records, and on halves of them wherever `shouldSplit` says so of its error. Yields each part in order. */
export async function* inParts<Result>(
  paths: string[],
  work: (paths: string[]) => Promise<Result>,
  shouldSplit: (error: unknown) => boolean,
  giveUp: (path: string, error: unknown) => Result,
): AsyncGenerator<{ paths: string[]; result: Result }> {
  try {
    yield { paths, result: await work(paths) };
  } catch (error) {
    if (!shouldSplit(error)) throw error;
    if (paths.length <= 1) {
      yield { paths, result: giveUp(paths[0] ?? "", error) };
      return;
    }
    const middle = Math.ceil(paths.length / 2);
    for (const half of [paths.slice(0, middle), paths.slice(middle)]) yield* inParts(half, work, shouldSplit, giveUp);
  }
}
