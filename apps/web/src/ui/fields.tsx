import { useId, type ComponentProps, type ReactNode } from 'react';

interface Labelled {
  readonly label: string;
  readonly hint?: string;
}

/** For `pattern`: `required` alone lets spaces pass. */
export const NOT_BLANK = '.*\\S.*';

export function Field({ label, hint, ...input }: Labelled & ComponentProps<'input'>): ReactNode {
  return <Frame {...{ label, hint }}>{(ids) => <input {...ids} {...input} />}</Frame>;
}

export function TextArea({
  label,
  hint,
  ...area
}: Labelled & ComponentProps<'textarea'>): ReactNode {
  return <Frame {...{ label, hint }}>{(ids) => <textarea {...ids} {...area} />}</Frame>;
}

export function Select({ label, hint, ...select }: Labelled & ComponentProps<'select'>): ReactNode {
  return <Frame {...{ label, hint }}>{(ids) => <select {...ids} {...select} />}</Frame>;
}

interface FrameProps extends Labelled {
  readonly children: (ids: { id: string; 'aria-describedby'?: string }) => ReactNode;
}

function Frame({ label, hint, children }: FrameProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

interface ChoiceProps<Value> {
  readonly label: string;
  readonly options: readonly (readonly [value: Value, label: string])[];
  readonly value: Value;
  readonly onChange: (value: Value) => void;
}

/** Radio buttons, drawn as one switch. */
export function Choice<Value>({ label, options, value, onChange }: ChoiceProps<Value>): ReactNode {
  const name = useId();
  return (
    <div className="choice" role="radiogroup" aria-label={label}>
      {options.map(([option, text]) => (
        <label key={text}>
          <input
            type="radio"
            name={name}
            checked={option === value}
            onChange={() => onChange(option)}
          />
          {text}
        </label>
      ))}
    </div>
  );
}
