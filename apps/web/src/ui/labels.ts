import { createContext, use } from 'react';
import { capitalised, toWords } from '../format/words.js';

/** The labels of a form's fields, by name. A field's name is its path in the request. */
export const LabelsContext = createContext<ReadonlyMap<string, string>>(new Map());

export function labelsIn(form: HTMLFormElement): [name: string, label: string][] {
  const fields = form.querySelectorAll<HTMLInputElement>(':is(input, select, textarea)[name]');
  return [...fields].flatMap(({ name, ariaLabel, labels }) => {
    const label = ariaLabel ?? labels?.[0]?.textContent;
    return label ? [[name, label]] : [];
  });
}

/** Gives the function that names a field of the request as the form around it does. */
export function useLabels(): (field: string) => string {
  const labels = use(LabelsContext);
  return (field) => labels.get(field) ?? capitalised(toWords(field.replace(/.*\./, '')));
}
