import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';

const PAUSE_MS = 250;

interface SearchFieldProps {
  readonly label: string;
  readonly value: string | undefined;
  readonly onChange: (value: string) => void;
  readonly placeholder?: string;
  readonly suggestions?: readonly string[];
  /** The page's main one, which the key / reaches. */
  readonly isMain?: boolean;
}

/** Tells of a change at a pause in the typing. */
export function SearchField({ label, value = '', onChange, placeholder, suggestions, isMain }: SearchFieldProps) {
  const [id, [draft, setDraft]] = [useId(), useState(value)];
  const timer = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  const latest = useRef(onChange);
  latest.current = onChange;
  useLayoutEffect(() => {
    setDraft(value);
    return () => clearTimeout(timer.current);
  }, [value]);
  function type(text: string) {
    setDraft(text);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => latest.current(text), PAUSE_MS);
  }
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        id={id}
        type={(isMain ? 'search' : 'text') as 'text'}
        list={suggestions && `${id}-list`}
        autocomplete="off"
        spellcheck={false}
        placeholder={placeholder}
        value={draft}
        onInput={(event) => type(event.currentTarget.value)}
      />
      <datalist id={`${id}-list`}>
        {suggestions?.map((text) => (
          <option key={text} value={text} />
        ))}
      </datalist>
    </div>
  );
}
