import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Keeps the browser from calling its maker. */
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function launchChromium() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((directory) => join(directory, "chromium"))
    .find(existsSync);
  if (!executablePath) throw new Error("These tests need chromium on PATH.");
  return chromium.launch({ executablePath, args: QUIET });
}

/** The browser logs every refusal by the API, and the editor asks for those on purpose. */
const isRefusal = (message) =>
  /status of 4\d\d/.test(message.text()) && /^\/(v1|restconf)\//.test(new URL(message.location().url).pathname);

/** A page in a new profile. `incidents` gathers errors, CSP violations, pop-ups and requests meant for other hosts. */
export async function openPage(browser, url, options) {
  const context = await browser.newContext({ baseURL: url, viewport: { width: 1360, height: 900 }, ...options });
  context.setDefaultTimeout(60_000);
  const incidents = [];
  await context.route(
    ({ origin }) => origin !== url,
    (route) => {
      incidents.push(`request to ${route.request().url()}`);
      return route.abort();
    },
  );
  await context.addInitScript(() =>
    addEventListener("securitypolicyviolation", (event) => console.error(`violation of ${event.violatedDirective}`)),
  );
  const page = await context.newPage();
  page.on("pageerror", (error) => incidents.push(error.stack ?? error.message));
  page.on("console", (message) => message.type() === "error" && !isRefusal(message) && incidents.push(message.text()));
  page.on("dialog", (dialog) => {
    if (dialog.type() !== "beforeunload") incidents.push(`${dialog.type()}: ${dialog.message()}`);
    return dialog.accept();
  });
  return { page, incidents };
}
