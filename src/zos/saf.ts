import { safMessages } from '../messages/catalogue/zos.js';
import { BatchError } from '../messages/errors.js';
import { type CallFailure, describeCallFailure, systemAddon, whyAbsent } from './system.js';

export const ACCESS_LEVELS = ['NONE', 'READ', 'UPDATE', 'CONTROL', 'ALTER'] as const;
export type AccessLevel = (typeof ACCESS_LEVELS)[number];

const REASON = { noProfile: 0xcf, notServer: 0xd8, denied: 0xd9, noUser: 0xf9, notControlled: 0x2af };

export type Verdict = 'accepted' | 'wrong' | 'expired' | 'revoked';

const VERDICTS: Readonly<Record<string, Verdict>> = {
  EACCES: 'wrong',
  ESRCH: 'wrong',
  EINVAL: 'wrong',
  EMVSEXPIRE: 'expired',
  EMVSSAFEXTRERR: 'revoked',
};

export const whySafIsAbsent = () => whyAbsent('racf', 'in-storage');

/** The one spelling of a user id, or undefined for a name that cannot be one. */
export const userIdOf = (name: string): string | undefined =>
  /^[A-Za-z0-9@#$]{1,8}$/.test(name) ? name.toUpperCase() : undefined;

function cannotAsk(call: string, failure: CallFailure): BatchError {
  if (failure.reason === REASON.notServer) return new BatchError(safMessages.notServer());
  if (failure.reason === REASON.notControlled) return new BatchError(safMessages.notControlled());
  return new BatchError(safMessages.failed(call, describeCallFailure(failure)));
}

/** A password has up to 8 characters, and a phrase up to 100. Throws if SAF cannot say. */
export async function verifyPassword(user: string, secret: string): Promise<Verdict> {
  const id = userIdOf(user);
  // An empty or blank secret would turn the call into another question, whose answer can be yes.
  if (!id || !/^[\x20-\x7e\xa0-\xff]{1,100}$/.test(secret) || secret.trim() === '') return 'wrong';
  const failure = await systemAddon().verifyPassword(id, secret);
  const verdict = failure ? VERDICTS[failure.code] : 'accepted';
  if (verdict) return verdict;
  throw cannotAsk('__passwd', failure as CallFailure);
}

/** `undecided` means that no profile covers the resource. Throws if SAF cannot say. */
export async function checkAccess(
  user: string,
  securityClass: string,
  resource: string,
  level: Exclude<AccessLevel, 'NONE'> = 'READ',
): Promise<'granted' | 'denied' | 'undecided'> {
  const id = userIdOf(user);
  if (!id) return 'denied';
  const failure = await systemAddon().checkAccess(id, securityClass, resource, ACCESS_LEVELS.indexOf(level) - 1);
  if (!failure) return 'granted';
  if (failure.reason === REASON.denied || failure.reason === REASON.noUser) return 'denied';
  if (failure.reason === REASON.noProfile) return 'undecided';
  throw cannotAsk('__check_resource_auth_np', failure);
}

/** Those that have a GID. */
export async function groupsOf(user: string): Promise<string[]> {
  const id = userIdOf(user);
  return id ? systemAddon().listGroups(id) : [];
}
