// A job's parameters as a form. Only what the user changes is sent, so a mask is never taken for a value.
import { useState } from 'preact/hooks';
import type { JobParameter } from '../api/types.js';
import { Check, TextArea, TextField } from '../ui/fields.js';

export interface ParameterSlot {
  readonly name: string;
  /** What the field holds at first. */
  readonly initial: string;
  readonly isSecret: boolean;
  readonly isRequired?: boolean;
  readonly hint?: string;
}

interface AddedParameter {
  readonly name: string;
  readonly value: string;
  readonly isSecret: boolean;
}

export interface ParameterEdits {
  readonly values: ReadonlyMap<string, string>;
  readonly added: readonly AddedParameter[];
}

export const useParameterEdits = (values: [name: string, value: string][] = []) =>
  useState<ParameterEdits>({ values: new Map(values), added: [] });

export function slotOfDeclared({ name, default: fallback, required, secret }: JobParameter): ParameterSlot {
  const withoutDefault = required ? 'It has no default.' : undefined;
  return {
    name,
    initial: '',
    isSecret: secret,
    hint: fallback === null ? withoutDefault : `Default: ${fallback || 'empty'}`,
  };
}

export function slotOfGiven([name, value]: [string, string]): ParameterSlot {
  if (!value.includes('***')) return { name, initial: value, isSecret: false };
  return {
    name,
    initial: '',
    isSecret: true,
    hint: `Leave it empty to keep ${/^\*+$/.test(value) ? 'its secret value.' : value}`,
  };
}

/** For a request. `withUnchanged` is for one that replaces all the parameters. */
export function parametersOf(
  slots: readonly ParameterSlot[],
  { values, added }: ParameterEdits,
  withUnchanged = false,
) {
  const changed = slots.flatMap(({ name, initial, isSecret }) => {
    const value = values.get(name) ?? initial;
    return value === initial && !withUnchanged ? [] : { name, value, isSecret };
  });
  const all = [...changed, ...added.filter(({ name }) => name !== '')];
  const twice = all.find(({ name }, index) => all.findIndex((other) => other.name === name) !== index);
  if (twice) throw new Error(`The parameter "${twice.name}" is given twice.`);
  const those = (areSecret: boolean) =>
    Object.fromEntries(all.filter(({ isSecret }) => isSecret === areSecret).map(({ name, value }) => [name, value]));
  return { parameters: those(false), secretParameters: those(true) };
}

export const isEdited = (slots: readonly ParameterSlot[], { values, added }: ParameterEdits) =>
  added.length > 0 || slots.some(({ name, initial }) => (values.get(name) ?? initial) !== initial);

interface ParameterFieldsProps {
  readonly slots: readonly ParameterSlot[];
  readonly edits: ParameterEdits;
  readonly onEdit: (edits: ParameterEdits) => void;
}

export function ParameterFields({ slots, edits, onEdit }: ParameterFieldsProps) {
  const { values, added } = edits;
  const setAdded = (next: readonly AddedParameter[]) => onEdit({ values, added: next });
  return (
    <fieldset class="stack parameters">
      <legend>Parameters</legend>
      {slots.map(({ name, initial, isSecret, isRequired, hint }) => {
        const onChange = (value: string) => onEdit({ added, values: new Map(values).set(name, value) });
        const field = { label: name, hint, required: isRequired, value: values.get(name) ?? initial, onChange };
        if (initial.includes('\n')) return <TextArea key={name} {...field} />;
        return <TextField key={name} {...field} {...secrecy(isSecret)} />;
      })}
      {added.map((parameter, index) => (
        <Added
          key={index}
          parameter={parameter}
          onChange={(next) => setAdded(next ? added.with(index, next) : added.toSpliced(index, 1))}
        />
      ))}
      <div>
        <button type="button" onClick={() => setAdded([...added, { name: '', value: '', isSecret: false }])}>
          Add a parameter
        </button>
      </div>
    </fieldset>
  );
}

/** The browser must not fill in the user's own password. */
const secrecy = (isSecret: boolean) => (isSecret ? ({ type: 'password', autocomplete: 'new-password' } as const) : {});

function Added({ parameter, onChange }: { parameter: AddedParameter; onChange: (next?: AddedParameter) => void }) {
  const { name, value, isSecret } = parameter;
  const change = (part: Partial<AddedParameter>) => onChange({ ...parameter, ...part });
  return (
    <div class="fields">
      <TextField label="Name" required={value !== ''} value={name} onChange={(name) => change({ name })} />
      <TextField label="Value" {...secrecy(isSecret)} value={value} onChange={(value) => change({ value })} />
      <Check label="Secret" checked={isSecret} onChange={(isSecret) => change({ isSecret })} />
      <button type="button" onClick={() => onChange()}>
        Remove
      </button>
    </div>
  );
}
