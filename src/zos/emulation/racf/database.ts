import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { AccessLevel } from '../../saf.js';
import { systemFolder } from '../system-folder.js';
import { inStorageText } from './in-storage.js';

export interface RacfUser {
  groups: string[];
  uid?: number;
  password?: Secret;
  phrase?: Secret;
  isRevoked?: boolean;
  /** Gets nothing from UACC or ID(*). */
  isRestricted?: boolean;
}

export interface Secret {
  hash: string;
  isExpired: boolean;
}

export interface Profile {
  name: string;
  isGeneric: boolean;
  uacc: AccessLevel;
  access: Record<string, AccessLevel>;
  /** From STDATA. */
  startedUser?: string;
}

export interface ResourceClass {
  isActive: boolean;
  allowsGeneric: boolean;
  profiles: Profile[];
  /** Set under RACLIST: the profiles as of the last refresh, which are those that count. */
  listed?: Profile[];
}

export interface RacfDatabase {
  hasMixedCasePasswords: boolean;
  users: Record<string, RacfUser>;
  groups: Record<string, { gid?: number }>;
  classes: Record<string, ResourceClass>;
}

const databaseFile = () => systemFolder('racf', 'database.json');

const hasRacfDatabase = (): boolean => existsSync(databaseFile());

/** A new one has what a site that runs z/OS UNIX and started tasks already has. */
export function loadRacfDatabase(): RacfDatabase {
  if (hasRacfDatabase()) return JSON.parse(readFileSync(databaseFile(), 'utf8'));
  const inUse = ['STARTED', 'FACILITY', 'SERVER', 'CBIND'];
  return {
    hasMixedCasePasswords: false,
    users: { IBMUSER: { groups: ['SYS1'] } },
    groups: { SYS1: {} },
    classes: Object.fromEntries(
      inUse.map((name) => [name, { isActive: true, allowsGeneric: true, profiles: [], listed: [] }]),
    ),
  };
}

export function saveRacfDatabase(database: RacfDatabase): void {
  const files = [
    [databaseFile(), JSON.stringify(database, null, 1)],
    [systemFolder('racf', 'in-storage'), inStorageText(database)],
  ] as const;
  for (const [file, text] of files) writeFileSync(`${file}.new`, text, { mode: 0o640 });
  for (const [file] of files) renameSync(`${file}.new`, file);
}

/** The user id of a Linux user: the one whose OMVS segment has the UID, or else the same name. */
export function emulatedUserOf({ uid, user }: { readonly uid: number; readonly user: string }): string {
  const { users } = loadRacfDatabase();
  const withUid = Object.keys(users).filter((id) => users[id]?.uid === uid);
  return withUid.find((id) => id === user.toUpperCase()) ?? withUid[0] ?? user;
}
