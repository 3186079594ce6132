import type { AlertSchema } from '../alerts/schema.js';

/** Its times are milliseconds since 1970. */
export interface WorkloadSchema extends AlertSchema {
  JOBWORKLOAD: { FK_JOBEXECID: number; TRANCLASS: string; SERVICECLASS: string; REPORTCLASS: string };
  JOBDEADLINE: { FK_JOBEXECID: number; DEADLINE: number; PROJECTEDEND: number | null; ALARM: number };
  /** Executions whose job records are still to be written. */
  SMFDUE: { FK_JOBEXECID: number; CLAIMEDUNTIL: number };
  PACING: { SERVICECLASS: string; TIMETABLE: Buffer };
}
