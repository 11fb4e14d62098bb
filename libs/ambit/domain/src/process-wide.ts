/** A value that every copy of Ambit in the process shares, the ESM and CommonJS builds among them. */
export function processWide<T>(name: string, create: () => T): T {
  const shelf = globalThis as Record<symbol, T | undefined>;
  return (shelf[Symbol.for(`ambit.${name}`)] ??= create());
}
