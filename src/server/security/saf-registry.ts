import { safMessages } from '../../messages/catalogue/zos.js';
import { BatchError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { ROLES, type Role } from '../../operator/access.js';
import { checkAccess, whySafIsAbsent } from '../../zos/saf.js';
import type { SafSettings } from './settings.js';

/** Every RACF database has this user. */
export const PROBED_USER = 'IBMUSER';

const askForRoles = (user: string, profiles: Readonly<Record<Role, string>>) =>
  Promise.all(ROLES.map((role) => checkAccess(user, 'EJBROLE', profiles[role])));

export async function safRolesOf(user: string, profiles: Readonly<Record<Role, string>>): Promise<Role[]> {
  const answers = await askForRoles(user, profiles);
  return ROLES.filter((_, index) => answers[index] === 'granted');
}

/** Undefined if SAF answers this process's questions about access. */
export async function whySafRefuses(): Promise<Message | undefined> {
  try {
    return whySafIsAbsent() ?? (await checkAccess(PROBED_USER, 'FACILITY', 'BPX.SERVER').then(() => undefined));
  } catch (error) {
    if (error instanceof BatchError) return { id: error.id, text: error.text };
    throw error;
  }
}

/** A server that could let nobody in does not start. */
export async function requireSaf({ roleProfiles }: SafSettings, log: (message: Message) => void): Promise<void> {
  const why = roleProfiles ? await whySafRefuses() : whySafIsAbsent();
  if (why) throw new BatchError(why);
  if (roleProfiles && (await askForRoles(PROBED_USER, roleProfiles)).every((answer) => answer === 'undecided'))
    log(safMessages.noRoleProfiles(`${roleProfiles.batchAdmin} or its like`));
}
