import { jobMessages } from '../messages/catalogue/job.js';
import { formatMessage, type Message } from '../messages/message.js';
import type { SourceLocation } from './model.js';

/** A fault in a job. An error keeps it from running; a warning does not. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly message: Message;
  readonly location?: SourceLocation;
}

const MAX_ERRORS = 500;

/** The last letter of the message's id gives the severity. */
export function diagnostic(message: Message, location: SourceLocation | undefined): Diagnostic {
  return { severity: message.id.endsWith('E') ? 'error' : 'warning', message, location };
}

export function isError({ severity }: Diagnostic): boolean {
  return severity === 'error';
}

export function formatDiagnostic({ message, location }: Diagnostic): string {
  const place = location ? `${location.file}:${location.line}:${location.column}: ` : '';
  return place + formatMessage(message);
}

/** Stops a check that finds errors without end, since each one costs a search for a near name. */
export function collectDiagnostics(found: Iterable<Diagnostic>): Diagnostic[] {
  const collected: Diagnostic[] = [];
  let errors = 0;
  for (const next of found) {
    if (isError(next) && ++errors > MAX_ERRORS) {
      return [...collected, diagnostic(jobMessages.tooManyErrors(MAX_ERRORS), next.location)];
    }
    collected.push(next);
  }
  return collected;
}

export function inDocumentOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(
    ({ location: a }, { location: b }) => (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0),
  );
}
