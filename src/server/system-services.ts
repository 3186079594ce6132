import { systemMessages } from '../messages/catalogue/zos.js';
import type { Message } from '../messages/message.js';
import { whyConsoleIsAbsent } from '../zos/console.js';
import { localAdapterBuild } from '../zos/local-adapter.js';
import { isEmulated } from '../zos/system.js';
import { whySafRefuses } from './security/saf-registry.js';

/** A line for each of z/OS's services, in place of Liberty's lines about its angel's. */
export async function systemServices(): Promise<Message[]> {
  const adapter = localAdapterBuild();
  const line = (service: string, whyNot: Message | undefined, isStandIn = isEmulated) =>
    whyNot ? systemMessages.unavailable(service, whyNot.text) : systemMessages.available(service, isStandIn);
  return [
    line('SAF', await whySafRefuses()),
    line('CONSOLE', whyConsoleIsAbsent()),
    line('JES', whyConsoleIsAbsent()),
    line('LOCALCOM', adapter.isBuilt ? undefined : adapter.remedy, false),
  ];
}
