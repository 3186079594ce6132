import { join } from 'node:path';
import { WEBSPHERE_TYPE } from '../../zos/smf/record.js';
import type { ConfigElement } from './config-element.js';
import type { ServerFolders } from './server-folders.js';
import { hasFeature } from './workload.js';

export interface SmfSettings {
  readonly type: number;
  /** Stands for SMF on Linux. */
  readonly file: string;
}

export function readSmf(server: ConfigElement, { output }: ServerFolders): SmfSettings | undefined {
  const own = server.child('zbatch');
  const element = own.child('smf');
  const type = element.parsed('type', '120, or a user type from 128 to 255', (text) => {
    const number = /^\d{3}$/.test(text) ? Number(text) : 0;
    return number === WEBSPHERE_TYPE || (number >= 128 && number <= 255) ? number : undefined;
  });
  const isOn = element.boolean('enabled') ?? (own.children('smf').length > 0 || hasFeature(server, 'batchSMFLogging'));
  const file = element.path('file', output) ?? join(output, 'smf', 'batch.smf');
  return isOn ? { type: type ?? WEBSPHERE_TYPE, file } : undefined;
}
