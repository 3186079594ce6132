import { InvalidInputError } from '../../messages/errors.js';

/** The return codes of the commands themselves. A job's are in `operator/life-cycle.ts`. */
export const OWN_RETURN_CODES = { protocolError: -1, badInput: -2, catastrophic: -16 } as const;

/** Above it are the system's codes, from -16. */
export const HIGHEST_APPLICATION_STATUS = 239;

/** An exit status has 8 bits, so -12 is 244, as it is from IBM's Java commands. */
export const exitStatusOf = (returnCode: number): number => returnCode & 0xff;

export const returnCodeFor = (error: unknown): number =>
  error instanceof InvalidInputError ? OWN_RETURN_CODES.badInput : OWN_RETURN_CODES.catastrophic;
