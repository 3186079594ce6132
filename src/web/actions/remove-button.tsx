import { request } from '../api/request.js';
import { FormDialog, openDialog } from '../ui/dialog.js';

/** `what` is as in "schedule nightly". */
export function RemoveButton({ what, path, effect }: { what: string; path: string; effect: string }) {
  const question = (
    <FormDialog title={`Remove ${what}?`} verb="Remove" isDestructive onConfirm={() => request('DELETE', path)}>
      <p>{effect}</p>
    </FormDialog>
  );
  return (
    <button type="button" class="risky" aria-label={`Remove ${what}`} onClick={() => openDialog(question)}>
      Remove
    </button>
  );
}
