import { errorMessage } from '../../engine/failure.js';
import { adapterMessages } from '../../messages/catalogue/local-adapter.js';
import type { ServerConfig } from '../config/server-config.js';
import { localAccess } from './cbind.js';
import type { LocalServer } from './client.js';
import type { HostedServices } from './hosted-services.js';
import type { LocalAdapter } from './local-adapter.js';
import type { ServicesSetup } from './services.js';

interface Parts extends Pick<ServicesSetup, 'deployed' | 'newPool'> {
  readonly hosted: HostedServices;
}

/** Undefined if server.xml has none, or it cannot start: the server's other work does not depend on it. */
export async function startLocalAdapter(
  config: ServerConfig,
  front: Omit<LocalServer, 'mqTopicRoot'>,
  { hosted, deployed, newPool }: Parts,
): Promise<LocalAdapter | undefined> {
  const { localAdapter: settings, authentication, messaging } = config;
  if (!settings) return undefined;
  const [{ LocalAdapter }, { Services }] = await Promise.all([import('./local-adapter.js'), import('./services.js')]);
  try {
    return await LocalAdapter.open({
      name: settings.name,
      server: {
        ...front,
        mqTopicRoot: messaging.events?.broker === 'database' ? undefined : messaging.events?.topicRoot,
      },
      access: localAccess(settings, authentication),
      services: new Services({ config, settings, deployed, newPool }),
      hosted,
    });
  } catch (error) {
    front.log(adapterMessages.notStarted(settings.name, errorMessage(error)));
    return undefined;
  }
}
