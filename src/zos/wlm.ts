import { getPriority } from 'node:os';
import { stckOf } from './clock.js';
import { errorOf, type Qualifiers, systemAddon } from './system.js';

/** WebSphere's, so that a site's classification rules for it carry over. */
const SUBSYSTEM_TYPE = 'CB';

const ADVICE = {
  EPERM: "Give the server's user READ access to BPX.WLMSERVER in the class FACILITY.",
  EACCES: 'Linux gives a priority above that of the server only with CAP_SYS_NICE, or LimitNICE in its systemd unit.',
};

let isConnected = false;

const plain = (text: string, width: number) => text.replace(/[^ -~]/gu, '?').slice(0, width);
const name = (text: string) => plain(text, 8).toUpperCase().padEnd(8);

/** What the emulation takes for its policy. */
export function policyEnvironment(classes: ReadonlyMap<string, { readonly nice?: number }>): Record<string, string> {
  const entries = [...classes].flatMap(([member, { nice }]) => (nice === undefined ? [] : `${member}=${nice}`));
  return entries.length === 0 ? {} : { ZBATCH_WLM_POLICY: entries.join(' ') };
}

/** Once in a process, and on its main thread: a connection ends with the thread that made it. */
export function connectToWlm(collectionName: string): void {
  const failure = !isConnected && systemAddon().connectWorkManager(SUBSYSTEM_TYPE, name(collectionName).trimEnd());
  if (failure) throw errorOf(failure, ADVICE);
  isConnected = true;
}

/** Puts this thread in a new work unit. The function that it gives ends that, and says whether the process is as before. */
export function joinWorkUnit(given: Qualifiers): () => boolean {
  connectToWlm(given.collectionName);
  const [addon, priority] = [systemAddon(), getPriority()];
  const qualifiers = {
    transactionClass: name(given.transactionClass),
    transactionName: name(given.transactionName),
    user: name(given.user),
    collectionName: plain(given.collectionName, 18),
    accounting: plain(given.accounting, 143),
  };
  const failure = addon.beginWorkUnit(qualifiers, stckOf(Date.now()));
  if (failure) throw errorOf(failure, ADVICE);
  return () => {
    const failure = addon.endWorkUnit();
    if (failure) throw errorOf(failure, ADVICE);
    return getPriority() === priority;
  };
}
