import { message } from '../message.js';

export const jobConsoleMessages = {
  notSignedIn: message('ZBT7630E', () => 'You are not signed in, or your session has ended. Sign in again.'),
  headerNeeded: message(
    'ZBT7631E',
    (header: string) => `A change that is made with the session's cookie must have the header ${header}.`,
  ),
  wrongToken: message('ZBT7632E', () => "That is not the token in this server's token file."),
  linkNeeded: message(
    'ZBT7633E',
    () => 'Each link to this console works once. Open the last one that "zbatch console" has printed.',
  ),
  notBuilt: message('ZBT7430E', () => 'The console\'s pages are missing from this installation. Run "npm run build".'),
  noApplicationFolder: message('ZBT7431E', (path: string) => `--app ${path} is not a folder.`),
  sameApplicationName: message(
    'ZBT7432E',
    (first: string, second: string) =>
      `The applications ${first} and ${second} have the same name, which is that of their folder. Give only one.`,
  ),
  applicationNotGiven: message(
    'ZBT7433E',
    (name: string, suggestion: string) =>
      `This console has no application "${name}".${suggestion} Start "zbatch console" with --app and its folder.`,
  ),
  definitionElsewhere: message(
    'ZBT7434I',
    (application: string) =>
      `No server has described this job. Either application ${application} has no such job, or no executor has deployed it.`,
  ),
};
