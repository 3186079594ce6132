import { message } from '../message.js';

export const systemMessages = {
  notBuilt: message(
    'ZBT9801E',
    () =>
      'The addon for SAF, SMF, WLM, the console and JES is not built. Install a C compiler, make and, except on z/OS, cmake. Then run "npm rebuild zbatch".',
  ),
  available: message('ZBT9802I', (service: string, isEmulated: boolean) =>
    isEmulated ? `Service ${service} is available, emulated.` : `Service ${service} is available.`,
  ),
  unavailable: message('ZBT9803I', (service: string, why: string) => `Service ${service} is not available. ${why}`),
  noEmulatedSystem: message(
    'ZBT9804E',
    (folder: string) =>
      `There is no emulated z/OS in ${folder}. Make one with "zbatch racf apply", or set ZBATCH_ZOS_DIR.`,
  ),
  onlyOnLinux: message(
    'ZBT9805E',
    () => 'This command emulates z/OS for Linux. Here, use TSO, the console or JES themselves.',
  ),
  tooLarge: message('ZBT9806E', (file: string, mb: number) => `${file} is larger than ${mb} MiB.`),
};

export const systemFixes = {
  saf: message(
    'ZBT9807I',
    () => 'Only a server that uses SAF needs this. Run the doctor as its user, and see docs/saf.md.',
  ),
  console: message('ZBT9808I', () => 'See docs/operator-console.md.'),
  profiles: message('ZBT9809I', () => 'Define the profiles as racf/ZBTUSER.racf does, and refresh their class.'),
};

export const safMessages = {
  notServer: message(
    'ZBT9810E',
    () =>
      "SAF does not answer this server. Give the server's user READ on BPX.SERVER in class FACILITY, as racf/ZBTSERV.racf does.",
  ),
  notControlled: message(
    'ZBT9811E',
    () =>
      'SAF does not answer, since a module of this process is not program-controlled. Message ICH420I names it. Use "extattr +p" on a file, or a PROGRAM profile for a library.',
  ),
  failed: message(
    'ZBT9812E',
    (call: string, failure: string) => `${call} failed with ${failure}. "bpxmtext" explains the reason code.`,
  ),
  needsRegistry: message(
    'ZBT9813E',
    () => "<safAuthorization> asks SAF about SAF's own users, so it needs <safRegistry> and no other registry.",
  ),
  rolesIgnored: message(
    'ZBT9814W',
    () => '<authorization-roles> has no effect beside <safAuthorization>. The roles are profiles in class EJBROLE.',
  ),
  noRoleProfiles: message(
    'ZBT9815W',
    (names: string) =>
      `No profile in class EJBROLE covers ${names}, so nobody has a role. Define them, and activate and refresh the class.`,
  ),
  refusedBecause: message(
    'ZBT9816W',
    (user: string, why: 'expired' | 'revoked') =>
      `SAF refused user ${user}, ${why === 'expired' ? 'whose password has expired' : 'who is revoked'}.`,
  ),
};

export const racfMessages = {
  invalid: message(
    'ZBT9820E',
    (place: string, cause: string) => `${place}: ${cause}. No command of this run was applied.`,
  ),
  noEffect: message('ZBT9821W', (place: string, cause: string) => `${place}: ${cause}.`),
  needsRefresh: message(
    'ZBT9822W',
    (name: string) => `Changes to class ${name} take effect after SETROPTS RACLIST(${name}) REFRESH.`,
  ),
  inactive: message(
    'ZBT9823W',
    (name: string) => `Class ${name} has profiles, which take effect after SETROPTS CLASSACT(${name}).`,
  ),
  applied: message(
    'ZBT9824I',
    (count: number, folder: string) => `Applied ${count} RACF command${count === 1 ? '' : 's'} in ${folder}.`,
  ),
  busy: message(
    'ZBT9825E',
    (lock: string) => `Another command is changing the RACF database. If none is running, remove ${lock}.`,
  ),
};

