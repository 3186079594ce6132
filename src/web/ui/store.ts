import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside any component. */
export class Store<Value> {
  #value: Value;
  readonly #listeners = new Set<() => void>();

  constructor(value: Value) {
    this.#value = value;
  }

  get value(): Value {
    return this.#value;
  }

  set(value: Value): void {
    if (Object.is(value, this.#value)) return;
    this.#value = value;
    for (const listener of this.#listeners) listener();
  }

  /** A hook: the component is drawn again at each change. */
  readonly use = (): Value => useStored(this, this.#listeners);
}

function useStored<Value>(store: Store<Value>, listeners: Set<() => void>): Value {
  const [, setSeen] = useState(store.value);
  useLayoutEffect(() => {
    const listener = () => setSeen(store.value);
    listeners.add(listener);
    listener();
    return () => void listeners.delete(listener);
  }, [store, listeners]);
  return store.value;
}
