export function quote(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`;
}

/** A table's quoted name, with its schema if the mapping names one. */
export function tableSql({ schema, tableName }: { schema?: string; tableName: string }): string {
  return [schema ?? [], tableName].flat().map(quote).join('.');
}
