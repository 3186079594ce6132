import { createRequire } from 'node:module';
import type * as Ibmmq from 'ibmmq';
import type { Endpoint, Mqi, Outcome } from '../../zos/mqi.js';
import { MQCC, MQOT, MQRC } from './constants.js';

type Driver = typeof Ibmmq;
type Failure = Ibmmq.MQError | null;

/** Runs a verb whose callback is called before it returns, and gives its outcome and results. */
function run<Results extends unknown[] = []>(
  verb: (done: (failure: Failure, ...results: Results) => void) => void,
): [Outcome, ...Results] {
  let answer: [Outcome, ...Results] | undefined;
  verb((failure, ...results) => {
    answer = [{ completion: failure?.mqcc ?? MQCC.OK, reason: failure?.mqrc ?? MQRC.NONE }, ...results];
  });
  if (!answer) throw new Error('ibmmq returned from a synchronous verb without its result');
  return answer;
}

/** ibmmq's structures are sealed, and mark an unset text with null. */
function filled<Structure extends object>(structure: Structure, fields: Partial<Record<keyof Structure, unknown>>) {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined && value !== '');
  return Object.assign(structure, Object.fromEntries(given)) as Structure;
}

function connectOptions(mq: Driver, endpoint: Endpoint): Ibmmq.MQCNO {
  const { connectionName, user, password, cipherSpec } = endpoint;
  const channel = {
    ConnectionName: connectionName,
    ChannelName: endpoint.channel,
    MaxMsgLength: endpoint.maxLength,
    SSLCipherSpec: cipherSpec,
    SSLPeerName: endpoint.peerName,
  };
  return filled(new mq.MQCNO(), {
    Options: connectionName ? mq.MQC.MQCNO_CLIENT_BINDING : mq.MQC.MQCNO_LOCAL_BINDING,
    ApplName: 'zbatch',
    ClientConn: connectionName && filled(new mq.MQCD(), channel),
    SSLConfig: cipherSpec && filled(new mq.MQSCO(), { KeyRepository: endpoint.keyRepository }),
    SecurityParms: user && filled(new mq.MQCSP(), { UserId: user, Password: password }),
  });
}

/** The ibmmq package, in the shape of our own addon. */
export function loadIbmmq(): Mqi<Ibmmq.MQQueueManager, Ibmmq.MQObject> {
  const mq: Driver = createRequire(import.meta.url)('ibmmq');
  return {
    connect(endpoint) {
      const options = connectOptions(mq, endpoint);
      const [outcome, connection] = run<[Ibmmq.MQQueueManager]>((done) =>
        mq.ConnxSync(endpoint.queueManager, options, done),
      );
      return { ...outcome, connection };
    },
    disconnect: ({ connection }) => run((done) => mq.DiscSync(connection, done))[0],
    open({ connection, queue, selector, options }) {
      const target = filled(new mq.MQOD(), { ObjectName: queue, SelectionString: selector });
      const [outcome, handle] = run<[Ibmmq.MQObject]>((done) => mq.OpenSync(connection, target, options, done));
      return { ...outcome, handle };
    },
    subscribe({ connection, topic, selector, name, options }) {
      const wanted = filled(new mq.MQSD(), {
        ObjectString: topic,
        SelectionString: selector,
        SubName: name,
        Options: options,
      });
      const [outcome, handle, subscription] = run<[Ibmmq.MQObject, Ibmmq.MQObject]>((done) =>
        mq.SubSync(connection, null, wanted, done),
      );
      return { ...outcome, handle, subscription };
    },
    close: ({ handle, options }) => run((done) => mq.CloseSync(handle, options, done))[0],
    put({ connection, queue, topic, options, data, ...message }) {
      const target = filled(new mq.MQOD(), {
        ObjectType: topic ? MQOT.TOPIC : MQOT.Q,
        ObjectName: queue,
        ObjectString: topic,
      });
      const descriptor = filled(new mq.MQMD(), {
        Format: message.format.padEnd(8),
        Encoding: message.encoding,
        CodedCharSetId: message.ccsid,
        Priority: message.priority,
        Persistence: message.persistence,
        Expiry: message.expiry,
        MsgId: message.messageId,
        CorrelId: message.correlationId,
      });
      const how = filled(new mq.MQPMO(), { Options: options });
      return run((done) => mq.Put1Sync(connection, target, descriptor, how, data, done))[0];
    },
    get({ handle, options, waitMs, messageId, encoding, ccsid, buffer }) {
      // A copy, since the id of the message that is got may be written over it.
      const descriptor = filled(new mq.MQMD(), {
        Encoding: encoding,
        CodedCharSetId: ccsid,
        MsgId: Buffer.from(messageId),
      });
      const how = filled(new mq.MQGMO(), {
        Options: options,
        WaitInterval: waitMs,
        MatchOptions: mq.MQC.MQMO_MATCH_MSG_ID,
      });
      const [outcome, length = 0] = run<[number?]>((done) => mq.GetSync(handle, descriptor, how, buffer, done));
      return {
        ...outcome,
        length,
        format: String(descriptor.Format).trim(),
        encoding: descriptor.Encoding,
        ccsid: descriptor.CodedCharSetId,
        priority: descriptor.Priority,
        persistence: descriptor.Persistence,
        expiry: descriptor.Expiry,
        backoutCount: descriptor.BackoutCount,
        messageId: descriptor.MsgId,
        correlationId: descriptor.CorrelId,
      };
    },
    inquireBackout({ handle }) {
      const threshold = new mq.MQAttr(mq.MQC.MQIA_BACKOUT_THRESHOLD);
      const queue = new mq.MQAttr(mq.MQC.MQCA_BACKOUT_REQ_Q_NAME);
      const [outcome] = run((done) => mq.Inq(handle, [threshold, queue], done));
      return { ...outcome, threshold: Number(threshold.value), queue: String(queue.value).trim() };
    },
    commit: ({ connection }) => run((done) => mq.Cmit(connection, done))[0],
    backOut: ({ connection }) => run((done) => mq.Back(connection, done))[0],
  };
}
