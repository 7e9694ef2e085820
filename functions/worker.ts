// The Worker's entry points.
import { app } from "./app.ts";
import { type Bindings, Runtime, type Wake } from "./runtime.ts";
import { sweep } from "./tenancy/sweep.ts";
import { deliver } from "./webhooks/delivery.ts";

export default {
  fetch: app.fetch,

  // The consumer returns at once, or a slow endpoint would hold up the messages behind its own.
  // A failed message is not retried: the sweep finds whatever is still undelivered.
  queue({ messages }, bindings, context): void {
    for (const { body } of messages) new Runtime(bindings, context).later((runtime) => deliver(runtime, body));
  },

  scheduled: (_, bindings, context): Promise<void> => sweep(new Runtime(bindings, context)),
} satisfies ExportedHandler<Bindings, Wake>;
