import { useState } from 'preact/hooks';
import { apiUrl, requestText, withQuery } from '../../api/request.js';
import type { JobReport, RejectReport } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { amend, place, wholeNumber } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { FormDialog, openDialog } from '../../ui/dialog.js';
import { TextField } from '../../ui/fields.js';
import { count } from '../../ui/format.js';
import { Card } from '../../ui/layout.js';
import { Pager } from '../../ui/pager.js';
import { Empty, Loaded } from '../../ui/states.js';
import { executionsOf, type JobView } from './job-view.js';

const PAGE_SIZE = 50;
const LONGEST_SHOWN = 2000;

/** Raw input is one step's, and the server gives it only whole and unmasked. */
function downloadsOf(job: JobReport, shown: readonly RejectReport[]) {
  const lacksInput = (step: string) =>
    shown.some(({ stepName, raw, masked }) => stepName === step && (masked || raw === null));
  const runs = executionsOf(job).flatMap(({ steps }) => steps.filter(({ balance }) => balance.skipped > 0));
  const steps = [...new Set(runs.map(({ stepName }) => stepName))].filter((step) => !lacksInput(step));
  return [
    { label: 'CSV', extension: 'csv', query: { format: 'csv' } },
    { label: 'JSON Lines', extension: 'jsonl', query: { format: 'jsonl' } },
    ...steps.map((step) => ({ label: `As input for ${step}`, extension: 'dat', query: { format: 'raw', step } })),
  ];
}

async function loadLines(path: string, signal: AbortSignal): Promise<RejectReport[]> {
  const lines = (await requestText('GET', path, { signal })).split('\n');
  return lines.filter((line) => line !== '').map((line) => JSON.parse(line));
}

export function RejectsTab({ job, rejectCount: total }: JobView) {
  const { may } = useUser();
  const offset = wholeNumber(place.use().query.offset) ?? 0;
  /** The reason for it, which stays out of the address. */
  const [reveal, setReveal] = useState<string>();
  const path = `/jobs/${job.instanceId}/rejects`;
  const rejects = useResource(withQuery(path, { offset, limit: PAGE_SIZE, reveal }), {
    load: loadLines,
    // Each reading of revealed values is audited, and a full page does not change.
    version: reveal ? null : Math.min(total, offset + PAGE_SIZE),
  });
  const isMasked = rejects.data?.some(({ masked }) => masked) ?? false;

  const tools = (
    <>
      {isMasked && may.administer && (
        <button type="button" onClick={() => openDialog(<RevealDialog onReason={setReveal} />)}>
          Reveal
        </button>
      )}
      {reveal && (
        <button type="button" onClick={() => setReveal(undefined)}>
          Mask again
        </button>
      )}
      Download
      {downloadsOf(job, rejects.data ?? []).map(({ label, extension, query }) => (
        <a
          key={label}
          class="button"
          href={apiUrl(withQuery(path, { ...query, reveal }))}
          download={`rejects-${job.instanceId}.${extension}`}
        >
          {label}
        </a>
      ))}
    </>
  );
  return (
    <Card title="Rejected records" aside={rejects.data?.length ? tools : undefined}>
      <Loaded from={rejects} what="the rejects">
        {(items) => (
          <>
            {items.length === 0 && offset === 0 && (
              <Empty title="No record was rejected">
                A record that a step skips is kept here, with its input and the cause.
              </Empty>
            )}
            <ul class="rejects">
              {items.map((reject, index) => (
                <Reject key={offset + index} reject={reject} />
              ))}
            </ul>
            <Pager offset={offset} size={PAGE_SIZE} total={total} onMove={(to) => amend({ offset: to || null })} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Reject({ reject }: { reject: RejectReport }) {
  const { recordNumber, stepName, partition, position, phase, cause, raw, rawEncoding, masked, superseded } = reject;
  const where = [`step ${stepName}`, partition !== null && `partition ${partition}`, position, `at ${phase}`];
  const shown = raw?.slice(0, LONGEST_SHOWN);
  return (
    <li>
      <div>
        <b>Record {count(recordNumber)}</b> <span class="muted">{where.filter(Boolean).join(' · ')}</span>{' '}
        {superseded && <span class="badge idle">From before a rerun</span>}{' '}
        {masked && <span class="badge idle">Masked</span>}{' '}
        {rawEncoding === 'hex' && <span class="badge idle">Hexadecimal</span>}
      </div>
      <p class="cause verbatim">{cause}</p>
      {raw !== null && (
        <pre class="verbatim">
          {rawEncoding === 'hex' ? shown?.replace(/.{8}/g, '$& ') : shown}
          {raw.length > LONGEST_SHOWN && <em class="muted"> … the rest is in the download</em>}
        </pre>
      )}
    </li>
  );
}

function RevealDialog({ onReason }: { onReason: (reason: string) => void }) {
  const [reason, setReason] = useState('');
  return (
    <FormDialog title="Reveal the masked values?" verb="Reveal" onConfirm={async () => onReason(reason)}>
      <TextField
        label="Reason"
        hint="It goes into the audit trail, with your name."
        required
        value={reason}
        onChange={setReason}
      />
    </FormDialog>
  );
}
