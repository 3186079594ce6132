import { mkdirSync, rmdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { racfMessages } from '../../../messages/catalogue/zos.js';
import { BatchError } from '../../../messages/errors.js';
import type { Message } from '../../../messages/message.js';
import { perhaps } from '../perhaps.js';
import { prepareSystemFolder, systemFolder } from '../system-folder.js';
import type { RacfCommand } from './commands.js';
import { loadRacfDatabase, type RacfDatabase, saveRacfDatabase } from './database.js';
import { Invocation } from './invocation.js';
import { alterProfile, define, deleteProfile, permit, setOptions } from './resource-commands.js';
import { addGroup, addUser, alterUser, connect, deleteGroup, deleteUser, remove } from './user-commands.js';

const LOCK_PATIENCE_MS = 10_000;

const skip = (run: Invocation) => run.warn('this command only lists, and is passed over');

/** By name and abbreviation. */
const COMMANDS = Object.entries({
  'ADDGROUP AG': addGroup,
  'DELGROUP DG': deleteGroup,
  'ADDUSER AU': addUser,
  'ALTUSER ALU': alterUser,
  'DELUSER DU': deleteUser,
  'CONNECT CO': connect,
  'REMOVE RE': remove,
  'RDEFINE RDEF': define,
  'RALTER RALT': alterProfile,
  'RDELETE RDEL': deleteProfile,
  'PERMIT PE': permit,
  'SETROPTS SETR': setOptions,
  'LISTUSER LU LISTGRP LG RLIST RL SEARCH SR': skip,
}).flatMap(([verbs, act]) => verbs.split(' ').map((verb) => [verb, act] as const));

function applyTo(database: RacfDatabase, commands: readonly RacfCommand[]): Message[] {
  const [warnings, acts] = [[] as Message[], new Map(COMMANDS)];
  for (const command of commands) {
    const [run, act] = [new Invocation(database, command, warnings), acts.get(command.verb)];
    if (act) act(run);
    else {
      const hint = perhaps(command.verb, [...acts.keys()]);
      throw run.fault(
        `${command.verb.slice(0, 20)} is not an emulated command${hint || '. End a line with - to continue it'}`,
      );
    }
  }
  for (const [name, { isActive, profiles, listed = profiles }] of Object.entries(database.classes)) {
    if (!isActive && profiles.length > 0) warnings.push(racfMessages.inactive(name));
    else if (JSON.stringify(listed) !== JSON.stringify(profiles)) warnings.push(racfMessages.needsRefresh(name));
  }
  return warnings;
}

async function takeLock(lock: string): Promise<void> {
  for (const deadline = Date.now() + LOCK_PATIENCE_MS; Date.now() < deadline; await sleep(20)) {
    try {
      return mkdirSync(lock);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
  throw new BatchError(racfMessages.busy(lock));
}

/** All of them or none. Gives the warnings. */
export async function applyRacfCommands(commands: readonly RacfCommand[]): Promise<Message[]> {
  prepareSystemFolder();
  const lock = systemFolder('racf', 'lock');
  await takeLock(lock);
  try {
    const database = loadRacfDatabase();
    const warnings = applyTo(database, commands);
    saveRacfDatabase(database);
    return warnings;
  } finally {
    rmdirSync(lock);
  }
}
