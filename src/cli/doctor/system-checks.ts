import { consoleMessages, systemFixes } from '../../messages/catalogue/zos.js';
import { BatchError } from '../../messages/errors.js';
import type { ServerConfig } from '../../server/config/server-config.js';
import { cbindProfileOf } from '../../server/local-adapter/cbind.js';
import { PROBED_USER, requireSaf, whySafRefuses } from '../../server/security/saf-registry.js';
import { whyConsoleIsAbsent, writeToOperator } from '../../zos/console.js';
import { checkAccess } from '../../zos/saf.js';
import { type Check, isZos } from './check.js';

const safCheck: Check = {
  id: 'saf',
  isOptional: true,
  needs: 'system-addon',
  fix: systemFixes.saf(),
  async run() {
    const why = await whySafRefuses();
    if (why) throw new BatchError(why);
    return 'it answers this user';
  },
};

const consoleCheck: Check = {
  id: 'operator-console',
  isOptional: true,
  needs: 'system-addon',
  fix: systemFixes.console(),
  run() {
    writeToOperator(consoleMessages.trial());
    return `it took the message ${consoleMessages.trial.id}`;
  },
};

/** On Linux, only where there is an emulated system. */
export const systemChecks = (): Check[] => (isZos || !whyConsoleIsAbsent() ? [safCheck, consoleCheck] : []);

/** For a server whose registry is SAF. */
export function safChecks(config: ServerConfig | undefined): Check[] {
  const saf = config?.authentication.registry?.saf;
  if (!saf) return [];
  const profiles = [
    ...Object.values(saf.roleProfiles ?? {}).map((name) => ['EJBROLE', name] as const),
    ...(config.localAdapter ? [['CBIND', cbindProfileOf(config.localAdapter.name)] as const] : []),
  ];
  const run = async () => {
    await requireSaf(saf, () => {});
    const answers = await Promise.all(profiles.map(([kind, name]) => checkAccess(PROBED_USER, kind, name)));
    const missing = profiles.filter((_, index) => answers[index] === 'undecided').map((profile) => profile.join(' '));
    if (missing.length === 0) return 'each role and the local adapter have the profile that they need';
    return { detail: `no profile covers ${missing.join(', ')}`, fix: systemFixes.profiles() };
  };
  return [{ id: 'saf-profiles', fix: systemFixes.saf(), run }];
}
