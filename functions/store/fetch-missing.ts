// The rules and the allocator are synchronous. One that lacks a fact notes that, and goes on without it.

/** Answers from what it has read so far, and notes what it was asked beyond that. */
export interface Cache<Result = unknown> {
  readonly isMissing: boolean;
  /** `incomplete` is what the pass that lacked something came to. */
  fetchMissing(incomplete: Result): Promise<void>;
}

/** Runs `pass`, fetches what it lacked, and runs it again, until it lacks nothing. Earlier caches are filled first. */
export async function untilComplete<Result>(caches: Cache<NoInfer<Result>>[], pass: () => Result): Promise<Result> {
  for (;;) {
    let result: Result | undefined = pass();
    const lacking = caches.find(({ isMissing }) => isMissing);
    if (!lacking) return result;
    await lacking.fetchMissing(result);
    // Otherwise it would stay in memory beside that of the next pass.
    result = undefined;
  }
}
