import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const root = join(import.meta.dirname, '..');

/** Runs a command, by default at the project's root, and ends this process if it fails. Its output goes to `output`. */
export function run(command, args, { cwd = root, env = {}, output = process.stderr } = {}) {
  const { status, error } = spawnSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', output, 'inherit'],
  });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** An npm too old to know `allowScripts` runs ibmmq's install script, which would download IBM's client. */
export const withoutMqClient = { MQIJS_NOREDIST: '1' };

/** Points node-gyp at the headers beside the running Node, so that it downloads none. */
export function nodeHeaders() {
  const prefix = dirname(dirname(process.execPath));
  return existsSync(join(prefix, 'include/node/node.h')) ? { npm_config_nodedir: prefix } : {};
}
