import { errorMessage } from '../../engine/failure.js';
import { zosMessages } from '../../messages/catalogue/workload.js';
import type { Message } from '../../messages/message.js';
import { connectToWlm } from '../../zos/wlm.js';

/** Servants have the server's user, so its own connection shows whether they will get theirs. */
export function announceWlm(collectionName: string, log: (message: Message) => void): void {
  try {
    connectToWlm(collectionName);
    log(zosMessages.available('WLM', `jobs join work units of the collection ${collectionName}`));
  } catch (error) {
    log(zosMessages.unavailable('WLM', errorMessage(error)));
  }
}
