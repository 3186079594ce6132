// The process behind a Link. It runs one Session, and ends when its parent does.
import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { messageOf } from '../../messages/errors.js';
import { loadMqiAddon, type Mqi } from '../../zos/mqi.js';
import { loadIbmmq } from './ibmmq-binding.js';
import type { LinkReply, LinkRequest } from './link.js';
import { MqError } from './mq-error.js';
import { Session } from './session.js';
import { StreamSession } from './stream-session.js';

const SESSIONS = { broker: Session, stream: StreamSession };
let session: Session | StreamSession | undefined;

/** ibmmq throws a plain object when it finds no MQ library. */
const causeOf = (thrown: unknown) => String(Object(thrown).message ?? thrown).split('\n', 1)[0] ?? '';

function load(binding: string): Mqi {
  try {
    return binding === 'addon' ? loadMqiAddon() : loadIbmmq();
  } catch (error) {
    throw new MqError(messagingMessages[binding === 'addon' ? 'missingAddon' : 'missingDriver'](causeOf(error)));
  }
}

function answer({ kind, binding, endpoint, method, args }: LinkRequest): LinkReply {
  try {
    session ??= new SESSIONS[kind](load(binding), endpoint);
    return { result: Reflect.apply(Reflect.get(session, method), session, args) };
  } catch (error) {
    if (error instanceof MqError) return { failure: messageOf(error), reason: error.reason };
    session?.disconnect();
    return { crash: causeOf(error) };
  }
}

process.title = 'zbatch mq';
// A signal to the whole group is for the parent, which may still have messages to send as it stops.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
process.on('message', (request: LinkRequest) => process.send?.(answer(request), () => {}));
process.on('disconnect', () => {
  session?.disconnect();
  process.exit();
});
