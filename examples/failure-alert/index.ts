import { defineApplication, subscribe } from 'zbatch';

/** Posts to the webhook in ALERT_URL, or else only writes to the server's log. */
const alert = subscribe(
  'execution/failed',
  async ({ id, body }, { log, systemProperties: { ALERT_URL } }) => {
    const { jobName, instanceId, executionId, exitStatus, serverId } = body;
    // A job that failed before an executor could load it has neither.
    const what = `Job ${jobName || 'of unknown name'} failed${serverId && ` on ${serverId}`}`;
    const text = `${what}: instance ${instanceId}, execution ${executionId}, exit status ${exitStatus}.`;
    if (ALERT_URL) {
      const reply = await fetch(ALERT_URL, {
        method: 'POST',
        // An event can come twice, and has the same id each time.
        headers: { 'content-type': 'application/json', 'idempotency-key': id },
        body: JSON.stringify({ text }),
      });
      await reply.body?.cancel();
      if (!reply.ok) throw new Error(`The webhook answered ${reply.status}.`);
    }
    log.warn(text);
  },
  // About an hour, so that an alert outlasts a webhook that is down.
  { attempts: 65, timeoutSeconds: 30 },
);

export default defineApplication({ subscribers: { alert } });
