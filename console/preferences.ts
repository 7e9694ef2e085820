// What the browser remembers: the token and the theme.
const TOKEN = "wirebook.token";
const THEME = "wirebook.theme";

export type Theme = "light" | "dark";

export const savedToken = (): string | null => sessionStorage.getItem(TOKEN) ?? localStorage.getItem(TOKEN);

export function forgetToken(): void {
  sessionStorage.removeItem(TOKEN);
  localStorage.removeItem(TOKEN);
}

/** A token that is not to last goes when its tab closes. */
export function saveToken(token: string, isLasting: boolean): void {
  forgetToken();
  (isLasting ? localStorage : sessionStorage).setItem(TOKEN, token);
}

/** Until one is chosen, the theme is the system's. */
export function applyTheme(chosen?: Theme): Theme {
  if (chosen) localStorage.setItem(THEME, chosen);
  const saved = localStorage.getItem(THEME) as Theme | null;
  if (saved) document.documentElement.dataset.theme = saved;
  return saved ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
}
