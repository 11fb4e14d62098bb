/** Lists that a unit keeps for others, and that a savepoint's rollback cuts back. */
export class Journals {
  private lists: Map<unknown, unknown[]> | undefined;

  /** The list of that key. Only append to it. */
  of<T>(key: unknown): T[] {
    let list = this.lists?.get(key);
    if (!list) (this.lists ??= new Map()).set(key, (list = []));
    return list as T[];
  }

  /** As `of`, but makes no list. */
  read<T>(key: unknown): readonly T[] {
    return (this.lists?.get(key) ?? []) as T[];
  }

  /** Gives a function that drops every later item. */
  mark(): () => void {
    const lengths = new Map([...(this.lists ?? [])].map(([key, list]) => [key, list.length]));
    return () => this.lists?.forEach((list, key) => (list.length = lengths.get(key) ?? 0));
  }
}
