import { MQRC } from '../constants.js';
import type { Definitions } from './queue-manager.js';
import { demand } from './refusal.js';
import type { Request } from './wire.js';

/** MQCONNX's checks. TLS settings are compared with the channel's, but nothing is encrypted. */
export function admit(
  { name, channel, cipher = '', peerName, user, password = '' }: Definitions,
  { text }: Request,
): void {
  const wanted = text('queueManager');
  const isClient = text('channel') !== '';
  if (isClient) {
    demand(channel === undefined || channel === text('channel'), MQRC.UNKNOWN_CHANNEL_NAME);
    demand(text('cipher') === '' || text('keyRepository') !== '', MQRC.KEY_REPOSITORY_ERROR);
    demand(text('cipher') === cipher, MQRC.SSL_INITIALIZATION_ERROR);
    demand(!peerName || text('peerName') === '' || text('peerName') === peerName, MQRC.SSL_PEER_NAME_MISMATCH);
  }
  demand(wanted === name || (isClient && (wanted === '' || wanted.startsWith('*'))), MQRC.Q_MGR_NAME_ERROR);
  demand(user === undefined || (text('user') === user && text('password') === password), MQRC.NOT_AUTHORIZED);
}
