export { checkReaderRestart, checkWriterRestart, type RestartCheck, type WriterRestartCheck } from './check-restart.js';
export type { ItemPlace } from './interruption.js';
export type { StepResult } from './job-result.js';
export { type CollectingWriter, collectingWriter, listReader } from './lists.js';
export {
  type ExecutionOptions,
  type JobRun,
  type JobUnderTest,
  type RunJobOptions,
  runJob,
  runStep,
} from './run-job.js';
export { runSql } from './run-sql.js';
