// The Worker's entry points.
import { app } from "./app.ts";
import { type Bindings, Runtime, type Wake } from "./runtime.ts";
import { sweep } from "./tenancy/sweep.ts";
import { deliver } from "./webhooks/delivery.ts";

export default {
  fetch: app.fetch,

  // A failed message is not retried: the sweep finds whatever is still undelivered.
  async queue({ messages }, bindings, context): Promise<void> {
    const runtime = new Runtime(bindings, context);
    await Promise.all(messages.map(({ body }) => deliver(runtime, body).catch((error) => runtime.logError(error))));
  },

  scheduled: (_, bindings, context): Promise<void> => sweep(new Runtime(bindings, context)),
} satisfies ExportedHandler<Bindings, Wake>;
