// The addon for SMF and WLM. On Linux it is linked to native/emulation/workload.
import { createRequire } from 'node:module';
import { zosMessages } from '../messages/catalogue/workload.js';
import { BatchError } from '../messages/errors.js';

export interface CallFailure {
  readonly call: string;
  /** errno's name. */
  readonly code: string;
  /** The low half of `__errno2()`. */
  readonly reason: number;
}

/** What WLM's classification rules can look at. Text that is empty is left out. */
export interface Qualifiers {
  readonly transactionClass: string;
  readonly transactionName: string;
  readonly user: string;
  readonly collectionName: string;
  readonly accounting: string;
}

interface WorkloadAddon {
  /** With no record it only asks. */
  recordSmf(type: number, subtype: number, record?: Buffer): CallFailure | undefined;
  connectWorkManager(subsystemType: string, subsystemName: string): CallFailure | undefined;
  /** Creates a work unit and joins it. `arrival` is a STCK value. */
  beginWorkUnit(qualifiers: Qualifiers, arrival: bigint): CallFailure | undefined;
  endWorkUnit(): CallFailure | undefined;
}

export function workloadAddon(service: 'SMF' | 'WLM'): WorkloadAddon {
  try {
    return createRequire(import.meta.url)('../../native/build/Release/workload.node');
  } catch (error) {
    throw new BatchError(zosMessages.notBuilt(service, (error as Error).message.split('\n')[0] ?? ''));
  }
}

/** `advice` is by errno's name. */
export function errorOf({ call, code, reason }: CallFailure, advice: Readonly<Record<string, string>>): BatchError {
  const hex = reason.toString(16).toUpperCase().padStart(4, '0');
  return new BatchError(zosMessages.callFailed(call, code, hex, advice[code] ?? ''));
}
