import { jobLink } from '../app/router.js';

export function JobLink({ job: { instanceId, jobName } }: { job: { instanceId: number; jobName: string } }) {
  return (
    <a class="job-link" href={jobLink(instanceId)}>
      {jobName} <span class="muted">#{instanceId}</span>
    </a>
  );
}
