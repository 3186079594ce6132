import type { ExecutionReport, JobReport } from '../../api/types.js';
import { jobLink, link } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { plural } from '../../ui/format.js';
import { Scroller } from '../../ui/layout.js';
import { Sign } from '../../ui/status.js';
import type { JobView } from './job-view.js';

const MOST_SHOWN = 3;

/** Each distinct error, from where it arose. A step repeats its partition's, and the job its step's. */
function faultsOf({ steps, error }: ExecutionReport): { where: string | null; error: string }[] {
  const all = [
    ...steps.flatMap(({ stepName, partitions, error }) => [
      ...partitions.map((part) => ({
        where: `step ${stepName}, partition ${part.partitionNumber}`,
        error: part.error,
      })),
      { where: `step ${stepName}`, error },
    ]),
    { where: null, error },
  ];
  const faults: { where: string | null; error: string }[] = [];
  for (const { where, error } of all)
    if (error && !faults.some((earlier) => error.includes(earlier.error))) faults.push({ where, error });
  return faults;
}

export function Failure({ job, execution, pin }: JobView) {
  const faults = faultsOf(execution);
  const { batchStatus, exitStatus } = execution;
  if (batchStatus !== 'FAILED' && !(batchStatus === 'ABANDONED' && faults.length > 0)) return null;
  const failedSubJobs = job.subJobs.filter((subJob) => subJob.batchStatus === 'FAILED').slice(0, MOST_SHOWN);
  const [first] = faults;
  return (
    <section class="failure bad stack" aria-label="Why it failed">
      <h2>
        <Sign tone="bad" /> {first?.where ? `Failed in ${first.where}` : 'Failed'}
      </h2>
      {!first && <p>No error was thrown. The job's flow ended it, with the exit status {exitStatus}.</p>}
      {faults.slice(0, MOST_SHOWN).map(({ where, error }, index) => (
        <div key={where}>
          {index > 0 && <h3>{where ? `Also in ${where}` : 'The job ended with'}</h3>}
          <Causes error={error} label={`The error of ${where ?? 'the job'}`} />
        </div>
      ))}
      <div class="row links">
        {execution.startTime && (
          <a href={jobLink(job.instanceId, 'log', { ...pin, level: 'error', at: 'start' })}>
            See the errors in the log
          </a>
        )}
        {failedSubJobs.map(({ instanceId }) => (
          <a key={instanceId} href={jobLink(instanceId)}>
            Sub-job #{instanceId} failed
          </a>
        ))}
        {faults.length > MOST_SHOWN && <span>{plural(faults.length - MOST_SHOWN, 'more error')} there</span>}
        {job.topInstanceId !== null && <a href={jobLink(job.topInstanceId)}>Restart it from its top job</a>}
        {execution === job && job.topInstanceId === null && <WayOn job={job} />}
      </div>
    </section>
  );
}

function WayOn({ job: { instanceId, batchStatus, restartable, hasFailedRecord } }: { job: JobReport }) {
  const { may } = useUser();
  if (!restartable || batchStatus === 'ABANDONED')
    return (
      <span>
        This job cannot be restarted.{' '}
        {may.submit && <a href={link('/submit', { again: instanceId })}>Submit it again</a>}
      </span>
    );
  if (!hasFailedRecord) return null;
  return (
    <span>
      If the record is at fault, {may.administer ? 'you' : 'an administrator'} can reject it: see Override, under
      Restart.
    </span>
  );
}

function Causes({ error, label }: { error: string; label: string }) {
  return (
    <Scroller label={label} kind="causes">
      {error.split('\nCaused by: ').map((text, index) => (
        <p key={index} class="verbatim">
          {index > 0 && <span class="muted">Caused by </span>}
          {text}
        </p>
      ))}
    </Scroller>
  );
}
