import type { JobActivity, JobReport } from '../../api/types.js';
import { useResource } from '../../api/use-resource.js';
import { go, link, place, wholeNumber } from '../../app/router.js';
import { useUser } from '../../app/session.js';
import { JobLink } from '../../ui/job-link.js';
import { PageHead } from '../../ui/layout.js';
import { Empty, Loaded } from '../../ui/states.js';
import { DeployedJobs } from '../definitions/deployed-jobs.js';
import { executionsOf } from '../job/job-view.js';
import { isMade, type JobChoice, JobChooser } from './job-choice.js';
import { Submission } from './submission.js';

export function SubmitPage() {
  const { application, job, savedJob, again } = place.use().query;
  const [{ may }, instanceId] = [useUser(), wholeNumber(again)];
  return (
    <div class="narrow stack">
      <PageHead title="Submit a job" />
      {!may.submit && (
        <Empty title="Your roles do not let you submit jobs">That takes batchSubmitter or batchAdmin.</Empty>
      )}
      {may.submit &&
        (instanceId === undefined ? (
          <Anew choice={{ application, job, savedJob }} />
        ) : (
          <Again instanceId={instanceId} />
        ))}
    </div>
  );
}

function Anew({ choice }: { choice: JobChoice }) {
  return (
    <>
      <div class="card padded stack">
        <JobChooser choice={choice} onChange={(next) => go(link('/submit', { ...next }), { replace: true })} />
      </div>
      {isMade(choice) ? <Submission key={JSON.stringify(choice)} choice={choice} /> : <DeployedJobs />}
    </>
  );
}

/** A new instance of an earlier one's job, with its parameters. */
function Again({ instanceId }: { instanceId: number }) {
  const report = useResource<JobReport>(`/jobs/${instanceId}`);
  const activity = useResource<JobActivity>(`/jobs/${instanceId}/activity`);
  function form(job: JobReport, { job: { application, jobXmlName } }: JobActivity) {
    if (!jobXmlName)
      return (
        <Empty title="This job was submitted as text">Submit that text again, or save it under Definitions.</Empty>
      );
    const savedJob = /^saved\/(.+)/.exec(jobXmlName)?.[1];
    const hasCommitted = executionsOf(job).some(({ steps }) =>
      steps.some(({ batchStatus, metrics }) => batchStatus === 'COMPLETED' || metrics.COMMIT_COUNT > 0),
    );
    return (
      <>
        <p class={hasCommitted ? 'notice warn' : 'notice waiting'}>
          This starts from the beginning, with the parameters of <JobLink job={job} />.
          {hasCommitted && ' That job has committed work, which this one may do a second time.'}
        </p>
        <Submission
          choice={savedJob ? { application, savedJob } : { application, job: jobXmlName }}
          earlier={job.parameters}
        />
      </>
    );
  }
  return (
    <Loaded from={report} what="the job">
      {(job) => (
        <Loaded from={activity} what="the job">
          {(about) => form(job, about)}
        </Loaded>
      )}
    </Loaded>
  );
}
