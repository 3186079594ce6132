// This is loaded before all else, and so imports nothing of ours.
import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';

/** By way of the package's root, so that it is also right for this file's source. */
const SERVANT_MAIN = new URL('../../dist/servant/main.js', import.meta.url);

let spare: ChildProcess | undefined;

function start(nodeOptions: readonly string[], env?: NodeJS.ProcessEnv): ChildProcess {
  // In a process group of its own, so that Ctrl-C reaches only the controller and a kill reaches its commands.
  return fork(SERVANT_MAIN, {
    execArgv: [...nodeOptions],
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe', 'ipc', 'pipe'],
  });
}

/** Whether the servant keeps this process from ending. */
export function keepProgramAlive(child: ChildProcess, keep: boolean): void {
  const pipes = (child.stdio ?? []) as readonly unknown[] as readonly (Socket | null)[];
  for (const handle of [child, child.channel, ...pipes]) handle?.[keep ? 'ref' : 'unref']();
}

/** Starts a servant for the next `forkServant`. If that never comes, it ends with this process. */
export function forkSpareServant(): void {
  const forget = () => {
    spare = undefined;
  };
  spare = start([]).on('error', forget).on('exit', forget);
  keepProgramAlive(spare, false);
}

export function forkServant(nodeOptions: readonly string[], env?: NodeJS.ProcessEnv): ChildProcess {
  const child = spare;
  if (!child || nodeOptions.length > 0 || env) return start(nodeOptions, env);
  spare = undefined;
  keepProgramAlive(child, true);
  return child;
}
