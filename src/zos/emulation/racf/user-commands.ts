import { randomBytes } from 'node:crypto';
import { systemAddon } from '../../system.js';
import type { RacfUser, Secret } from './database.js';
import type { Invocation } from './invocation.js';
import type { Keywords } from './keywords.js';

/** Above those of Linux's own users, whom a UID would stand for. */
const FIRST_AUTOMATIC_ID = 2_000_000_000;
const USER_KEYWORDS = `DFLTGRP() PASSWORD() NOPASSWORD PHRASE() NOPHRASE OMVS RESTRICTED NORESTRICTED
  NAME() OWNER() DATA() NOOIDCARD TSO UACC() AUTHORITY()`;

function unixId(run: Invocation, omvs: Keywords, name: 'UID' | 'GID', taken: readonly (number | undefined)[]) {
  if (omvs.has(`AUTO${name}`))
    return taken.reduce((next: number, id) => Math.max(next, (id ?? 0) + 1), FIRST_AUTOMATIC_ID);
  const text = omvs.value(name);
  if (text !== undefined && !(/^\d+$/.test(text) && Number(text) < 2 ** 31))
    throw run.fault(`${name} must be a number up to 2147483647`);
  return text === undefined ? undefined : Number(text);
}

function secretOf(run: Invocation, given: Keywords, name: 'PASSWORD' | 'PHRASE'): Secret | undefined {
  const text = given.value(name);
  if (text === undefined) return undefined;
  const [least, most] = name === 'PASSWORD' ? [1, 8] : [9, 100];
  if (text.length < least || text.length > most || /[^\x20-\x7e\xa0-\xff]/.test(text))
    throw run.fault(`${name} needs ${least} to ${most} characters of Latin-1`);
  const folds = name === 'PASSWORD' && !run.database.hasMixedCasePasswords;
  const folded = folds ? text.replace(/[a-z]/g, (letter) => letter.toUpperCase()) : text;
  const hash = systemAddon().hashSecret(folded, `$6$${randomBytes(8).toString('hex')}`);
  if (!hash) throw run.fault('a password cannot be stored without libcrypt.so.1');
  return { hash, isExpired: !given.has('NOEXPIRED') };
}

function alter(run: Invocation, user: RacfUser, given: Keywords): void {
  const omvs = given.segment('OMVS', 'UID() AUTOUID SHARED HOME() PROGRAM() MEMLIMIT() PROCUSERMAX() FILEPROCMAX()');
  const uids = Object.values(run.database.users).map(({ uid }) => uid);
  user.uid = unixId(run, omvs, 'UID', uids) ?? user.uid;
  user.password = given.has('NOPASSWORD') ? undefined : (secretOf(run, given, 'PASSWORD') ?? user.password);
  user.phrase = given.has('NOPHRASE') ? undefined : (secretOf(run, given, 'PHRASE') ?? user.phrase);
  if (given.has('RESTRICTED') || given.has('NORESTRICTED')) user.isRestricted = given.has('RESTRICTED');
  if (given.value('REVOKE') ?? given.value('RESUME')) throw run.fault('a date for REVOKE or RESUME is not emulated');
  if (given.has('REVOKE') || given.has('RESUME')) user.isRevoked = given.has('REVOKE');
}

/** Users and groups share one set of names. */
function isNew(run: Invocation, name: string, kind: 'users' | 'groups'): boolean {
  if (name in run.database[kind === 'users' ? 'groups' : 'users'])
    throw run.fault(`${name} is already the name of a ${kind === 'users' ? 'group' : 'user'}`);
  if (name in run.database[kind]) run.warn(`${name} is already defined, and stays as it is`);
  return !(name in run.database[kind]);
}

function groupIn(run: Invocation, given: Keywords, keyword: string): string {
  const name = given.value(keyword)?.toUpperCase() ?? 'SYS1';
  run.find('group', run.database.groups, name);
  return name;
}

export function addGroup(run: Invocation): void {
  const { groups } = run.database;
  const [names, given] = [run.ids('a group name'), run.keywords('OMVS OWNER() SUPGROUP() DATA()')];
  const omvs = given.segment('OMVS', 'GID() AUTOGID SHARED');
  const taken = () => Object.values(groups).map(({ gid }) => gid);
  for (const name of names) if (isNew(run, name, 'groups')) groups[name] = { gid: unixId(run, omvs, 'GID', taken()) };
}

export function addUser(run: Invocation): void {
  const [ids, given] = [run.ids('a user id'), run.keywords(USER_KEYWORDS)];
  for (const id of ids.filter((each) => isNew(run, each, 'users'))) {
    const user = { groups: [groupIn(run, given, 'DFLTGRP')] };
    alter(run, user, given);
    run.database.users[id] = user;
  }
}

export function alterUser(run: Invocation): void {
  const [ids, given] = [run.ids('a user id'), run.keywords(`${USER_KEYWORDS} EXPIRED NOEXPIRED REVOKE RESUME`)];
  for (const id of ids) {
    const user = run.find('user', run.database.users, id);
    alter(run, user, given);
    if (given.has('EXPIRED')) for (const secret of [user.password, user.phrase]) if (secret) secret.isExpired = true;
    if (!given.has('DFLTGRP')) continue;
    const group = groupIn(run, given, 'DFLTGRP');
    if (!user.groups.includes(group)) throw run.fault(`${id} is not connected to ${group}`);
    user.groups = [...new Set([group, ...user.groups])];
  }
}

export function deleteUser(run: Invocation): void {
  for (const id of run.ids('a user id')) if (run.find('user', run.database.users, id)) delete run.database.users[id];
}

export function deleteGroup(run: Invocation): void {
  for (const name of run.ids('a group name')) {
    run.find('group', run.database.groups, name);
    if (Object.values(run.database.users).some(({ groups }) => groups.includes(name)))
      throw run.fault(`group ${name} still has members`);
    delete run.database.groups[name];
  }
}

export function connect(run: Invocation): void {
  const [ids, group] = [
    run.ids('a user id'),
    groupIn(run, run.keywords('GROUP() OWNER() AUTHORITY() UACC()'), 'GROUP'),
  ];
  for (const user of ids.map((id) => run.find('user', run.database.users, id)))
    user.groups = [...new Set([...user.groups, group])];
}

export function remove(run: Invocation): void {
  const [ids, group] = [run.ids('a user id'), groupIn(run, run.keywords('GROUP() OWNER()'), 'GROUP')];
  for (const id of ids) {
    const user = run.find('user', run.database.users, id);
    if (user.groups[0] === group) throw run.fault(`${group} is the default group of ${id}`);
    user.groups = user.groups.filter((each) => each !== group);
  }
}
