import type { ExecutionRecord } from '../../repository/executions.js';
import type { InstanceRecord } from '../../repository/instances.js';
import type { InstanceFilter, Page } from '../../repository/search-instances.js';
import type { JobDirectory } from '../job-directory.js';
import { jobSummary } from '../reports.js';
import type { ListedJob } from './reports.js';

const LONGEST_ERROR = 300;

export interface JobWithNewest {
  readonly instance: InstanceRecord;
  readonly newest: ExecutionRecord;
}

function firstLine(text: string): string {
  const [line = ''] = text.split('\n', 1);
  return line.length > LONGEST_ERROR ? `${line.slice(0, LONGEST_ERROR)}…` : line;
}

export function listedJob({ instance, newest }: JobWithNewest): ListedJob {
  return {
    ...jobSummary(instance),
    executionId: newest.executionId,
    serverId: newest.serverId,
    startTime: newest.startTime?.toISOString() ?? null,
    endTime: newest.endTime?.toISOString() ?? null,
    error: newest.failure && firstLine(newest.failure.message),
  };
}

/** Without any that is purged meanwhile. */
export async function searchJobs(
  directory: JobDirectory,
  filter: InstanceFilter,
  page: Page,
): Promise<JobWithNewest[]> {
  const found = await directory.searchWithNewest(filter, page);
  return found.flatMap(({ instance, newest }) => (newest ? { instance, newest } : []));
}
