import { systemMessages } from '../messages/catalogue/zos.js';
import type { Message } from '../messages/message.js';
import { whyConsoleIsAbsent } from '../zos/console.js';
import { localAdapterBuild } from '../zos/local-adapter.js';
import { isEmulated } from '../zos/system.js';
import type { ServerConfig } from './config/server-config.js';
import { whySafRefuses } from './security/saf-registry.js';

/** A line for each of z/OS's services, in place of Liberty's lines about its angel's. */
export async function systemServices({ authentication }: ServerConfig): Promise<Message[]> {
  const adapter = localAdapterBuild();
  const line = (service: string, whyNot: Message | undefined, isStandIn = isEmulated) =>
    whyNot ? systemMessages.unavailable(service, whyNot.text) : systemMessages.available(service, isStandIn);
  const whyNoSaf = await whySafRefuses();
  // The remedy would have a site give BPX.SERVER to a server that is safer without it.
  const isUnwanted = whyNoSaf && !authentication.registry?.saf?.roleProfiles;
  return [
    isUnwanted
      ? systemMessages.unavailable('SAF', 'This server has no <safAuthorization>, which needs it.')
      : line('SAF', whyNoSaf),
    line('CONSOLE', whyConsoleIsAbsent()),
    line('JES', whyConsoleIsAbsent()),
    line('LOCALCOM', adapter.isBuilt ? undefined : adapter.remedy, false),
  ];
}
