// /v1: authenticates, checks the input against the route's contract, and calls its handler.
import { Hono } from "hono";
import { authenticate, authenticateAdmin } from "../auth/session.ts";
import { type AppContext, type AppEnv, bodyOf } from "../http/context.ts";
import { idempotently } from "../http/idempotency.ts";
import { refusal } from "../refusal.ts";
import { readBody, readQuery } from "./input.ts";
import { type Call, isKeyed, type Route, statusesOf } from "./route.ts";
import { ROUTES } from "./routes/index.ts";

async function serve(c: AppContext, route: Route): Promise<Response> {
  const { access } = route;
  const [request, runtime] = [c.req.raw, c.get("runtime")];
  if (access === "admin") await authenticateAdmin(runtime, request);
  const session = access === "admin" || access === "public" ? undefined : await authenticate(runtime, request, access);
  c.set("session", session);

  const run = async (): Promise<Response> => {
    const query = readQuery(route.query, request.url);
    const body = route.body && readBody(route.body, request, await bodyOf(c));
    const params = c.req.param() as Call<"public", unknown, unknown>["params"];
    const answer = await route.handle({ request, runtime, session, params, query, body, bytes: () => bodyOf(c) });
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

export const api = new Hono<AppEnv>();

for (const [path, routes] of Map.groupBy(Object.values(ROUTES).flat(), (route) =>
  route.path.replace(/\{([^}]+)\}/g, ":$1"),
)) {
  const allowed = routes.map(({ method }) => method).join(", ");
  api.all(path, (c) => {
    const route = routes.find(({ method }) => method === (c.req.method === "HEAD" ? "GET" : c.req.method));
    if (route) return serve(c, route);
    throw refusal(405, "operation-not-supported", `This route takes ${allowed}, not ${c.req.method}.`, "", {
      Allow: allowed,
    });
  });
}
