import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useAttempt } from '../api/use-attempt.js';
import { refresh } from '../api/use-resource.js';
import { Problem } from './states.js';
import { Store } from './store.js';

let opened = 0;

const current = new Store<{ key: number; content: ComponentChildren } | null>(null);

/** It stays as it was opened, whatever the page behind it learns meanwhile. */
export const openDialog = (content: ComponentChildren) => current.set({ key: ++opened, content });

export const closeDialog = () => current.set(null);

export function DialogHost() {
  const shown = current.use();
  return shown && <div key={shown.key}>{shown.content}</div>;
}

function Dialog({ title, children }: { title: string; children: ComponentChildren }) {
  const [element, id] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => {
    const [dialog, opener] = [element.current, document.activeElement];
    dialog?.showModal();
    return () => {
      dialog?.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  return (
    <dialog ref={element} aria-labelledby={id} onCancel={closeDialog}>
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}

export function InfoDialog({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <Dialog title={title}>
      <div class="stack">
        {children}
        <footer>
          <button type="button" onClick={closeDialog}>
            Close
          </button>
        </footer>
      </div>
    </Dialog>
  );
}

interface FormDialogProps {
  readonly title: string;
  /** On the button that does it. */
  readonly verb: string;
  readonly isDestructive?: boolean;
  /** The dialog closes when this resolves, and shows the error if it rejects. */
  readonly onConfirm: () => Promise<unknown>;
  readonly children: ComponentChildren;
}

export function FormDialog({ title, verb, isDestructive, onConfirm, children }: FormDialogProps) {
  const attempt = useAttempt();
  function confirm(event: Event) {
    event.preventDefault();
    const own = current.value;
    void attempt.run(async () => {
      await onConfirm();
      if (current.value === own) closeDialog();
      refresh();
    });
  }
  return (
    <Dialog title={title}>
      <form class="stack" onSubmit={confirm}>
        {children}
        <Problem error={attempt.error} />
        {/* The harmless button is first, so that it has the focus when there is no field. */}
        <footer>
          <button type="button" onClick={closeDialog}>
            Go back
          </button>
          <button type="submit" class={isDestructive ? 'danger' : 'primary'} aria-busy={attempt.isBusy}>
            {verb}
          </button>
        </footer>
      </form>
    </Dialog>
  );
}
