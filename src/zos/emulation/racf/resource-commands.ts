import { ACCESS_LEVELS } from '../../saf.js';
import { perhaps } from '../perhaps.js';
import type { Profile, ResourceClass } from './database.js';
import type { Invocation } from './invocation.js';
import type { Keywords } from './keywords.js';
import { whyNotProfileName } from './profiles.js';

const MIXED_CASE_CLASSES = 'EJBROLE MXADMIN MXQUEUE MXTOPIC'.split(' ');
const CLASSES = [
  ...MIXED_CASE_CLASSES,
  ...`APPL CBIND CSFSERV DSNR FACILITY JESJOBS JESSPOOL MQADMIN MQCMDS MQCONN MQQUEUE OPERCMDS PROGRAM PTKTDATA RDATALIB
    SERVAUTH SERVER STARTED SURROGAT UNIXPRIV XFACILIT`.split(/\s+/),
];
const PROFILE_KEYWORDS = 'UACC() STDATA OWNER() DATA() APPLDATA() AUDIT() ADDMEM() NOTIFY()';

function classNamed(run: Invocation, name: string): ResourceClass {
  if (!CLASSES.includes(name)) throw run.fault(`class ${name} is not emulated${perhaps(name, CLASSES)}`);
  run.database.classes[name] ??= { isActive: false, allowsGeneric: false, profiles: [] };
  return run.database.classes[name];
}

const spelling = (className: string, name: string) =>
  MIXED_CASE_CLASSES.includes(className) ? name : name.toUpperCase();

function profileNamed(run: Invocation, className: string, name: string): Profile {
  const profiles = Object.fromEntries(classNamed(run, className).profiles.map((profile) => [profile.name, profile]));
  return run.find(`${className} profile`, profiles, spelling(className, name));
}

function alter(profile: Profile, given: Keywords): void {
  const started = given.segment('STDATA', 'USER() GROUP() TRUSTED() PRIVILEGED() TRACE()');
  profile.uacc = given.choice('UACC', ACCESS_LEVELS) ?? profile.uacc;
  profile.startedUser = started.value('USER')?.toUpperCase() ?? profile.startedUser;
}

export function define(run: Invocation): void {
  const [[className = ''], names] = [run.ids('a class'), run.positional('a profile name')];
  const [{ profiles, allowsGeneric }, given] = [classNamed(run, className), run.keywords(PROFILE_KEYWORDS)];
  for (const name of names.map((each) => spelling(className, each))) {
    const looksGeneric = /[*%]/.test(name);
    const profile: Profile = { name, isGeneric: looksGeneric && allowsGeneric, uacc: 'NONE', access: {} };
    const why = whyNotProfileName(name, profile.isGeneric);
    if (why) throw run.fault(`${name.slice(0, 60)} cannot be a profile name: ${why}`);
    alter(profile, given);
    if (looksGeneric && !allowsGeneric)
      run.warn(`${name} stands only for itself, since SETROPTS GENERIC(${className}) did not come first`);
    if (profiles.some((other) => other.name === name)) run.warn(`${name} is already defined, and stays as it is`);
    else profiles.push(profile);
  }
}

export function alterProfile(run: Invocation): void {
  const [[className = ''], names] = [run.ids('a class'), run.positional('a profile name')];
  const given = run.keywords(PROFILE_KEYWORDS);
  for (const name of names) alter(profileNamed(run, className, name), given);
}

export function deleteProfile(run: Invocation): void {
  const [[className = ''], names] = [run.ids('a class'), run.positional('a profile name')];
  const { profiles } = classNamed(run, className);
  for (const name of names) profiles.splice(profiles.indexOf(profileNamed(run, className, name)), 1);
}

export function permit(run: Invocation): void {
  const [[name = ''], given] = [run.positional('a profile name'), run.keywords('CLASS() ID() ACCESS() DELETE RESET')];
  const profile = profileNamed(run, given.value('CLASS')?.toUpperCase() ?? 'DATASET', name);
  const level = given.choice('ACCESS', ACCESS_LEVELS) ?? 'READ';
  // No conditional access is kept, so RESET(WHEN) finds nothing to remove.
  const resets = given.choice('RESET', ['ALL', 'STANDARD', 'WHEN']) !== 'WHEN';
  if (given.has('RESET')) profile.access = resets ? {} : profile.access;
  else if (!given.has('ID')) throw run.fault('PERMIT needs ID(...). End a line with - to continue it');
  for (const id of given.names('ID')) {
    if (given.has('DELETE')) {
      delete profile.access[id];
      continue;
    }
    // Commands written for a real system name its users, whom this database may not have yet.
    if (id !== '*' && !(id in run.database.users) && !(id in run.database.groups)) {
      if (!/^[A-Z0-9@#$]{1,8}$/.test(id)) throw run.fault(`${id.slice(0, 20)} cannot be a user id or a group name`);
      run.warn(`${id} is not defined. It has this access once it is, but RACF itself would refuse the command`);
    }
    profile.access[id] = level;
  }
}

export function setOptions(run: Invocation): void {
  const given = run.keywords(
    'CLASSACT() NOCLASSACT() GENERIC() GENCMD() RACLIST() NORACLIST() REFRESH PASSWORD() GRPLIST WHEN()',
  );
  const classes = (keyword: string) => given.names(keyword).map((name) => classNamed(run, name));
  for (const each of classes('CLASSACT')) each.isActive = true;
  for (const each of classes('NOCLASSACT')) each.isActive = false;
  for (const each of [...classes('GENERIC'), ...classes('GENCMD')]) each.allowsGeneric = true;
  for (const each of classes('NORACLIST')) each.listed = undefined;
  for (const name of given.names('RACLIST')) {
    const each = classNamed(run, name);
    if (given.has('REFRESH') && !each.listed)
      run.warn(`class ${name} is not under RACLIST, so there is nothing to refresh`);
    else if (given.has('REFRESH') || !each.listed) each.listed = structuredClone(each.profiles);
  }
  const rules = given.segment('PASSWORD', 'MIXEDCASE NOMIXEDCASE');
  if (given.has('PASSWORD')) run.database.hasMixedCasePasswords = rules.has('MIXEDCASE');
}
