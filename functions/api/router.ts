// /v1: authenticates, checks the input against the route's contract, and calls its handler.
import { TrieRouter } from "hono/router/trie-router";
import { authenticate, authenticateAdmin } from "../auth/session.ts";
import { type AppContext, bodyOf } from "../http/context.ts";
import { idempotently } from "../http/idempotency.ts";
import { withSealedCursors } from "../http/sealed-cursors.ts";
import { invalid, refusal } from "../refusal.ts";
import { readBody, readQuery } from "./input.ts";
import { type Call, isKeyed, type Route, statusesOf } from "./route.ts";
import { ROUTES } from "./routes/index.ts";

function decodeParams(encoded: Record<string, string>): Call<"public", unknown, unknown>["params"] {
  try {
    return Object.fromEntries(Object.entries(encoded).map(([name, text]) => [name, decodeURIComponent(text)])) as never;
  } catch {
    throw invalid("The path is not percent-encoded UTF-8. Write a literal % as %25.");
  }
}

async function serve(c: AppContext, route: Route, encoded: Record<string, string>): Promise<Response> {
  const { access } = route;
  const [request, runtime] = [c.req.raw, c.get("runtime")];
  if (access === "admin") await authenticateAdmin(runtime, request);
  const session =
    access === "admin" || access === "public" ? undefined : await authenticate(runtime, request, access, route.admits);
  c.set("session", session);

  const run = async (): Promise<Response> => {
    const query = readQuery(route.query, request.url);
    const body = route.body && readBody(route.body, request, await bodyOf(c), route.bodyLimits);
    const params = decodeParams(encoded);
    const answer = await withSealedCursors(session, query, (opened) =>
      route.handle({ request, runtime, session, params, query: opened, body, bytes: () => bodyOf(c) }),
    );
    const [status] = statusesOf(route);
    return answer instanceof Response
      ? answer
      : status === 204
        ? new Response(null, { status })
        : Response.json(answer, { status });
  };
  const db = isKeyed(route) ? (session?.store.db ?? runtime.shard(0)) : undefined;
  return db ? idempotently(c, db, session?.tenant.id ?? "admin", session?.actorId ?? "admin", run) : run();
}

const router = new TrieRouter<Route>();
for (const route of Object.values(ROUTES).flat()) router.add("ALL", route.path.replace(/\{([^}]+)\}/g, ":$1"), route);

export function serveApi(c: AppContext): Response | Promise<Response> {
  const matches = router.match("ALL", c.req.path)[0] as [Route, Record<string, string>][];
  const match = matches.find(([{ method }]) => method === (c.req.method === "HEAD" ? "GET" : c.req.method));
  if (match) return serve(c, ...match);
  if (matches.length === 0) return c.notFound();
  const allowed = matches.map(([{ method }]) => method).join(", ");
  throw refusal(405, "operation-not-supported", `This route takes ${allowed}, not ${c.req.method}.`, "", {
    Allow: allowed,
  });
}
