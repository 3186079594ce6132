// JSR-352's errors, under its names. Each refuses a request and changes nothing.
import { InvalidInputError } from '../messages/errors.js';

export class BatchRuntimeException extends InvalidInputError {}

export class JobStartException extends BatchRuntimeException {}
export class JobRestartException extends BatchRuntimeException {}
export class JobSecurityException extends BatchRuntimeException {}
export class NoSuchJobException extends BatchRuntimeException {}
export class NoSuchJobInstanceException extends BatchRuntimeException {}
export class NoSuchJobExecutionException extends BatchRuntimeException {}
export class JobExecutionNotMostRecentException extends BatchRuntimeException {}
export class JobExecutionAlreadyCompleteException extends BatchRuntimeException {}
export class JobExecutionNotRunningException extends BatchRuntimeException {}
export class JobExecutionIsRunningException extends BatchRuntimeException {}

/** Ours: an idempotency key was used again for another request. */
export class IdempotencyConflict extends BatchRuntimeException {}

/** Ours: no saved job, schedule or job class has that name. */
export class NoSuchEntryException extends BatchRuntimeException {}

/** Ours: another instance has the same identifying parameters. */
export class DuplicateWorkException extends BatchRuntimeException {}
