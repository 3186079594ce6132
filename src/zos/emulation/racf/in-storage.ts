import { ACCESS_LEVELS } from '../../saf.js';
import type { RacfDatabase, RacfUser } from './database.js';
import { patternOf, profilesInForce } from './profiles.js';

function userRow(id: string, { uid, groups, password, phrase, isRevoked, isRestricted }: RacfUser) {
  const flags = { R: isRevoked, S: isRestricted, E: password?.isExpired, F: phrase?.isExpired };
  const state = Object.entries(flags).flatMap(([letter, isSet]) => (isSet ? letter : []));
  return ['USER', id, uid, state.join(''), password?.hash, phrase?.hash, groups.join(' ')];
}

/** What native/emulation/system/racf.c reads: a row to a line, with tabs between the fields. */
export function inStorageText({ hasMixedCasePasswords, users, groups, classes }: RacfDatabase): string {
  const rows = [
    ...(hasMixedCasePasswords ? [['OPTION', 'MIXEDCASE']] : []),
    ...Object.entries(users).map(([id, user]) => userRow(id, user)),
    ...Object.entries(groups).map(([name, { gid }]) => ['GROUP', name, gid]),
    ...Object.entries(classes).flatMap(([name, resourceClass]) =>
      profilesInForce(resourceClass).map((profile) => {
        const list = Object.entries(profile.access).map(([id, level]) => ` ${id}=${ACCESS_LEVELS.indexOf(level)}`);
        return ['PROFILE', name, patternOf(profile), ACCESS_LEVELS.indexOf(profile.uacc), list.join('')];
      }),
    ),
  ];
  return rows.map((row) => `${row.join('\t')}\n`).join('');
}
