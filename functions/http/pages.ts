// What needs no token and is not JSON: the console, the API reference and Wirebook's own YANG modules.
import { Hono } from "hono";
import { networkSchema } from "../../yang/models.ts";
import type { AppContext, AppEnv } from "./context.ts";

const TYPES: Record<string, string> = {
  html: "text/html; charset=utf-8",
  js: "text/javascript; charset=utf-8",
  css: "text/css; charset=utf-8",
  svg: "image/svg+xml",
};

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

async function asset(c: AppContext, file: string): Promise<Response> {
  const type = TYPES[/^[\w-]+\.([a-z]+)$/.exec(file)?.[1] ?? ""];
  const found = typeof type === "string" ? await c.env.ASSETS.fetch(`https://assets/${file}`) : undefined;
  if (!type || !found?.ok) return c.notFound();
  return new Response(found.body, {
    headers: {
      "Content-Type": type,
      "Content-Security-Policy": POLICY,
      "Referrer-Policy": "no-referrer",
      "Cache-Control": "no-cache",
    },
  });
}

export const pages = new Hono<AppEnv>()
  .get("/", (c) => asset(c, "index.html"))
  .get("/docs", (c) => asset(c, "docs.html"))
  .get("/assets/:file", (c) => asset(c, c.req.param("file")))
  .get("/yang/:file", (c) => {
    const module = networkSchema.table.modules.find(({ name, revision }) =>
      [`${name}@${revision}.yang`, `${name}.yang`].includes(c.req.param("file")),
    );
    return module?.text ? new Response(module.text, { headers: { "Content-Type": "application/yang" } }) : c.notFound();
  });
