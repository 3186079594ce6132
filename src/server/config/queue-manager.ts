// How to reach IBM MQ, from the <properties.wmqJms> of a connection factory or an activation specification.
import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { endpointOf, MqSettingError, type MqSettings, TRANSPORTS } from '../../messaging/mq/settings.js';
import type { ConfigElement } from './config-element.js';

const ATTRIBUTE_OF: Readonly<Record<string, string>> = { host: 'hostName', user: 'userName' };

/** Ignoring one of these would reach another queue manager, or pass by a check that the site relies on. */
const UNSUPPORTED: Readonly<Record<string, string>> = {
  ccdtURL: 'Give connectionNameList and channel in its place.',
  securityExit: 'Use TLS and a password in its place.',
  sendExit: 'Use TLS in its place.',
  receiveExit: 'Use TLS in its place.',
};

function channelOf(mq: ConfigElement): MqSettings {
  return {
    host: mq.text('hostName') ?? 'localhost',
    port: mq.integer('port', 1) ?? 1414,
    connectionNameList: mq.text('connectionNameList'),
    channel: mq.text('channel') ?? 'SYSTEM.DEF.SVRCONN',
    sslCipherSuite: mq.text('sslCipherSuite'),
    sslPeerName: mq.text('sslPeerName'),
    keyRepository: mq.path('keyRepository', mq.variable('server.config.dir') ?? ''),
  };
}

/** Defaults are filled in, so that equal settings are equal however they are spelled. */
export function readQueueManager(resource: ConfigElement): MqSettings {
  const mq = resource.child('properties.wmqJms');
  const login = resource.follow('containerAuthData', ['authData']) ?? resource.follow('authData', ['authData']);
  const transportType = mq.choice('transportType', TRANSPORTS) ?? 'CLIENT';
  const settings = {
    queueManager: mq.text('queueManager') ?? '',
    transportType,
    ...(transportType !== 'BINDINGS' && channelOf(mq)),
    user: login ? login.text('user') : mq.text('userName'),
    password: (login ?? mq).password('password'),
    backoutQueue: mq.text('backoutQueue'),
    backoutThreshold: mq.integer('backoutThreshold', 1),
  };
  for (const [name, remedy] of Object.entries(UNSUPPORTED)) {
    if (mq.has(name) && mq.text(name)) mq.refuseStart(`IBM MQ's ${name}`, remedy, name);
  }
  try {
    endpointOf(settings);
  } catch (error) {
    if (!(error instanceof MqSettingError)) throw error;
    const attribute = ATTRIBUTE_OF[error.setting] ?? error.setting;
    mq.report(messagingMessages.badMqSetting(attribute, error.rule), attribute);
  }
  return settings;
}
