import { inspect } from 'node:util';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { BatchError } from '../../messages/errors.js';
import type { Verdict } from '../checkpoint.js';

/** How a step's class ended its work. */
export type StepEnd = Omit<Verdict, 'jobReturnCode'>;

export function returnCodeFrom(value: unknown, method: string): number {
  if (value === undefined) return 0;
  if (typeof value === 'number' && Number.isSafeInteger(value)) return value;
  throw new BatchError(gridMessages.badReturnCode(method, inspect(value)));
}

export const leadingCode = (exitStatus: string | null | undefined): number =>
  Number(/^-?\d{1,15}/.exec(exitStatus ?? '') ?? 0);
