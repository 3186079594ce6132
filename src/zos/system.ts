// The addon for SAF, SMF, WLM, the operator's console and JES. On Linux it is linked to native/emulation/system.

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { zosMessages } from '../messages/catalogue/workload.js';
import { systemMessages } from '../messages/catalogue/zos.js';
import { BatchError } from '../messages/errors.js';
import type { Message } from '../messages/message.js';
import { codePage } from '../records/code-pages.js';
import { systemFolder } from './emulation/system-folder.js';

const ADDON = join(import.meta.dirname, '../../native/build/Release/system.node');

export const isEmulated = String(process.platform) !== 'os390';

export interface CallFailure {
  /** errno's name. */
  readonly code: string;
  /** The low half of `__errno2()`. */
  readonly reason: number;
}

export type NamedFailure = CallFailure & { readonly call: string };

/** What WLM's classification rules can look at. Text that is empty is left out. */
export interface Qualifiers {
  readonly transactionClass: string;
  readonly transactionName: string;
  readonly user: string;
  readonly collectionName: string;
  readonly accounting: string;
}

interface SystemAddon {
  verifyPassword(user: string, secret: string): Promise<CallFailure | undefined>;
  /** The level is 0 for READ, up to 3 for ALTER. */
  checkAccess(user: string, securityClass: string, entity: string, level: number): Promise<CallFailure | undefined>;
  listGroups(user: string): Promise<string[]>;
  writeToOperator(text: Buffer, isError: boolean): CallFailure | undefined;
  /** Once in a process. After a failure the listener is not called again. */
  awaitCommands(
    listener: (failure: CallFailure | undefined, isStop: boolean, text: Buffer) => void,
  ): CallFailure | undefined;
  submitCards(cards: Buffer): CallFailure | undefined;
  /** With no record it only asks. */
  recordSmf(type: number, subtype: number, record?: Buffer): NamedFailure | undefined;
  connectWorkManager(subsystemType: string, subsystemName: string): NamedFailure | undefined;
  /** Creates a work unit and joins it. `arrival` is a STCK value. */
  beginWorkUnit(qualifiers: Qualifiers, arrival: bigint): NamedFailure | undefined;
  endWorkUnit(): NamedFailure | undefined;
  /** Only in the emulation. */
  hashSecret(secret: string, salt: string): string | undefined;
}

const whyNotBuilt = (): Message | undefined => (existsSync(ADDON) ? undefined : systemMessages.notBuilt());

/** Also, on Linux, if the emulated system lacks this part of its folder. */
export function whyAbsent(...part: string[]): Message | undefined {
  const isMissing = isEmulated && !existsSync(systemFolder(...part));
  return isMissing ? systemMessages.noEmulatedSystem(systemFolder()) : whyNotBuilt();
}

export function systemAddon(): SystemAddon {
  const remedy = whyNotBuilt();
  if (remedy) throw new BatchError(remedy);
  if (isEmulated) process.env.ZBATCH_ZOS_DIR ||= systemFolder();
  return createRequire(import.meta.url)(ADDON);
}

export const describeCallFailure = ({ code, reason }: CallFailure): string =>
  `${code}, reason ${reason.toString(16).toUpperCase().padStart(4, '0')}`;

/** `advice` is by errno's name. */
export const errorOf = (failure: NamedFailure, advice: Readonly<Record<string, string>>): BatchError =>
  new BatchError(zosMessages.callFailed(failure.call, describeCallFailure(failure), advice[failure.code] ?? ''));

/** That of the console and of JCL. */
export const systemCodePage = () => codePage('1047', '15');
