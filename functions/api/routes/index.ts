// Every route of /v1, by the heading that it has in the reference.

import * as z from "zod";
import { requireHealthy } from "../../tenancy/health.ts";
import { openApiDocument } from "../openapi/document.ts";
import { intentFileSchema } from "../openapi/intent-file.ts";
import { type Route, route } from "../route.ts";
import { allocationRoutes } from "./allocation.ts";
import { elementRoutes } from "./elements.ts";
import { eventRoutes } from "./events.ts";
import { intentRoutes } from "./intents.ts";
import { inventoryRoutes } from "./inventory.ts";
import { serviceRoutes } from "./services.ts";
import { teardownRoutes } from "./teardowns.ts";
import { tenantRoutes } from "./tenants.ts";
import { tokenRoutes } from "./tokens.ts";
import { transferRoutes } from "./transfer.ts";
import { webhookRoutes } from "./webhooks.ts";

const health = route({
  id: "getHealth",
  method: "GET",
  path: "/healthz",
  access: "public",
  summary: "Tell whether every database is ready and its secrets can be opened, and whether sandboxes are offered",
  response: z.object({ status: z.literal("ok"), demo: z.boolean() }),
  async handle({ runtime }) {
    const demo = runtime.settings.WIREBOOK_DEMO;
    await requireHealthy(runtime);
    return { status: "ok" as const, demo };
  },
});

/** A description of the API. It is made at the first request for it, so that a Worker's start-up does not pay. */
function description(id: string, path: string, summary: string, make: () => object): Route {
  let text: string | undefined;
  return route({
    id,
    method: "GET",
    path,
    access: "public",
    summary,
    response: z.record(z.string(), z.unknown()),
    async handle() {
      text ??= JSON.stringify(make());
      return new Response(text, {
        headers: {
          "Content-Type": "application/json",
          "Cache-Control": "no-cache",
        },
      });
    },
  });
}

export const ROUTES: Record<string, Route[]> = {
  Services: serviceRoutes,
  Intents: intentRoutes,
  Elements: elementRoutes,
  Inventory: inventoryRoutes,
  Allocation: allocationRoutes,
  Teardowns: teardownRoutes,
  Events: eventRoutes,
  Webhooks: webhookRoutes,
  Tokens: tokenRoutes,
  Tenants: [...tenantRoutes, ...transferRoutes],
  Server: [
    health,
    description("getOpenApi", "/openapi.json", "Read this document", () => openApiDocument(ROUTES)),
    description("getIntentSchema", "/intent.schema.json", "Read the JSON Schema of intent files", intentFileSchema),
  ],
};
