import { randomBytes } from 'node:crypto';
import type { Selector } from '../../selector/index.js';
import { MQEI, MQENC, MQGMO, MQPER, MQPMO, MQRC } from '../constants.js';
import { ID_LENGTH, isNoId, UTF8 } from '../limits.js';
import { type Content, fieldsOf, unwrap, wrap } from '../rfh2.js';
import { demand, hasAny, orRefuse } from './refusal.js';
import type { Request } from './wire.js';

const QUEUE_MANAGER_CCSID = 0;
const PRIORITY_AS_DEFINED = -1;

/** As in IBM MQ, properties are kept apart from the body, and a header is made for whoever gets the message. */
export interface StoredMessage {
  readonly folders: readonly string[];
  readonly body: Content;
  readonly priority: number;
  readonly persistent: boolean;
  readonly putAt: number;
  readonly expiresAt: number;
  readonly messageId: Buffer;
  readonly correlationId: Buffer;
}

export function messageFrom({ int, text, bytes }: Request): StoredMessage {
  const [priority, persistence, expiry] = [int('priority'), int('persistence'), int('expiry')];
  demand(priority >= PRIORITY_AS_DEFINED, MQRC.PRIORITY_ERROR);
  demand(persistence >= MQPER.NOT_PERSISTENT && persistence <= MQPER.PERSISTENCE_AS_Q_DEF, MQRC.PERSISTENCE_ERROR);
  demand(expiry > 0 || expiry === MQEI.UNLIMITED, MQRC.EXPIRY_ERROR);
  const ccsid = int('ccsid') === QUEUE_MANAGER_CCSID ? UTF8 : int('ccsid');
  const content = { format: text('format'), encoding: int('encoding'), ccsid, data: bytes('data') };
  const needsId = hasAny(int('options'), MQPMO.NEW_MSG_ID) || isNoId(bytes('messageId'));
  return {
    ...orRefuse(MQRC.RFH_ERROR, () => unwrap(content)),
    priority: Math.min(Math.max(priority, 0), 9),
    persistent: persistence !== MQPER.NOT_PERSISTENT,
    putAt: Date.now(),
    expiresAt: expiry === MQEI.UNLIMITED ? Number.POSITIVE_INFINITY : Date.now() + expiry * 100,
    messageId: needsId ? randomBytes(ID_LENGTH) : bytes('messageId'),
    correlationId: bytes('correlationId'),
  };
}

/** What a selector sees. */
export function selectableOf(message: StoredMessage): Parameters<Selector>[0] {
  const { folders, priority, correlationId } = message;
  const type = fieldsOf(folders, 'mcd').Type;
  const properties = {
    ...fieldsOf(folders, 'usr'),
    ...(type === undefined ? {} : { JMSType: type }),
    JMSMessageID: `ID:${message.messageId.toString('hex')}`,
    JMSTimestamp: message.putAt,
    JMSDeliveryMode: message.persistent ? 'PERSISTENT' : 'NON_PERSISTENT',
  };
  const inDescriptor = isNoId(correlationId) ? undefined : `ID:${correlationId.toString('hex')}`;
  return { properties, priority, correlationId: fieldsOf(folders, 'jms').Cid?.toString() ?? inDescriptor };
}

/** The message as MQGET returns it. No character set is converted: asking for that gives a warning. */
export function presentationOf(message: StoredMessage, { int }: Request) {
  const { folders, body, priority, messageId, correlationId, expiresAt } = message;
  const converts = hasAny(int('options'), MQGMO.CONVERT);
  const isBare = folders.length === 0 || hasAny(int('options'), MQGMO.NO_PROPERTIES);
  const isUnconverted = converts && body.format === 'MQSTR' && body.ccsid !== (int('ccsid') || UTF8);
  return {
    ...(isBare ? body : wrap(folders, body, converts ? int('encoding') : MQENC.NORMAL)),
    priority,
    messageId,
    correlationId,
    persistence: message.persistent ? MQPER.PERSISTENT : MQPER.NOT_PERSISTENT,
    expiry: Number.isFinite(expiresAt) ? Math.max(1, Math.ceil((expiresAt - Date.now()) / 100)) : MQEI.UNLIMITED,
    reason: isUnconverted ? MQRC.SOURCE_CCSID_ERROR : MQRC.NONE,
  };
}
