/** Answers the parent's calls, and ends with it. A call that fails ends the process. */
export function serve<Api extends object>(api: Api): void {
  process.on('disconnect', () => process.exit());
  process.on('message', ({ name, args }: { name: keyof Api; args: unknown[] }) => {
    void Promise.resolve((api[name] as (...given: unknown[]) => unknown)(...args)).then((result) =>
      process.send?.({ result }),
    );
  });
  process.send?.({});
}
