import type { Envelope, RecordForm } from '../../job/record-form.js';
import type { Reject } from '../checkpoint.js';
import type { Runtime } from '../runtime.js';
import type { OpenChunk } from './open-chunk.js';

/** A chunk's rejects, made fit to be stored. The raw input keeps its sensitive fields, so that it can be run again. */
export function storedRejects({ rejects }: OpenChunk, { redact, redactSecrets, sensitive }: Runtime): Reject[] {
  const firstWithForm = rejects.find(({ form }) => form);
  return rejects.map((pending) => {
    const { form, position, cause, ...reject } = pending;
    const raw = typeof reject.raw === 'string' ? redactSecrets(reject.raw) : reject.raw;
    // This comes first: it learns the values that the cause may quote.
    const masked = sensitive && raw !== null ? sensitive.maskRecord({ raw, form }, reject.phase !== 'read') : undefined;
    return {
      ...reject,
      raw,
      position: position && redact(position),
      cause: redact(cause),
      ...(masked !== undefined && { masked }),
      ...(form && pending === firstWithForm && { envelope: envelopeOf(form) }),
    };
  });
}

function envelopeOf(form: RecordForm): Envelope | undefined {
  try {
    return form.envelope();
  } catch {
    // The records can still be exported bare, which is better than to fail the job.
    return undefined;
  }
}
