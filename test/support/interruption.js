// Interrupts a request as Cloudflare can, and local runs never do.
// The header is "Test-Interruption: KIND TEXT". It strikes once a batch whose SQL holds TEXT has been committed.
// A TEXT such as #3 means the third batch, and the header goes into the log if there is one.
//   disconnect  the client goes away, and the work goes on only while a promise given to waitUntil is pending
//   crash       the isolate dies, and nothing goes on
//   outage      D1's reply to that batch is lost

export function interrupted(worker, request, bindings, context) {
  const [, kind, text] = /^(\w+) (.+)$/.exec(request.headers.get("test-interruption"));
  const [gone, cancelled] = [Promise.withResolvers(), Promise.withResolvers()];
  let [hasStruck, isCancelled, held, batches] = [false, false, 0, 0];

  function cancelUnlessHeld() {
    isCancelled ||= hasStruck && (kind === "crash" || (kind === "disconnect" && held === 0));
    if (isCancelled) cancelled.resolve();
  }

  function waitUntil(promise) {
    held++;
    const released = promise.finally(() => {
      held--;
      cancelUnlessHeld();
    });
    context.waitUntil(Promise.race([released, cancelled.promise]));
  }

  const cancellable = (d1) => ({
    ...d1,
    async batch(statements) {
      const results = isCancelled ? undefined : await d1.batch(statements);
      const isNumbered = text === `#${++batches}`;
      if (isNumbered) console.log(JSON.stringify({ interruption: `${kind} ${text}` }));
      if (isNumbered || (!hasStruck && statements.some(({ sql }) => sql.includes(text)))) {
        hasStruck = true;
        if (kind === "outage") throw new Error("D1_ERROR: Network connection lost (injected).");
        gone.resolve(new Response(null, { status: 499 }));
        cancelUnlessHeld();
      }
      return isCancelled ? new Promise(() => {}) : results;
    },
  });

  const entries = Object.entries(bindings).map(([name, binding]) => [
    name,
    /^DB(_\d+)?$/.test(name) ? cancellable(binding) : binding,
  ]);
  return Promise.race([worker.fetch(request, Object.fromEntries(entries), { waitUntil }), gone.promise]);
}
