import { formatDiagnostic, isError } from '../../job/diagnostic.js';
import { doctorMessages } from '../../messages/catalogue/doctor.js';
import { Link } from '../../messaging/mq/link.js';
import { describeEndpoint, endpointOf, type MqSettings } from '../../messaging/mq/settings.js';
import { repositoryUrl } from '../../repository/repository-url.js';
import type { ConfigReading } from '../../server/config/read-config.js';
import type { MessagingSettings } from '../../server/config/server-config.js';
import type { Check } from './check.js';
import { dataSourceChecks, repositoryCheck } from './database-checks.js';
import { folderCheck } from './machine-checks.js';
import { workloadChecks } from './workload-checks.js';

const configurationCheck = (file: string, { config, diagnostics }: ConfigReading): Check => ({
  id: 'configuration',
  fix: doctorMessages.configuration(file),
  run() {
    const faults = config ? config.unsupported : diagnostics.filter(isError);
    if (faults.length > 0) throw new Error(faults.map(formatDiagnostic).join('\n'));
    const warnings = diagnostics.filter(({ message }) => message.id.endsWith('W'));
    if (warnings.length === 0) return `${file} is valid`;
    return { detail: warnings.map(formatDiagnostic).join('\n'), fix: doctorMessages.configurationWarnings() };
  },
});

/** One for each way of connecting, with the queues that are used that way. */
function queueManagerChecks({ dispatcher, executors, events, activations }: MessagingSettings): Check[] {
  const ways = new Map<string, { settings: MqSettings; queues: Set<string> }>();
  for (const user of [dispatcher, ...executors, events, ...activations]) {
    if (!user || user.broker === 'database') continue;
    const key = JSON.stringify(user.broker);
    const way = ways.get(key) ?? { settings: user.broker, queues: new Set() };
    if ('queue' in user) way.queues.add(user.queue);
    ways.set(key, way);
  }
  return Array.from(ways.values(), ({ settings, queues }, index) => ({
    id: `queue-manager:${index + 1}`,
    fix: doctorMessages.queueManager(),
    async run() {
      const link = new Link(settings);
      await link.call('reach', [...queues]).finally(() => link.close());
      return `${describeEndpoint(endpointOf(settings))} answers${queues.size > 0 ? `, and has ${[...queues].join(', ')}` : ''}`;
    },
  }));
}

export function serverChecks(file: string, reading: ConfigReading): Check[] {
  const { config } = reading;
  if (!config) return [configurationCheck(file, reading)];
  return [
    configurationCheck(file, reading),
    folderCheck('server-folder', config.folders.output),
    repositoryCheck(repositoryUrl(config.repository.url, config.repository)),
    // An application with no grant of its own has them all.
    ...dataSourceChecks(config.grantFor('').dataSources),
    ...queueManagerChecks(config.messaging),
    ...workloadChecks(config),
  ];
}
