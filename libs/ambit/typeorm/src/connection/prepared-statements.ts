const CAPACITY = 200;

/** The names of the statements that one connection has prepared, least recently used first. */
export class PreparedStatements {
  private readonly names = new Map<string, string>();
  private retired: string[] = [];
  private count = 0;

  /** The name of a statement that the server is known to have. */
  find(text: string): string | undefined {
    const name = this.names.get(text);
    if (name !== undefined && this.names.size > CAPACITY / 2) {
      this.names.delete(text);
      this.names.set(text, name);
    }
    return name;
  }

  newName(): string {
    return `ambit_${this.count++}`;
  }

  /** Notes a statement that has run. */
  keep(text: string, name: string): void {
    const twin = this.names.get(text);
    if (twin !== undefined) return this.retire(name);
    this.names.set(text, name);
    for (const [oldest, oldName] of this.names) {
      if (this.names.size <= CAPACITY) break;
      this.names.delete(oldest);
      this.retire(oldName);
    }
  }

  /** Notes a name that the server may have, and should drop. */
  retire(name: string): void {
    this.retired.push(name);
  }

  retireAll(): void {
    for (const name of this.names.values()) this.retire(name);
    this.names.clear();
  }

  takeRetired(): readonly string[] {
    const { retired } = this;
    if (retired.length > 0) this.retired = [];
    return retired;
  }
}
