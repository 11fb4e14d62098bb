/** Lists that plugins keep in a unit, and that a savepoint's rollback truncates. */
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

  /** Puts another list in its place, until a rollback to an earlier mark. */
  replace<T>(key: unknown, list: T[]): void {
    (this.lists ??= new Map()).set(key, list);
  }

  /** Takes these entries out of every list. */
  drop(entries: ReadonlySet<unknown>): void {
    for (const [key, list] of this.lists ?? [])
      this.replace(
        key,
        list.filter((entry) => !entries.has(entry)),
      );
  }

  /** Gives a function that makes every list as it is now. */
  mark(): () => void {
    const marks = [...(this.lists ?? [])].map(([key, list]) => ({
      key,
      list,
      length: list.length,
    }));
    return () => {
      this.lists?.clear();
      for (const { key, list, length } of marks) {
        list.length = length;
        this.replace(key, list);
      }
    };
  }
}
