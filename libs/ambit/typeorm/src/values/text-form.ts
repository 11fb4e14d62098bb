/** SQL for a value as the server would print it, which a cast to text does not always give. */
export function textForm(type: string, value: string): string {
  if (type === 'bool') return `left(${value}::text, 1)`;
  return type === 'bpchar' || type === 'inet'
    ? `case when ${value} is not null then concat(${value}) end`
    : `${value}::text`;
}
