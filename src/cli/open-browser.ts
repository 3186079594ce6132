import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Undefined where there is no desktop, or no person. */
function opener(): string | undefined {
  const { BROWSER, DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (BROWSER) return BROWSER;
  if (!process.stdout.isTTY) return undefined;
  if (process.platform === 'darwin') return 'open';
  return DISPLAY || WAYLAND_DISPLAY ? 'xdg-open' : undefined;
}

/** Other users can see a command's arguments, so the browser is given a private file that leads to the link. */
export function openBrowser(link: string): void {
  const command = opener();
  if (!command) return;
  const folder = mkdtempSync(join(tmpdir(), 'zbatch-console-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, 'open.html');
  writeFileSync(file, `<!doctype html><meta http-equiv="refresh" content="0;url=${link}"><title>zbatch</title>`);
  spawn(command, [pathToFileURL(file).href], { stdio: 'ignore', detached: true })
    .on('error', () => console.error(`${command} cannot be run, so open the link yourself.`))
    .unref();
}
