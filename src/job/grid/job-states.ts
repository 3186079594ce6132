/** With the codes of `JobStatusConstants`. */
export const JOB_STATES = {
  submitted: 0,
  cancel_pending: 1,
  suspend_pending: 2,
  resume_pending: 3,
  executing: 4,
  suspended: 5,
  cancelled: 6,
  ended: 7,
  restartable: 8,
  execution_failed: 9,
  pending_submit: 10,
} as const;

export type JobState = keyof typeof JOB_STATES;
