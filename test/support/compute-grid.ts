import { EventEmitter, once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { lrcmd } from '../../src/cli/lrcmd/lrcmd.js';
import { wsgrid } from '../../src/cli/wsgrid/wsgrid.js';
import { tempFolder, writeFiles } from './folders.js';
import { job, step } from './rest.js';
import { CHECKPOINTED, defaults, every, jobStep, props, results, SUMMED, v } from './xjcl.js';

const VALUES = { say: 'hello', times: 1, rc: 0, needs: '.', until: '.' };

/** It logs `say`, fails if there is no file at `needs`, goes on until there is one at `until`, and ends with `rc`. */
export const NIGHTLY = `<job name="Nightly" default-application-name="payroll">
  ${defaults(VALUES)}${every(1)}${results()}
  ${jobStep('work', 'com.bank.Work', props(Object.fromEntries(Object.keys(VALUES).map((name) => [name, v(name)]))), CHECKPOINTED, SUMMED)}
</job>
`;

export const GRID_APPLICATION = {
  'package.json': '{ "type": "module" }',
  'index.ts': `
    import { existsSync } from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { BatchConstants, job, step } from 'zbatch';
    export default {
      artifacts: {
        'com.bank.Work': ({ properties: { say, times = 1, rc, needs = '.', until = '.' }, log }) => ({
          createJobStep() {
            for (let line = 0; line < times; line++) log.info('said ' + say + (times > 1 ? ' #' + line : ''));
          },
          async processJobStep() {
            if (!existsSync(needs)) throw new Error('The input has not come.');
            if (existsSync(until)) return BatchConstants.STEP_COMPLETE;
            await sleep(20);
            return BatchConstants.STEP_CONTINUE;
          },
          destroyJobStep: () => Number(rc ?? 0),
        }),
        'com.bank.Broken': () => ({ createJobStep() { throw new Error('Cannot begin.'); }, processJobStep() {} }),
        'com.bank.Crunch': ({ properties, log }) => ({ run: () => log.info('crunched ' + JSON.stringify(properties)) }),
        say: ({ job, log }) => ({ process() { log.info('said ' + job.properties.say); job.exitStatus = job.properties.exit; } }),
      },
      jobs: [job('inCode').steps(step('only').batchlet(({ log }) => ({ process: () => log.info('said in code') })))],
    };`,
  'jobs/hello.xml': job('hello', step('say')),
};

/** A command run in this process. */
function capture(run: (output) => Promise<number>) {
  const [text, events] = [{ stdout: '', stderr: '' }, new EventEmitter()];
  const add = (name: 'stdout' | 'stderr', more: string) => {
    text[name] += more;
    events.emit('output');
  };
  const output = { print: async (more) => add('stdout', more), note: (line) => add('stderr', `${line}\n`) };
  const ended = run(output).then((code) => ({ code, ...text }));

  async function printed(pattern: RegExp) {
    for (let isOver = false; ; ) {
      const match = pattern.exec(text.stdout + text.stderr);
      if (match) return match;
      if (isOver) throw new Error(`The command ended without printing ${pattern}:\n${text.stdout}${text.stderr}`);
      isOver = await Promise.race([once(events, 'output').then(() => false), ended.then(() => true)]);
    }
  }
  return { ended, printed };
}

export const runLrcmd = (...args: string[]) => capture((output) => lrcmd(args, output)).ended;

export function startWsgrid(...args: string[]) {
  const [cancel, abandon] = [new AbortController(), new AbortController()];
  const running = capture((output) => wsgrid(args, output, { cancel: cancel.signal, abandon: abandon.signal }));
  const insist = () => {
    cancel.abort('SIGTERM');
    abandon.abort();
  };
  onTestFinished(insist);
  return { ...running, cancel: () => cancel.abort('SIGTERM'), insist };
}

export const runWsgrid = (...args: string[]) => startWsgrid(...args).ended;

export const propertiesText = (values: Record<string, unknown>) =>
  Object.entries(values)
    .map(([name, value]) => `${name}=${value}\n`)
    .join('');

/** A scheduler's folder, with the job in nightly.xml. */
export function desk(control: Record<string, unknown>) {
  const folder = tempFolder({ 'nightly.xml': NIGHTLY, 'control.props': propertiesText(control) });
  const path = (name: string) => join(folder, name);
  return {
    path,
    control: path('control.props'),
    nightly: path('nightly.xml'),
    read: (name: string) => (existsSync(path(name)) ? readFileSync(path(name), 'utf8') : undefined),
    write(name: string, content: string | Uint8Array | Record<string, unknown> = '') {
      const isWhole = typeof content === 'string' || content instanceof Uint8Array;
      writeFiles(folder, { [name]: isWhole ? content : propertiesText(content) });
      return path(name);
    },
  };
}

/** Sends the commands of this test to a server of `restSite`. */
export function aimAt({ url }: { url: string }) {
  vi.stubEnv('ZBATCH_SERVER', url);
  onTestFinished(() => void vi.unstubAllEnvs());
}
