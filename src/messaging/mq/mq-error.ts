import { messagingMessages } from '../../messages/catalogue/messaging.js';
import { BatchError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { MQRC } from './constants.js';
import { mqAdvice } from './reasons.js';

export class MqError extends BatchError {
  /** The MQI reason code, if the queue manager or its library gave one. */
  readonly reason?: number;

  constructor(message: Message | string, reason?: number) {
    super(message);
    this.reason = reason;
  }
}

export function verbFailed(verb: string, object: string, queueManager: string, reason: number): MqError {
  const name = Object.entries(MQRC).find(([, code]) => code === reason)?.[0];
  const described = name ? `${reason} (MQRC_${name})` : String(reason);
  const advice = mqAdvice[reason] ?? `The command "mqrc ${reason}" explains it.`;
  return new MqError(messagingMessages.mqFailed(verb, object, queueManager, described, advice), reason);
}
