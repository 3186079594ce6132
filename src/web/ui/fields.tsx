import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';

interface FieldProps {
  readonly label: string;
  readonly hint?: ComponentChildren;
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly required?: boolean;
  readonly disabled?: boolean;
}

/** Gives a control its label and its hint. */
function Labelled(props: Pick<FieldProps, 'label' | 'hint'> & { children: (links: object) => ComponentChildren }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{props.label}</label>
      {props.children({ id, 'aria-describedby': props.hint ? `${id}-hint` : undefined })}
      {props.hint && <small id={`${id}-hint`}>{props.hint}</small>}
    </div>
  );
}

interface TextFieldProps extends FieldProps {
  readonly type?: 'text' | 'password' | 'number' | 'datetime-local' | 'search';
  readonly placeholder?: string;
  readonly autocomplete?: string;
  readonly min?: number;
}

export function TextField({ label, hint, onChange, type = 'text', ...rest }: TextFieldProps) {
  return (
    <Labelled label={label} hint={hint}>
      {(links) => (
        <input
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          {...links}
          {...rest}
          type={type as 'text'}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Labelled>
  );
}

export function TextArea({ label, hint, onChange, ...rest }: FieldProps) {
  return (
    <Labelled label={label} hint={hint}>
      {(links) => (
        <textarea
          rows={12}
          spellcheck={false}
          {...links}
          {...rest}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Labelled>
  );
}

export type Options = readonly (readonly [value: string, label: string])[];

export function SelectField({ label, hint, onChange, options, ...rest }: FieldProps & { options: Options }) {
  return (
    <Labelled label={label} hint={hint}>
      {(links) => (
        <select {...links} {...rest} onChange={(event) => onChange(event.currentTarget.value)}>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}

export function Check(props: { label: string; checked: boolean; onChange: (checked: boolean) => void }) {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={props.checked}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      {props.label}
    </label>
  );
}

/** A few choices side by side. */
export function Segments({ label, value, options, onChange }: Omit<FieldProps, 'hint'> & { options: Options }) {
  return (
    <fieldset class="segments" aria-label={label}>
      {options.map(([choice, text]) => (
        <button key={choice} type="button" aria-pressed={choice === value} onClick={() => onChange(choice)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}
