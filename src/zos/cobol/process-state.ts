/** What the container and the process around it tell each other. */
export const cobolProcess = {
  /** Modules that could not be unloaded. A process that has any should run no further job. */
  stale: new Set<string>(),
  /** The line to write, and where, if COBOL takes the process with it. */
  lastWords: (message: string): { fd: number; line: string } => ({ fd: 2, line: message }),
};
