import { useLayoutEffect } from 'preact/hooks';
import { asApiError } from '../api/request.js';
import { refresh } from '../api/use-resource.js';
import { useUser } from '../app/session.js';
import { FormDialog, InfoDialog, openDialog } from '../ui/dialog.js';
import { plural } from '../ui/format.js';
import { JobLink, titleOf } from '../ui/job-link.js';
import { Scroller } from '../ui/layout.js';
import { Status } from '../ui/status.js';
import { toast } from '../ui/toast.js';
import { JOB_ACTIONS, type JobAction, RESTART, type Target } from './job-actions.js';
import { RestartDialog } from './restart-dialog.js';

type OnDone = (action: JobAction) => void;

const inWords = ([first, ...others]: readonly Target[]) =>
  first && others.length === 0 ? titleOf(first) : plural(others.length + 1, 'job');

/** A refusal of one job does not keep the others from their turn. */
async function carryOut(action: JobAction, jobs: readonly Target[], onDone?: OnDone): Promise<void> {
  const refusals: { job: Target; reason: string }[] = [];
  for (const job of jobs)
    await action.send(job).catch((error) => refusals.push({ job, reason: asApiError(error).message }));

  if (refusals.length === 0) {
    toast(`${inWords(jobs)} ${action.done}.`);
    onDone?.(action);
  } else {
    openDialog(
      <InfoDialog title={`${jobs.length - refusals.length} of ${plural(jobs.length, 'job')} ${action.done}`}>
        {refusals.map(({ job, reason }) => (
          <p key={job.instanceId} class="notice bad verbatim">
            <JobLink job={job} /> {reason}
          </p>
        ))}
      </InfoDialog>,
    );
  }
  refresh();
}

function begin(action: JobAction, selected: readonly Target[], onDone?: OnDone): void {
  const jobs = selected.filter(action.appliesTo);
  const [only] = selected.length === 1 ? jobs : [];
  if (action === RESTART && only) openDialog(<RestartDialog target={only} onDone={() => onDone?.(action)} />);
  else if (action.effect === undefined) void carryOut(action, jobs, onDone);
  else {
    const others = selected.length - jobs.length;
    openDialog(
      <FormDialog
        title={`${action.verb} ${inWords(jobs)}?`}
        verb={`${action.verb} ${only ? 'job' : plural(jobs.length, 'job')}`}
        isDestructive={action.isDestructive}
        onConfirm={() => carryOut(action, jobs, onDone)}
      >
        <p>{action.effect}</p>
        {!only && <Affected jobs={jobs} />}
        {others > 0 && <p class="muted">It does not apply to {plural(others, 'other selected job')}.</p>}
      </FormDialog>,
    );
  }
}

function Affected({ jobs }: { jobs: readonly Target[] }) {
  return (
    <Scroller label="The jobs" kind="affected">
      {jobs.map((job) => (
        <div key={job.instanceId}>
          <Status of={job} /> {titleOf(job)}
        </div>
      ))}
    </Scroller>
  );
}

/** A button for each action that applies to any of `jobs`. */
export function ActionButtons({ jobs, onDone }: { jobs: readonly Target[]; onDone?: OnDone }) {
  const { may } = useUser();
  const offered = JOB_ACTIONS.filter(
    (action) => (may.administer || !action.isForAdministrators) && jobs.some(action.appliesTo),
  );
  // An action takes its own button away, and the focus with it.
  useLayoutEffect(() => {
    if (document.activeElement === document.body) document.querySelector('main')?.focus({ preventScroll: true });
  }, [offered.map(({ verb }) => verb).join()]);
  const kindOf = (action: JobAction) => (action === RESTART ? 'primary' : action.isDestructive ? 'risky' : undefined);
  return (
    <div class="row">
      {offered.map((action) => (
        <button key={action.verb} type="button" class={kindOf(action)} onClick={() => begin(action, jobs, onDone)}>
          {action.verb}
        </button>
      ))}
    </div>
  );
}
