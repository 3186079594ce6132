// START, MODIFY, STOP and DISPLAY ACTIVE, for the console in native/emulation/system.
import { closeSync, constants, createReadStream, openSync, readdirSync, statSync, writeSync } from 'node:fs';
import { basename, join } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { consoleMessages, jclMessages } from '../../messages/catalogue/zos.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import { convertStart } from '../../zos/emulation/jcl/convert.js';
import { splitList, unquoted } from '../../zos/emulation/jcl/operands.js';
import { JCL_NAME } from '../../zos/emulation/jcl/statements.js';
import { loadRacfDatabase } from '../../zos/emulation/racf/database.js';
import { profileFor } from '../../zos/emulation/racf/profiles.js';
import { prepareSystemFolder, startDetached, systemFolder } from '../../zos/emulation/system-folder.js';
import { systemCodePage } from '../../zos/system.js';
import { newSpoolFolder, runJob } from './jes.js';
import { procedureLibrary } from './system.js';

const [MODIFY, STOP, TEXT_SPACE, LONGEST_COMMAND] = [1, 2, 128, 126];
const [POLL_MS, REPLY_SECONDS] = [25, 30];

/** Undefined unless the job waits for commands. */
function openPipe(job: string): number | undefined {
  try {
    return openSync(systemFolder('active', job), constants.O_WRONLY | constants.O_NONBLOCK);
  } catch (error) {
    if (['ENOENT', 'ENXIO'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

function isActive(job: string): boolean {
  const pipe = openPipe(job);
  if (pipe !== undefined) closeSync(pipe);
  return pipe !== undefined;
}

function send(job: string, kind: number, text = ''): void {
  const pipe = openPipe(job);
  if (pipe === undefined) throw new BatchError(consoleMessages.notActive(job));
  const record = Buffer.alloc(1 + TEXT_SPACE);
  record.set([kind, ...systemCodePage().encode(text)]);
  writeSync(pipe, record);
  closeSync(pipe);
}

async function modify(job: string, text: string): Promise<number> {
  const syslog = systemFolder('console', 'syslog');
  const start = statSync(syslog, { throwIfNoEntry: false })?.size ?? 0;
  send(job, MODIFY, text);
  const line = `.{20}${job.replaceAll('$', '\\$').padEnd(8)} `;
  const reply = new RegExp(`^${line}ZBT984\\d([IE]).*\n(${line} .*\n)*`, 'm');
  for (const deadline = Date.now() + REPLY_SECONDS * 1000; Date.now() < deadline; await sleep(POLL_MS)) {
    const [lines, severity] = reply.exec(await readAll(createReadStream(syslog, { start })).catch(() => '')) ?? [];
    if (!lines) continue;
    process.stdout.write(lines.replace(/^.{29}/gm, ''));
    return severity === 'I' ? 0 : 1;
  }
  throw new BatchError(consoleMessages.noReply(job, REPLY_SECONDS));
}

/** A system would run the task under a default user. Here that could only be a mistake. */
function startedUser(member: string, job: string): string {
  const { classes, users } = loadRacfDatabase();
  const given = profileFor(classes.STARTED, `${member}.${job}`)?.startedUser ?? '';
  const user = given === '=MEMBER' ? member : given;
  if (!users[user] || users[user].isRevoked)
    throw new InvalidInputError(consoleMessages.noStartedProfile(`${member}.${job}`));
  return user;
}

async function start(member: string, operands: readonly string[], command: string, waits: boolean): Promise<number> {
  const jobName = operands.find((operand) => operand.startsWith('JOBNAME='))?.slice('JOBNAME='.length) ?? member;
  if (!JCL_NAME.test(jobName)) throw new InvalidInputError(consoleMessages.badCommand(command));
  const symbols = operands.filter((operand) => !operand.startsWith('JOBNAME=')).join(',');
  const user = startedUser(member, jobName);
  const job = convertStart(member, jobName, symbols, procedureLibrary, user);
  if (isActive(jobName)) throw new BatchError(consoleMessages.alreadyActive(jobName));
  if (waits) return runJob(job, { jobName, user, output: 1 });

  const spool = newSpoolFolder('STC');
  startDetached(['operator', '--wait', command], openSync(join(spool, 'output'), 'a'));
  console.log(formatMessage(jclMessages.accepted(jobName, basename(spool), join(spool, 'output'))));
  return 0;
}

/** As on a console, what is not in quotes is taken in upper case. Gives the exit code. */
export async function enterCommand(entered: string, { wait = false }: { readonly wait?: boolean }): Promise<number> {
  const command = entered
    .trim()
    .replace(/'[^']*'|[^']+/g, (part) => (part.startsWith("'") ? part : part.toUpperCase()));
  const [, verb, name = '', rest = ''] = /^([A-Z]+) +([A-Z@#$][A-Z0-9@#$]{0,7})(?:,([ -~]*))?$/.exec(command) ?? [];
  const is = (...spellings: string[]) => command.length <= LONGEST_COMMAND && spellings.includes(verb ?? '');
  prepareSystemFolder();
  if (is('S', 'START')) return start(name, splitList(rest, command), command, wait);
  if (is('F', 'MODIFY') && rest.startsWith('APPL=')) return modify(name, unquoted(rest.slice('APPL='.length)));
  if (is('P', 'STOP') && !rest) {
    send(name, STOP);
    while (wait && isActive(name)) await sleep(POLL_MS);
  } else if (is('D', 'DISPLAY') && ['A', 'J', 'JOBS'].includes(name)) {
    for (const job of readdirSync(systemFolder('active')).filter(isActive).sort()) console.log(job);
  } else throw new InvalidInputError(consoleMessages.badCommand(command));
  return 0;
}
