import { securityMessages } from '../messages/catalogue/security.js';
import { InvalidInputError } from '../messages/errors.js';
import type { Segment } from './context.js';

/** For a property that is run as SQL or as a command. */
export function requireDeployed(owner: string, segments: readonly Segment[]): void {
  if (segments.some(({ supplied }) => supplied === 'job'))
    throw new InvalidInputError(securityMessages.notDeployed(owner));
}
