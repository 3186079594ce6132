import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import type { Endpoint } from '../../zos/mqi.js';
import { isQueueName, MAX_MESSAGE_LENGTH } from './limits.js';
import { mqRules } from './reasons.js';

export interface MqSettings {
  readonly queueManager?: string;
  /** CLIENT, the default, BINDINGS or BINDINGS_THEN_CLIENT. */
  readonly transportType?: string;
  readonly host?: string;
  readonly port?: number;
  /** `HOST(PORT),HOST(PORT)`, tried in turn, in place of `host` and `port`. */
  readonly connectionNameList?: string;
  readonly channel?: string;
  readonly user?: string;
  readonly password?: string;
  /** MQ's name for the cipher, or Java's. It turns TLS on. */
  readonly sslCipherSuite?: string;
  readonly keyRepository?: string;
  readonly sslPeerName?: string;
  /** In place of a queue's BOQNAME and BOTHRESH. */
  readonly backoutQueue?: string;
  readonly backoutThreshold?: number;
  /** The default is `$ZBATCH_MQ_BINDING`, or else `addon` on z/OS and `ibmmq` elsewhere. */
  readonly binding?: string;
  /** How long a call may go unanswered before its connection is dropped. */
  readonly timeoutMs?: number;
  /** Added to the environment in which the MQ library runs. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
  /** Told of interruptions and poison messages. */
  readonly report?: (message: Message) => void;
}

const BINDINGS = ['ibmmq', 'addon'];
export const TRANSPORTS = ['CLIENT', 'BINDINGS', 'BINDINGS_THEN_CLIENT'];
const MAX_BYTES = {
  queueManager: 48,
  host: 256,
  connectionNameList: 264,
  channel: 20,
  user: 1024,
  password: 256,
  keyRepository: 256,
  sslPeerName: 1024,
} as const;

export class MqSettingError extends InvalidInputError {
  readonly setting: string;
  readonly rule: string;

  constructor(setting: string, rule: string) {
    super(messagingMessages.badMqSetting(setting, rule));
    this.setting = setting;
    this.rule = rule;
  }
}

function check(holds: boolean, name: string, rule: string): void {
  if (!holds) throw new MqSettingError(name, rule);
}

export const isBetween = (value: number, low: number, high: number) =>
  Number.isInteger(value) && value >= low && value <= high;

export function bindingOf({ binding, environment }: MqSettings): string {
  const chosen = binding ?? ({ ...process.env, ...environment }.ZBATCH_MQ_BINDING || (isZos() ? 'addon' : 'ibmmq'));
  check(BINDINGS.includes(chosen), 'binding', mqRules.oneOf(BINDINGS));
  return chosen;
}

const isZos = () => String(process.platform) === 'os390';

/** server.xml names a cipher as Java does, and the MQI wants the channel's name for it. */
function cipherSpecOf(suite: string): string {
  return suite
    .replace(/^\*(TLS1\d)(ORHIGHER)?$/, (_, version, orHigher) => `ANY_${version}${orHigher ? '_OR_HIGHER' : ''}`)
    .replace(/^\*ANY$/, 'ANY')
    .replace(/^(?:SSL|TLS)_(ECDHE_\w+)_WITH_/, '$1_')
    .replace(/^SSL_RSA_WITH_AES/, 'TLS_RSA_WITH_AES');
}

/** Checks the settings, and gives what MQCONNX needs. */
export function endpointOf(settings: MqSettings): Endpoint {
  const { queueManager = '', user, password, backoutQueue, backoutThreshold = 1 } = settings;
  const transport = settings.transportType?.toUpperCase() ?? 'CLIENT';
  check(TRANSPORTS.includes(transport), 'transportType', mqRules.oneOf(TRANSPORTS));
  check(transport !== 'CLIENT' || !isZos(), 'transportType', mqRules.noClient());
  for (const name of Object.keys(MAX_BYTES) as (keyof typeof MAX_BYTES)[]) {
    check(Buffer.byteLength(settings[name] ?? '') <= MAX_BYTES[name], name, mqRules.atMost(MAX_BYTES[name]));
  }
  check(!password || Boolean(user), 'password', mqRules.needs('user'));
  check(backoutQueue === undefined || isQueueName(backoutQueue), 'backoutQueue', `is wrong: ${mqRules.queueName()}`);
  check(isBetween(backoutThreshold, 1, 255), 'backoutThreshold', mqRules.between(1, 255));
  const local = { queueManager, user, password, maxLength: MAX_MESSAGE_LENGTH };
  if (transport === 'BINDINGS' || isZos()) return local;
  return { ...local, ...channelOf(settings), ...(transport === 'BINDINGS_THEN_CLIENT' && { preferred: local }) };
}

function channelOf(settings: MqSettings): Partial<Endpoint> {
  const { host, port = 1414, keyRepository, sslPeerName } = settings;
  const cipherSpec = cipherSpecOf(settings.sslCipherSuite ?? '');
  check(isBetween(port, 1, 65_535), 'port', mqRules.between(1, 65_535));
  check(cipherSpec.length <= 32, 'sslCipherSuite', mqRules.atMost(32));
  // Without a cipher MQ would ignore these, and send in the clear.
  check(!sslPeerName || cipherSpec !== '', 'sslPeerName', mqRules.needs('sslCipherSuite'));
  check(!keyRepository || cipherSpec !== '', 'keyRepository', mqRules.needs('sslCipherSuite'));
  return {
    connectionName: settings.connectionNameList || `${host || 'localhost'}(${port})`,
    channel: settings.channel || 'SYSTEM.DEF.SVRCONN',
    cipherSpec,
    keyRepository: keyRepository?.replace(/\.kdb$/, ''),
    peerName: sslPeerName,
  };
}

export function describeEndpoint({ queueManager, connectionName }: Endpoint): string {
  const name = queueManager ? `queue manager ${queueManager}` : 'the default queue manager';
  return connectionName ? `${name} at ${connectionName}` : name;
}
