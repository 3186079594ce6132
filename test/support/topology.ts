import { eventually } from './eventually.js';
import { tempFolder } from './folders.js';
import { runServer, serverFolder } from './server.js';

export { jobWithId as jobXml } from './job-tag.js';

export const DISPATCHER = '<batchJmsDispatcher/>';

export const executor = (selector = '', slots = 4) => `<batchJmsExecutor activationSpecRef="spec"/>
  <jmsActivationSpec id="spec" maxEndpoints="${slots}" messageSelector="${selector}"/>`;

/** Real servers that share a repository, and a work folder for the application `app`. */
export function topology(repositoryUrl: string, application: Record<string, string>, settings = '', env = {}) {
  const workFolder = tempFolder();
  const shared = `<batchPersistence jobStoreRef="store"/><databaseStore id="store" dataSourceRef="db"/>
    <dataSource id="db" url="${repositoryUrl}"/>
    <zbatch ${settings}><grant application="app" workFolder="${workFolder}"/></zbatch>`;

  async function start(name: string, xml: string) {
    const applications = xml.includes('batchJmsExecutor') ? { app: application } : {};
    const server = await runServer(
      serverFolder({ name, xml: shared + xml, applications, env: { ...env, SERVER: name } }),
    );
    const call = async (path: string, json?: unknown) => (await server.fetch(`/api/v1${path}`, { json })).json();
    const job = (instanceId: number) => call(`/jobs/${instanceId}`);
    return {
      ...server,
      call,
      job,
      async submit(name: string, parameters = {}) {
        const { instanceId, error } = await call('/jobs', { application: 'app', job: name, parameters });
        if (error) throw new Error(error.message);
        return instanceId;
      },
      until: (instanceId: number, holds: (report) => unknown) => eventually(() => job(instanceId), holds),
      endOf: (instanceId: number) =>
        eventually(
          () => job(instanceId),
          ({ returnCode }) => returnCode !== null,
        ),
    };
  }
  return { workFolder, start };
}
