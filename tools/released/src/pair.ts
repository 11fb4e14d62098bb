/** The same thing, as it was released and as it is today. */
export type Pair<T> = Readonly<Record<'released' | 'today', T>>;

/** Fails if today differs from the release in any of these ways. */
export function refuse(differences: readonly string[]): void {
  if (differences.length > 0)
    throw new Error(`This breaks the release:\n${differences.join('\n')}`);
}
