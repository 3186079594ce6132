import { jobMessages } from '../messages/catalogue/job.js';
import { formatMessage, type Message } from '../messages/message.js';
import type { SourceLocation } from './model.js';

/** A fault in a job. An error keeps it from running; a warning does not. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly message: Message;
  readonly location?: SourceLocation;
}

const MAX_OF_A_SEVERITY = 500;
const MAX_TEXT_LENGTH = 1000;

/** The last letter of the message's id gives the severity. */
export function diagnostic(message: Message, location: SourceLocation | undefined): Diagnostic {
  const { id, text } = message;
  return { severity: id.endsWith('E') ? 'error' : 'warning', message: { id, text: asOneLine(text) }, location };
}

/** A message quotes the file, which may hold anything. */
function asOneLine(text: string): string {
  const half = MAX_TEXT_LENGTH / 2;
  const short = text.length > MAX_TEXT_LENGTH ? `${text.slice(0, half)}…${text.slice(-half)}` : text;
  return short.replace(/\p{Cc}/gu, '?');
}

export function isError({ severity }: Diagnostic): boolean {
  return severity === 'error';
}

export function formatDiagnostic({ message, location }: Diagnostic): string {
  const place = location ? `${location.file}:${location.line}:${location.column}: ` : '';
  return place + formatMessage(message);
}

/** Stops at too many errors, since each costs a search for a near name. Excess warnings are dropped. */
export function collectDiagnostics(found: Iterable<Diagnostic>): Diagnostic[] {
  const collected: Diagnostic[] = [];
  const counts = { error: 0, warning: 0 };
  for (const next of found) {
    if (++counts[next.severity] <= MAX_OF_A_SEVERITY) collected.push(next);
    else if (isError(next))
      return [...collected, diagnostic(jobMessages.tooManyErrors(MAX_OF_A_SEVERITY), next.location)];
  }
  return collected;
}

export function inDocumentOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(
    ({ location: a }, { location: b }) => (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0),
  );
}
