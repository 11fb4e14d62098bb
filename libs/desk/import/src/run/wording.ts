/** Who reads the messages: someone who passes flags, or someone who fills in a form. */
export type Wording = 'flags' | 'form';

/** Text that names an option has a version for each reader. */
export type Message = string | Readonly<Record<Wording, string>>;

export const either = (flags: string, form: string): Message => ({ flags, form });

export const LEAVE_IT_OUT = either('leave it out with --skip', 'leave it out');
export const NAME_ENCODING = either('pass --encoding', 'name the encoding');

/** A template whose parts may have two versions. Users' text is never searched for flags. */
export function worded(texts: TemplateStringsArray, ...parts: (Message | number)[]): Message {
  const join = (wording: Wording): string =>
    String.raw({ raw: texts }, ...parts.map((part) => textOf(part, wording)));
  return either(join('flags'), join('form'));
}

export function textOf(message: Message | number, wording: Wording = 'flags'): string {
  return typeof message === 'object' ? message[wording] : String(message);
}
