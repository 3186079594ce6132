import { asApiError } from '../api/request.js';
import { refresh } from '../api/use-resource.js';
import { InfoDialog, openDialog } from './dialog.js';
import { Problem } from './states.js';
import { Store } from './store.js';

const SHOWN_MS = 5000;

const current = new Store<{ text: string } | null>(null);

/** For good news only, since it goes away. */
export function toast(text: string): void {
  const own = { text };
  current.set(own);
  setTimeout(() => current.value === own && current.set(null), SHOWN_MS);
}

/** For a button that needs no question first. */
export async function perform(work: Promise<unknown>, done: string): Promise<void> {
  try {
    await work;
    toast(done);
  } catch (error) {
    openDialog(
      <InfoDialog title="That did not work">
        <Problem error={asApiError(error)} />
      </InfoDialog>,
    );
  }
  refresh();
}

export function ToastHost() {
  const shown = current.use();
  return <div role="status">{shown && <p class="toast">{shown.text}</p>}</div>;
}