/** Automation reads these, so each begins with what it is about. */
export const consoleMessages = {
  ready: message('ZBT9830I', (server: string) => `SERVER ${server} IS READY`),
  stopping: message('ZBT9831I', (server: string) => `SERVER ${server} IS STOPPING`),
  stopped: message('ZBT9832I', (server: string) => `SERVER ${server} HAS STOPPED`),
  jobStarted: message('ZBT9835I', (job: string) => `${job} STARTED`),
  jobEnded: message('ZBT9836I', (job: string, ending: string) => `${job} ${ending}`),
  jobFailed: message('ZBT9837E', (job: string, ending: string) => `${job} ${ending}`),
  fromStep: message('ZBT9838I', (job: string, text: string) => `${job} ${text}`),
  errorFromStep: message('ZBT9839E', (job: string, text: string) => `${job} ${text}`),
  status: message('ZBT9840I', (lines: readonly string[]) => lines.join('\n')),
  quiesced: message('ZBT9841I', (server: string, jobs: number) => `SERVER ${server} IS QUIESCED, JOBS=${jobs}`),
  resumed: message('ZBT9842I', (server: string) => `SERVER ${server} TAKES WORK`),
  requested: message('ZBT9843I', (request: string, job: string) => `${request} REQUESTED FOR ${job}`),
  help: message('ZBT9844I', (commands: string) => `COMMANDS: ${commands}`),
  notUnderstood: message(
    'ZBT9848E',
    (text: string, commands: string) => `"${text}" IS NOT A COMMAND. COMMANDS: ${commands}`,
  ),
  refused: message('ZBT9849E', (cause: string) => `COMMAND FAILED: ${cause}`),
  received: message('ZBT9850I', (text: string) => `The operator entered ${text}.`),
  trial: message('ZBT9833I', () => 'ZBATCH DOCTOR TRIES THE CONSOLE'),
  notWritten: message('ZBT9851E', (failure: string) => `A message did not reach the console: ${failure}.`),
  notListening: message(
    'ZBT9852W',
    (failure: string) => `The operator's commands cannot be received: ${failure}. Another job may have this name.`,
  ),
  isQuiesced: message(
    'ZBT9853E',
    (server: string) => `The operator has quiesced server ${server}. Use another server, or try again later.`,
  ),
  badCommand: message(
    'ZBT9854E',
    (text: string) =>
      `"${text}" is not emulated. The commands are S PROC[,JOBNAME=NAME][,SYMBOL=VALUE], F JOB,APPL=TEXT, P JOB and D A.`,
  ),
  notActive: message('ZBT9855E', (job: string) => `${job} is not active.`),
  alreadyActive: message('ZBT9856E', (job: string) => `${job} is already active. Give this one another JOBNAME.`),
  noReply: message('ZBT9857E', (job: string, seconds: number) => `${job} did not reply in ${seconds} seconds.`),
  noStartedProfile: message(
    'ZBT9858E',
    (name: string) => `No profile in class STARTED gives ${name} a user who is defined and not revoked.`,
  ),
};

export const jclMessages = {
  invalid: message('ZBT9860E', (place: string, cause: string) => `${place}: ${cause}.`),
  parameterNotValue: message(
    'ZBT9861E',
    (name: string) => `The parameter ${name} goes into JCL, so it can hold only letters, digits and . @ # $ _ - /`,
  ),
  notSubmitted: message('ZBT9862E', (failure: string) => `JES did not take the job: ${failure}.`),
  submitted: message('ZBT9863I', (job: string) => `Submitted ${job} to JES.`),
  alreadySubmitted: message(
    'ZBT9864I',
    (job: string, folder: string) =>
      `This instance has submitted ${job} before, so it is not submitted again. To repeat it, remove ${folder}.`,
  ),
  failed: message('ZBT9865E', (job: string, how: string) => `JES job ${job} ${how}. Its output is on the spool.`),
  notEnded: message(
    'ZBT9866E',
    (job: string, seconds: number, folder: string) =>
      `JES job ${job} has not reached its last step in ${seconds} seconds. It may still wait or run, or have had a JCL error. A restart waits for it again. If it will never end, first remove ${folder}.`,
  ),
  accepted: message(
    'ZBT9870I',
    (job: string, id: string, spool: string) => `${job} is ${id}. Its output is in ${spool}.`,
  ),
  stepEnded: message('ZBT9871I', (step: string, how: string) => `STEP ${step} ${how}`),
  jobEnded: message('ZBT9872I', (job: string, how: string) => `${job} ENDED, ${how}`),
  notEmulated: message('ZBT9873E', (what: string) => `${what} is not emulated.`),
  checked: message('ZBT9874I', (file: string) => `${file} keeps the rules of JCL.`),
};
