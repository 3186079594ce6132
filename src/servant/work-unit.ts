import { errorMessage } from '../engine/failure.js';
import { workloadMessages } from '../messages/catalogue/workload.js';
import { formatMessage, type Message } from '../messages/message.js';
import type { Qualifiers } from '../zos/system.js';
import { joinWorkUnit } from '../zos/wlm.js';
import { report } from './controller-link.js';

const warn = (message: Message) => report({ type: 'log', record: { level: 'warn', text: formatMessage(message) } });

/**
 * Gives a function that leaves the work unit, and says whether this process is fit for other work. A job runs even
 * if WLM refuses it: late payments would be worse than a wrong priority.
 */
export function enterWorkUnit(qualifiers: Qualifiers): () => boolean {
  try {
    const leave = joinWorkUnit(qualifiers);
    return () => {
      try {
        return leave();
      } catch (error) {
        warn(workloadMessages.notLeft(errorMessage(error)));
        return false;
      }
    };
  } catch (error) {
    warn(workloadMessages.noWorkUnit(errorMessage(error)));
    return () => true;
  }
}
