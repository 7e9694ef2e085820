// Addresses are #/PAGE?NAME=VALUE, so that the Worker serves one page and any key fits in a link.
import { useEffect, useState } from "preact/hooks";

export type Params = Record<string, string | undefined>;

export interface Route {
  page: string;
  params: Params;
}

export function href(page: string, params: Params = {}): string {
  const query = new URLSearchParams(Object.entries(params).filter((pair): pair is [string, string] => !!pair[1]));
  return `#/${page}${query.size > 0 ? `?${query}` : ""}`;
}

export function go(page: string, params?: Params): void {
  location.hash = href(page, params);
}

/** For a change of filter, which deserves no entry in the history. */
export const replace = (page: string, params: Params): void => location.replace(href(page, params));

function currentRoute(): Route {
  const [, page, query] = /^#?\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { page: page || "services", params: Object.fromEntries(new URLSearchParams(query)) };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = (): void => setRoute(currentRoute());
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return route;
}
