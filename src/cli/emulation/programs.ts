// The programs that an emulated step can run.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, writeFileSync } from 'node:fs';
import { jclMessages } from '../../messages/catalogue/zos.js';
import { InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';
import type { JclStep } from '../../zos/emulation/jcl/convert.js';
import type { DataDefinition } from '../../zos/emulation/jcl/dd.js';
import { applyRacfCommands } from '../../zos/emulation/racf/apply.js';
import { readRacfCommands } from '../../zos/emulation/racf/commands.js';
import { type AllocatedDds, variablesOf } from './data-set-dds.js';
import { readCards } from './system.js';

export interface AddressSpace {
  readonly jobName: string;
  readonly user: string;
  /** Every SYSOUT goes to this file descriptor. */
  readonly output: number;
}

interface Program {
  /** Gives the return code, or the abend. */
  run(step: JclStep, space: AddressSpace, allocated: AllocatedDds): Promise<number | string>;
  /** The return code if `run` throws. */
  readonly failure: number;
}

export const print = ({ output }: AddressSpace, line: string): void => writeFileSync(output, `${line}\n`);

const notEmulated = (what: string) => new InvalidInputError(jclMessages.notEmulated(what));

function textOf({ dds }: JclStep, name: string): string | undefined {
  const textIn = ({ data, path, dataSet }: DataDefinition) => {
    if (dataSet) throw notEmulated(`A data set as ${name}`);
    return data?.join('\n') ?? (path ? readCards(path) : '');
  };
  return dds.get(name)?.map(textIn).join('\n');
}

/** With the file created and emptied, if its options say so. */
export function openPath({ path = '', keywords }: DataDefinition): number {
  const flags = Object.entries(constants).filter(
    ([name]) => name.startsWith('O_') && keywords.get('PATHOPTS')?.includes(name.replace('_', '')),
  );
  return openSync(
    path,
    flags.reduce((all, [, flag]) => all | flag, 0),
    0o640,
  );
}

/** BPXBATCH and BPXBATSL. The variables of the command that runs the job stand in for the system's. */
async function runUnixProgram(step: JclStep, space: AddressSpace, allocated: AllocatedDds): Promise<number | string> {
  const [, mode = 'SH', rest = ''] =
    /^\s*(?:(PGM|SH)\b)?\s*(.*)$/s.exec(textOf(step, 'STDPARM')?.trim() || step.parm) ?? [];
  const [program = '', ...args] =
    mode === 'SH' ? ['/bin/sh', '-c', rest.replaceAll('\n', ' ')] : rest.trim().split(/\s+/);
  const variables = Array.from(textOf(step, 'STDENV')?.matchAll(/^([^#\s=]+)=(.*)$/gm) ?? [], (match) =>
    match.slice(1),
  );
  const env = {
    ...process.env,
    // BPXBATCH forks, and so loses the step's DDs.
    ...(step.program === 'BPXBATSL' && variablesOf(allocated)),
    ...Object.fromEntries(variables),
    _BPX_JOBNAME: space.jobName,
    _BPX_USERID: space.user,
  };
  const stdio = ['STDIN', 'STDOUT', 'STDERR'].map((name) => {
    const [dd] = step.dds.get(name) ?? [];
    if (dd?.dataSet || dd?.data) throw notEmulated(`${name} other than a PATH or SYSOUT`);
    return dd?.path ? openPath(dd) : dd?.keywords.has('SYSOUT') ? space.output : 'ignore';
  });
  const child = spawn(program, args, { env, stdio });
  for (const file of stdio) if (typeof file === 'number' && file !== space.output) closeSync(file);
  const passOn = (signal: NodeJS.Signals) => child.kill(signal);
  process.on('SIGTERM', passOn);
  // A terminal sends this one to the program too.
  const ignore = () => {};
  process.on('SIGINT', ignore);
  const [code] = await once(child, 'exit').finally(() => process.off('SIGTERM', passOn).off('SIGINT', ignore));
  // The exit status is the high byte, and a step keeps only twelve bits.
  return code === null ? 'SEC6' : (code * 256) % 4096;
}

async function runTso(step: JclStep, space: AddressSpace): Promise<number> {
  const warnings = await applyRacfCommands(readRacfCommands(textOf(step, 'SYSTSIN') ?? '', 'SYSTSIN'));
  for (const warning of warnings) print(space, formatMessage(warning));
  return warnings.length > 0 ? 4 : 0;
}

async function runSort(step: JclStep, space: AddressSpace, allocated: AllocatedDds): Promise<number> {
  const { sortDds } = await import('./sort.js');
  await sortDds(step, allocated, `${textOf(step, 'SYSIN') ?? ''}\n`, (text) => print(space, text));
  return 0;
}

export const PROGRAMS = new Map<string, Program>([
  ['IEFBR14', { run: async () => 0, failure: 16 }],
  ...['BPXBATCH', 'BPXBATSL'].map((name) => [name, { run: runUnixProgram, failure: 4095 }] as const),
  ['IKJEFT01', { run: runTso, failure: 12 }],
  ...['SORT', 'ICEMAN'].map((name) => [name, { run: runSort, failure: 16 }] as const),
]);
