// `make` is synchronous, and a browser can only fetch large data asynchronously.

/** Thrown in a browser by a call that needs data which is not there yet. */
export class NotLoaded extends Error {
  override name = "NotLoaded";

  constructor(
    what: string,
    readonly load: () => Promise<void>,
  ) {
    super(
      `This needs ${what}, which a browser loads on demand. Wrap the call: await withData(() => make(...)).`,
    );
  }
}

/**
 * Calls `use`, such as `() => make(id, options)` or `() => env.render()`. In a browser, it fetches each piece of
 * large data that the call turns out to need, and calls it again. In Node it calls it once.
 */
export async function withData<Result>(use: () => Result): Promise<Awaited<Result>> {
  for (;;) {
    try {
      return await use();
    } catch (error) {
      if (!(error instanceof NotLoaded)) throw error;
      await error.load();
    }
  }
}
