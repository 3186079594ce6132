import { Store } from '../ui/store.js';

const KEY = 'zbatch.theme';

/** A browser may forbid storage, and the choice then lasts as long as the page. */
function storage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** `system`, `light` or `dark`. */
export const theme = new Store(storage((kept) => kept.getItem(KEY)) ?? 'system');

export function setTheme(name: string): void {
  document.documentElement.dataset.theme = name;
  storage((kept) => kept.setItem(KEY, name));
  theme.set(name);
}
