// What a native program can invoke: two services of the server's own, and those of its applications, in servants.
import { adapterMessages } from '../../messages/catalogue/local-adapter.js';
import { BatchError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { maySubmit } from '../../operator/access.js';
import { JobSecurityException } from '../../operator/errors.js';
import type { ServiceOrder, ServiceResult } from '../../servant/protocol.js';
import { FRAME, OUTCOME } from '../../zos/local-adapter.js';
import type { DeployedApplications } from '../applications/deployed-applications.js';
import type { LocalAdapterSettings } from '../config/local-adapter.js';
import type { ServerConfig } from '../config/server-config.js';
import type { ServantPool } from '../servant-pool.js';
import { Slots } from '../slots.js';
import { type Client, tellable, until } from './client.js';
import { jobService } from './job-service.js';
import { type Answer, CallRefused, ClientGone, type Frame } from './link.js';

export interface ServicesSetup {
  readonly config: Pick<ServerConfig, 'grantFor' | 'systemProperties'>;
  readonly settings: LocalAdapterSettings;
  readonly deployed: Pick<DeployedApplications, 'currentVersions'>;
  newPool(): ServantPool;
}

/** What `GET /api/v1/me` gives. */
const whoAmI = ({ link, caller: { name, groups, roles }, server: { serverId } }: Client) =>
  link.encode(JSON.stringify({ name, groups, roles, serverId }));

const BUILT_IN = new Map<string, (client: Client, request: Buffer) => Buffer | Promise<Buffer>>([
  ['zbatch.me', whoAmI],
  ['zbatch.job', jobService],
]);

export class Services {
  readonly #setup: ServicesSetup;
  readonly #pool: ServantPool;
  readonly #slots: Slots;
  #isClosed = false;

  constructor(setup: ServicesSetup) {
    this.#setup = setup;
    this.#pool = setup.newPool();
    this.#slots = new Slots(setup.settings.maxServices);
  }

  async invoke(client: Client, { name, data }: Frame): Promise<Answer> {
    try {
      return {
        type: FRAME.done,
        data: await (BUILT_IN.get(name)?.(client, data) ?? this.#ofApplication(client, name, data)),
      };
    } catch (cause) {
      const error = tellable(client, name, cause);
      if (!(error instanceof BatchError)) throw error;
      const otherwise = error instanceof JobSecurityException ? OUTCOME.notAuthorized : OUTCOME.serviceFailed;
      return client.link.failure(error instanceof CallRefused ? error.outcome : otherwise, error);
    }
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#pool.close();
  }

  async #ofApplication(client: Client, name: string, request: Buffer): Promise<Buffer> {
    const { caller, link } = client;
    if (!maySubmit(caller)) throw new JobSecurityException(adapterMessages.mayNotInvoke(caller.name));
    // The call of a client that leaves while it waits for a slot is never begun. One that has begun runs to its end.
    const result = await until([link.closed], (gone) =>
      this.#slots.use(gone, () => this.#serve(client, name, request)),
    );
    if (!result) throw new ClientGone();
    if ('response' in result) return Buffer.from(result.response, 'base64');
    if ('hint' in result) throw new CallRefused(OUTCOME.noService, adapterMessages.noService(name, result.hint));
    client.server.log(adapterMessages.serviceFailed(name, result.failure.detail));
    throw new CallRefused(OUTCOME.serviceFailed, adapterMessages.serviceFailed(name, result.failure.message));
  }

  async #serve({ caller, link, server }: Client, name: string, request: Buffer): Promise<ServiceResult> {
    const { config, settings, deployed } = this.#setup;
    if (this.#isClosed || link.closed.aborted) throw new ClientGone();
    const [, application = name, service = ''] = /^([^/]*)\/(.*)$/s.exec(name) ?? [];
    const versions = deployed.currentVersions();
    const version = versions.get(application);
    if (!version) return { hint: didYouMean(application, [...versions.keys(), ...BUILT_IN.keys()]) };

    const order: ServiceOrder = {
      appFolder: version.folder,
      workFolder: config.grantFor(application).workFolder,
      service,
      request: request.toString('base64'),
      context: { caller, codepage: link.codepage, systemProperties: config.systemProperties },
    };
    const servant = this.#pool.take(version.folder);
    const tooSlow = adapterMessages.serviceTooSlow(settings.serviceTimeoutMs / 1000);
    const timer = setTimeout(() => servant.kill(tooSlow), Math.min(settings.serviceTimeoutMs, 2 ** 31 - 1));
    const asked = servant.ask({ type: 'serve', ...order }, (report) => {
      if (report.type === 'log') server.log(adapterMessages.serviceOutput(name, report.record.text));
      return report.type === 'served' ? report.result : undefined;
    });
    version.keepUntil(asked);
    const result = await asked.finally(() => clearTimeout(timer));
    if ('died' in result) return { failure: result.died };
    this.#pool.giveBack(version.folder, servant);
    return result;
  }
}
