/** Compute Grid's id for a job instance. A restart keeps it. */
export function gridJobId({ jobName, instanceId }: { readonly jobName: string; readonly instanceId: number }): string {
  return `${jobName}:${String(instanceId).padStart(6, '0')}`;
}

/** The number may be padded or not. The name may hold colons, as a sub-job's does, or be empty. */
export function parseGridJobId(jobId: string): { readonly jobName: string; readonly instanceId: number } | undefined {
  const [, jobName, digits] = /^(.*):(\d{1,15})$/s.exec(jobId.trim()) ?? [];
  return jobName === undefined ? undefined : { jobName, instanceId: Number(digits) };
}
