import { createHmac } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { AlertKind } from '../../job/alerts.js';
import { webhookMessages } from '../../messages/catalogue/late-work.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { alertReport } from '../../operator/alerts/alert-report.js';
import { type AlertRecord, keyOf } from '../../repository/alerts/alerts.js';
import { claimDelivery, type Delivery, endAttempt, enrolAlerts } from '../../repository/alerts/deliveries.js';
import { markOf } from '../../repository/alerts/marks.js';
import type { Tables } from '../../repository/schema.js';

const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;
/** Beyond the time limit, for the outcome to be saved. */
const CLAIM_MARGIN_MS = 5000;

export interface Webhook {
  /** Servers that have a webhook of the same id share its deliveries. */
  readonly id: string;
  /** Never logged: for many receivers the URL is the password. */
  readonly url: string;
  readonly secret: string | undefined;
  readonly headers: Readonly<Record<string, string>>;
  readonly kinds: readonly AlertKind[];
  readonly timeoutMs: number;
  readonly retryForMs: number;
}

/** In lower case. A configured header cannot replace them. */
export const OWN_HEADERS = /^(content-(type|length)|transfer-encoding|trailer|connection|zbatch-.*)$/;

function headersFor({ secret, headers }: Webhook, alert: AlertRecord, body: string) {
  const seconds = String(Math.floor(Date.now() / 1000));
  const signature = secret && createHmac('sha256', secret).update(`${seconds}.${body}`).digest('hex');
  return {
    ...headers,
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(body),
    'zbatch-delivery': alert.key,
    'zbatch-timestamp': seconds,
    ...(signature && { 'zbatch-signature': `sha256=${signature}` }),
  };
}

/** Gives the cause of a failure. Nothing of the answer is read but its status. */
function post(webhook: Webhook, alert: AlertRecord, stopped: AbortSignal): Promise<string | undefined> {
  const body = JSON.stringify({ text: formatMessage(alert.message), ...alertReport(alert) });
  const send = webhook.url.startsWith('https:') ? httpsRequest : httpRequest;
  const options = { method: 'POST', headers: headersFor(webhook, alert, body), agent: false, signal: stopped };
  return new Promise((resolve) => {
    const end = (cause: string | undefined) => {
      clearTimeout(timer);
      request.destroy();
      resolve(cause);
    };
    const request = send(webhook.url, options, ({ statusCode: status = 0 }) => {
      const note = status >= 300 && status < 400 ? ', and a redirect is not followed' : '';
      end(status >= 200 && status < 300 ? undefined : `it answered ${status}${note}`);
    });
    const timer = setTimeout(() => end(`it gave no answer in ${webhook.timeoutMs / 1000} s`), webhook.timeoutMs);
    request.on('error', ({ code }: NodeJS.ErrnoException) => end(`the connection failed with ${code ?? 'no code'}`));
    request.end(body);
  });
}

/** A server's duty to one webhook: each alert, at least once. */
export function serveWebhook(tables: Tables, webhook: Webhook, log: (message: Message) => void) {
  const { id, kinds, timeoutMs, retryForMs } = webhook;
  let since: number | undefined;

  async function attempt(delivery: Delivery, stopped: AbortSignal): Promise<void> {
    const { alert, attempts, now } = delivery;
    const cause = await post(webhook, alert, stopped);
    if (cause === undefined) {
      await endAttempt(tables, delivery, null);
      if (attempts > 1) log(webhookMessages.delivered(id, alert.alertId, attempts));
      return;
    }
    if (stopped.aborted) return endAttempt(tables, delivery, 0);
    const isLast = now >= alert.raisedAt + retryForMs;
    const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** (attempts - 1), LONGEST_PAUSE_MS);
    await endAttempt(tables, delivery, isLast ? null : pauseMs);
    if (isLast) log(webhookMessages.givenUp(id, alert.alertId, attempts, cause));
    else if (attempts === 1) log(webhookMessages.failed(id, alert.alertId, cause));
  }

  return async (stopped: AbortSignal): Promise<void> => {
    // A new webhook is not sent the past.
    since ??= await markOf(tables, keyOf('webhook', id));
    while (!stopped.aborted) {
      await enrolAlerts(tables, id, { kinds, since, maxAgeMs: retryForMs });
      const delivery = await claimDelivery(tables, id, timeoutMs + CLAIM_MARGIN_MS);
      if (!delivery) return;
      await attempt(delivery, stopped);
    }
  };
}
