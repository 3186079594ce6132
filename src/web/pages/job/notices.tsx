// What else an operator should know before the details.
import { changesInWords } from '../../actions/restart-dialog.js';
import type { ActiveJob, ExecutionReport } from '../../api/types.js';
import { jobLink } from '../../app/router.js';
import { Status } from '../../ui/status.js';
import { Progress } from '../overview/active-jobs.js';
import { Outlook } from '../overview/outlook.js';
import type { JobView } from './job-view.js';

export function overrideInWords({ override }: ExecutionReport): string | null {
  if (!override) return null;
  const { user, reason, bypassStep, rerunFromStep } = override;
  const onStep = bypassStep ? `bypass step ${bypassStep}` : rerunFromStep && `rerun from step ${rerunFromStep}`;
  return `Restarted by ${user} to ${onStep || 'reject the record that failed'}, because: ${reason}`;
}

export function Notices({ job, execution, active }: JobView & { active: ActiveJob | null }) {
  const [override, changed] = [overrideInWords(execution), changesInWords(execution.changed)];
  const isQueued = execution.batchStatus === 'STARTING';
  // It has the newest projection, and an alert has the first.
  const showsOutlook = active !== null && !isQueued;
  return (
    <>
      {execution !== job && (
        <p class="notice running">
          This is an earlier execution. The job is now <Status of={job} />{' '}
          <a href={jobLink(job.instanceId)}>See the newest</a>
        </p>
      )}
      {isQueued && execution.waiting && <p class="notice waiting verbatim">{execution.waiting}</p>}
      {execution.alerts.map(
        ({ alertId, open, kind, message }) =>
          open &&
          !(showsOutlook && kind.startsWith('deadline')) && (
            <p key={alertId} class="notice warn verbatim">
              {message}
            </p>
          ),
      )}
      {override && <p class="notice warn verbatim">{override}</p>}
      {changed && <p class="notice waiting">{changed} since the execution before.</p>}
      {showsOutlook && (
        <section class="card padded live" aria-label="Progress">
          <Progress job={active} />
          <Outlook job={active} />
        </section>
      )}
    </>
  );
}
