// Webhooks and expected jobs.
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { urlToHttpOptions } from 'node:url';
import { ALERT_KINDS, type AlertKind } from '../../job/alerts.js';
import { parseDuration } from '../../job/quantities.js';
import { WallClock } from '../../job/wall-clock.js';
import { webhookMessages } from '../../messages/catalogue/late-work.js';
import { settingMessages } from '../../messages/catalogue/settings.js';
import type { AlertSettings } from '../alerts/alerting.js';
import { dueTimesOf, type ExpectedJob } from '../alerts/missing-jobs.js';
import { OWN_HEADERS, type Webhook } from '../alerts/webhook.js';
import type { ConfigElement } from './config-element.js';

const ID_WIDTH = 128;

function durationBetween(element: ConfigElement, name: string, least: string, most: string): number | undefined {
  return element.parsed(name, `a time from ${least} to ${most}`, (text) => {
    const ms = parseDuration(text);
    return ms >= parseDuration(least) && ms <= parseDuration(most) ? ms : undefined;
  });
}

function passes(check: () => void): boolean {
  try {
    check();
    return true;
  } catch {
    return false;
  }
}

/** A fault's message never quotes the value, which is often a token. */
function headerOf(element: ConfigElement): [string, string][] {
  const name = element.required('name');
  const value = element.required('value') && element.password('value');
  if (!name || !value) return [];
  const refuse = (cause: string) => element.report(webhookMessages.badHeader(name, cause)) ?? [];
  if (!passes(() => validateHeaderName(name))) return refuse('that is no name of a header');
  if (OWN_HEADERS.test(name.toLowerCase())) return refuse('zbatch sets it, or leaves it out');
  if (!passes(() => validateHeaderValue(name, value))) return refuse('its value has a character that none can have');
  return [[name, value]];
}

function urlOf(element: ConfigElement): string | undefined {
  const text = element.required('url');
  if (text === undefined) return undefined;
  if (/^https?:\/\//i.test(text) && passes(() => urlToHttpOptions(new URL(text)))) return new URL(text).href;
  return element.report(webhookMessages.badUrl(), 'url');
}

/** An empty variable must not turn the signature off, even behind `{xor}`. */
function secretOf(element: ConfigElement): string | undefined {
  const secret = element.has('secret') ? element.required('secret') && element.password('secret') : undefined;
  return secret === '' ? element.report(settingMessages.missingAttribute('webhook', 'secret'), 'secret') : secret;
}

function kindsIn(text: string): AlertKind[] | undefined {
  const named = text.split(',').map((name) => name.trim());
  const kinds = ALERT_KINDS.filter((kind) => named.includes(kind));
  return kinds.length === new Set(named).size ? kinds : undefined;
}

function webhookOf(element: ConfigElement): Webhook[] {
  const id =
    element.required('id') &&
    element.parsed('id', `a name of at most ${ID_WIDTH} bytes`, (text) =>
      Buffer.byteLength(text) <= ID_WIDTH ? text : undefined,
    );
  const url = urlOf(element);
  const settings = {
    secret: secretOf(element),
    headers: Object.fromEntries(element.children('header').flatMap(headerOf)),
    kinds: element.parsed('kinds', `some of ${ALERT_KINDS.join(', ')}`, kindsIn) ?? ALERT_KINDS,
    timeoutMs: durationBetween(element, 'timeout', '100ms', '5m') ?? parseDuration('10s'),
    retryForMs: durationBetween(element, 'retryFor', '1s', '30d') ?? parseDuration('24h'),
  };
  return id && url ? [{ id, url, ...settings }] : [];
}

function expectedJobOf(element: ConfigElement): ExpectedJob[] {
  const jobName = element.required('job');
  const timeZone =
    element.parsed('timeZone', 'a time zone', (text) => new WallClock(text) && text) ??
    Intl.DateTimeFormat().resolvedOptions().timeZone;
  const cron =
    element.required('startBy') &&
    element.parsed('startBy', 'a time of day, or a cron expression that comes due', (text) => {
      const cron = text.replace(/^(\d\d?):(\d\d)$/, '$2 $1 * * *');
      return dueTimesOf({ cron, timeZone }).after(Date.now()) === null ? undefined : cron;
    });
  const windowMs = durationBetween(element, 'window', '1s', '366d');
  return jobName && cron ? [{ jobName, application: element.text('application') ?? '', cron, timeZone, windowMs }] : [];
}

/** `own` is `<zbatch>`. */
export const readAlerts = (own: ConfigElement): AlertSettings => ({
  expectedJobs: own.children('expectedJob').flatMap(expectedJobOf),
  webhooks: own.children('webhook').flatMap(webhookOf),
});
