// The console of a home: a local controller, with the API and the pages on loopback.
import { formatMessage } from '../../messages/message.js';
import { SiteActivity } from '../activity/site-activity.js';
import { makeHome } from '../home.js';
import { type LocalOptions, openLocalRuntime } from '../local-runtime.js';
import { createRestApp } from '../rest/app.js';
import { applicationFolders, folderApplications } from './folder-applications.js';
import { listenOnLoopback } from './loopback-listener.js';
import { OneTimeLinks } from './one-time-links.js';
import { consolePages } from './pages.js';

export interface LocalConsoleSetup extends Pick<LocalOptions, 'home' | 'repository'> {
  readonly applications: readonly string[];
  /** 0 for any that is free. */
  readonly port: number;
  /** A link has been used, and this is the next. */
  onLink(link: string): void;
}

export interface LocalConsole {
  readonly link: string;
  /** Of the jobs that were started from it, and still run. */
  executionIds(): number[];
  killJobs(): void;
  /** Stops those jobs at a checkpoint first. */
  close(): Promise<void>;
}

export async function openLocalConsole(setup: LocalConsoleSetup): Promise<LocalConsole> {
  const folders = applicationFolders(setup.applications);
  makeHome(setup);
  const runtime = await openLocalRuntime({ home: setup.home, repository: setup.repository, reloadsCode: true });
  const { service, controller, tables, serverId } = runtime;
  const closing = new AbortController();
  try {
    const applications = folderApplications(folders, controller);
    // An application that cannot be loaded is told of now, and not on a page.
    await applications.list();
    const links: OneTimeLinks = new OneTimeLinks(() => setup.onLink(links.link(listener.port)));
    const app = createRestApp({
      ...links.authenticator,
      service,
      controller,
      activity: new SiteActivity(tables, controller),
      applications,
      serverId,
      log: (message) => console.error(formatMessage(message)),
      isReady: () => !closing.signal.aborted,
      closing: closing.signal,
    });
    const listener = await listenOnLoopback(setup.port, app.use(consolePages()).callback());
    return {
      link: links.link(listener.port),
      executionIds: () => controller.executionIds,
      killJobs: () => controller.killAll(),
      async close() {
        // The port stays open meanwhile, so that the page shows the jobs stop.
        await controller.close();
        closing.abort();
        listener.close();
        await runtime.close();
      },
    };
  } catch (error) {
    await runtime.close();
    throw error;
  }
}
