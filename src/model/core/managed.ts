export interface Managed {
  readonly name: string;
  readonly release: () => unknown;
}

export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

/**
 * Empties a stack of resources, the newest first and each in its turn. There is a promise only if one takes
 * time. As in the kernel a release has no way to fail, so that the older resources are released too.
 */
export function releaseAll(stack: Managed[]): Promise<void> | undefined {
  const goOn = () => releaseAll(stack);
  for (let managed = stack.pop(); managed; managed = stack.pop()) {
    try {
      const done = managed.release();
      if (isPromise(done)) return Promise.resolve(done).then(goOn, goOn);
    } catch {}
  }
  return undefined;
}
