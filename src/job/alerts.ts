/** The ways in which work can be late or hung. */
export const ALERT_KINDS = ['fileLate', 'notStarted', 'noCheckpoint', 'deadlineAtRisk', 'deadlineMissed'] as const;

export type AlertKind = (typeof ALERT_KINDS)[number];

/** The ref of the built-in batchlet whose work is to wait. */
export const WAIT_FOR_FILE = 'waitForFile';
