// Reading from the API, and keeping what was read up to date.
import { useEffect, useState } from "preact/hooks";
import { type Query, WirebookError } from "../client/index.ts";
import type { List } from "../schema/contracts/common.ts";
import { useSession } from "./session.ts";

const POLL_MILLISECONDS = 2500;
const PAGE_SIZE = 50;

export interface Load<Data> {
  /** Stays while a newer answer is on its way, and if that fails. */
  data?: Data;
  error?: unknown;
  reload(): void;
}

export interface LoadOptions {
  /** Reads again every few seconds while the page is in view. */
  live?: boolean;
  /** Reads again when this changes. */
  version?: unknown;
}

export const hasStatus = (error: unknown, ...statuses: number[]): error is WirebookError =>
  error instanceof WirebookError && statuses.includes(error.status);

/** A component reads one thing for life: to show another, give it another `key`. */
export function useLoad<Data>(read: () => Promise<Data>, { live, version }: LoadOptions = {}): Load<Data> {
  const { signOut } = useSession();
  const [state, setState] = useState<Omit<Load<Data>, "reload">>({});
  const [reloads, setReloads] = useState(0);
  useEffect(() => {
    let isCurrent = true;
    let timer: number | undefined;
    const poll = (): void => {
      timer = setTimeout(() => (document.hidden ? poll() : load()), POLL_MILLISECONDS);
    };
    async function load(): Promise<void> {
      try {
        const data = await read();
        if (isCurrent) setState({ data });
      } catch (error) {
        if (!isCurrent) return;
        if (hasStatus(error, 401)) return signOut("Your token has expired or been revoked. Sign in again.");
        if (hasStatus(error, 400, 403, 404)) return setState({ error });
        setState(({ data }) => ({ data, error }));
      }
      if (live && isCurrent) poll();
    }
    load();
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [reloads, version]);
  return { ...state, reload: () => setReloads((count) => count + 1) };
}

export function useGet<Data>(path: string, query?: Query, options?: LoadOptions): Load<Data> {
  const { api } = useSession();
  return useLoad(() => api.request<Data>("GET", path, { query }), options);
}

export interface Pages<Item> extends Load<Item[]> {
  /** Absent at the end of the list. */
  more?: () => void;
}

/** The start of a list. With several queries, the list is their results one after another. */
export function usePages<Item>(path: string, queries: Query[] = [{}], options: LoadOptions = {}): Pages<Item> {
  const { api } = useSession();
  const [wanted, setWanted] = useState(PAGE_SIZE);
  async function read(): Promise<{ items: Item[]; hasMore: boolean }> {
    const items: Item[] = [];
    for (const query of queries) {
      let cursor: string | undefined;
      do {
        // One more than is shown tells whether there are more.
        const limit = Math.min(wanted + 1 - items.length, 1000);
        const page = await api.request<List<Item>>("GET", path, { query: { ...query, limit, cursor } });
        items.push(...page.items);
        if (items.length > wanted) return { items: items.slice(0, wanted), hasMore: true };
        cursor = page.next ?? undefined;
      } while (cursor);
    }
    return { items, hasMore: false };
  }
  const { data, ...load } = useLoad(read, { ...options, version: JSON.stringify([wanted, queries, options.version]) });
  return { ...load, data: data?.items, more: data?.hasMore ? () => setWanted(wanted * 2) : undefined };
}
