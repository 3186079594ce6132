import { jobLink } from '../app/router.js';

export interface Named {
  readonly instanceId: number;
  /** Empty while a dispatcher's job waits for an executor to read it. */
  readonly jobName: string;
  readonly jobXmlName?: string | null;
}

export const nameOf = ({ jobName, jobXmlName }: Named) => jobName || jobXmlName || 'Job';

export const titleOf = (job: Named) => `${nameOf(job)} #${job.instanceId}`;

export function JobLink({ job }: { job: Named }) {
  return (
    <a class="job-link" href={jobLink(job.instanceId)}>
      {nameOf(job)} <span class="muted">#{job.instanceId}</span>
    </a>
  );
}
