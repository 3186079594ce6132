import { rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ExecutionRecord } from '../repository/executions.js';

/** Only those on this machine. */
export function removeLogFiles(executions: readonly ExecutionRecord[]): void {
  for (const { instanceId, logPath } of executions) {
    if (!logPath?.includes(`/instance.${instanceId}/`)) continue;
    rmSync(dirname(logPath), { recursive: true, force: true });
    const day = dirname(dirname(logPath));
    try {
      for (const folder of [day, dirname(day)]) rmdirSync(folder);
    } catch {
      // The folder of the day, or of the job, still holds other logs.
    }
  }
}
