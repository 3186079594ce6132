import type { ActiveJob } from '../../api/types.js';
import { plural, rate, serverName } from '../../ui/format.js';
import { JobLink } from '../../ui/job-link.js';
import { Meter } from '../../ui/meter.js';
import { lookOf, Status } from '../../ui/status.js';
import { Time } from '../../ui/time.js';
import { Outlook } from './outlook.js';

export function RunningJobs({ jobs }: { jobs: readonly ActiveJob[] }) {
  return (
    <ul class="job-rows">
      {jobs.map((job) => (
        <li key={job.instanceId}>
          <div>
            <JobLink job={job} /> {lookOf(job).tone !== 'running' && <Status of={job} />}
            <small>
              Started <Time at={job.startTime} ago />
              {job.serverId && ` on ${serverName(job.serverId)}`}
            </small>
          </div>
          <Progress job={job} />
          <Outlook job={job} />
        </li>
      ))}
    </ul>
  );
}

export function Progress({ job }: { job: ActiveJob }) {
  const { steps, recordsPerSecond, waiting } = job;
  return (
    <div class="progress">
      {steps.map(({ stepName, fraction, records }) => {
        const facts = [
          fraction !== null && `${Math.floor(fraction * 100)}%`,
          records > 0 && plural(records, 'record'),
          steps.length === 1 && recordsPerSecond && rate(recordsPerSecond),
        ];
        return (
          <div key={stepName}>
            <Meter label={`Step ${stepName}`} fraction={fraction} tone={lookOf(job).tone} />
            <small>
              <b>{stepName}</b> {facts.filter(Boolean).join(' · ')}
            </small>
          </div>
        );
      })}
      {steps.length > 1 && recordsPerSecond ? <small>{rate(recordsPerSecond)} together</small> : null}
      {steps.length === 0 && !waiting && <small>No step is running yet.</small>}
      {waiting && <small>{waiting}</small>}
    </div>
  );
}

export function QueuedJobs({ jobs }: { jobs: readonly ActiveJob[] }) {
  return (
    <ul class="job-rows">
      {jobs.map((job) => (
        <li key={job.instanceId}>
          <div>
            <JobLink job={job} />
            <small>
              {job.application}, by {job.submitter}
            </small>
          </div>
          <p>{job.waiting ?? 'It is about to start.'}</p>
          <div class="when">
            <span>
              Queued <Time at={job.lastUpdatedTime} ago />
            </span>
          </div>
        </li>
      ))}
    </ul>
  );
}
