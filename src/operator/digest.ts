import { createHash } from 'node:crypto';

/** Of the value as JSON. Some are stored, so the form never changes. */
export const sha256 = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('hex');
