// What an operator must look at first.
import { request } from '../../api/request.js';
import type { ActiveJob, AlertReport, FailedJob } from '../../api/types.js';
import { useUser } from '../../app/session.js';
import { serverName } from '../../ui/format.js';
import { JobLink } from '../../ui/job-link.js';
import { Badge } from '../../ui/status.js';
import { Time } from '../../ui/time.js';
import { perform } from '../../ui/toast.js';
import { Outlook } from './outlook.js';

export function FailedJobs({ jobs }: { jobs: readonly FailedJob[] }) {
  return (
    <ul class="job-rows">
      {jobs.map((job) => (
        <li key={job.instanceId}>
          <div>
            <JobLink job={job} />
            <small>
              {job.application}
              {job.serverId && ` on ${serverName(job.serverId)}`}
            </small>
          </div>
          <p class="cause clamped">{job.error ?? `It ended with the exit status ${job.exitStatus}.`}</p>
          <div class="when">
            <Time at={job.endTime ?? job.lastUpdatedTime} ago />
            <small>{job.restartable ? 'Can be restarted' : 'Cannot be restarted'}</small>
          </div>
        </li>
      ))}
    </ul>
  );
}

const ALERT_LABELS: Record<AlertReport['kind'], string> = {
  fileLate: 'File is late',
  notStarted: 'Not started',
  noCheckpoint: 'No checkpoint',
  deadlineAtRisk: 'Deadline at risk',
  deadlineMissed: 'Deadline missed',
};

export function LateWork({ jobs, alerts }: { jobs: readonly ActiveJob[]; alerts: readonly AlertReport[] }) {
  const { may } = useUser();
  return (
    <ul class="job-rows">
      {jobs.map((job) => (
        <li key={job.instanceId}>
          <div>
            <JobLink job={job} />
            <small>{job.application}</small>
          </div>
          <p>
            <Badge
              tone="warn"
              sign="waiting"
              label={ALERT_LABELS[job.deadline?.alarm === 'missed' ? 'deadlineMissed' : 'deadlineAtRisk']}
            />{' '}
            {job.waiting ??
              (job.suspended
                ? 'It is suspended.'
                : job.steps.map(({ stepName }) => `Step ${stepName} is running.`).join(' '))}
          </p>
          <Outlook job={job} />
        </li>
      ))}
      {alerts.map(({ alertId, instanceId, jobName, application, kind, message, raisedTime }) => (
        <li key={`alert ${alertId}`}>
          <div>
            {instanceId === null ? <strong>{jobName}</strong> : <JobLink job={{ instanceId, jobName }} />}
            <small>{application}</small>
          </div>
          <p>
            <Badge tone="warn" sign="waiting" label={ALERT_LABELS[kind]} /> {message}
          </p>
          <div class="when row">
            <Time at={raisedTime} ago />
            {may.administer && (
              <button
                type="button"
                onClick={() => perform(request('POST', `/alerts/${alertId}/close`), 'The alert is closed.')}
              >
                Close alert
              </button>
            )}
          </div>
        </li>
      ))}
    </ul>
  );
}
