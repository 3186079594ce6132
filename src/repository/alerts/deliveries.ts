// What each webhook is still owed. A server that has the webhook does the work, whoever raised the alert.
import type { AlertKind } from '../../job/alerts.js';
import { fromNow, NOW } from '../dialect/clock.js';
import type { Tables } from '../schema.js';
import { type AlertRecord, alertOf } from './alerts.js';

const BATCH = 100;

export interface Delivery {
  readonly webhook: string;
  readonly alert: AlertRecord;
  /** This one included. */
  readonly attempts: number;
  /** The database's clock when it was claimed. */
  readonly now: number;
}

/** Alerts of these kinds that were raised at or after `since`, and within the last `maxAgeMs`. */
interface Wanted {
  readonly kinds: readonly AlertKind[];
  readonly since: number;
  readonly maxAgeMs: number;
}

export async function enrolAlerts(tables: Tables, WEBHOOK: string, { kinds, since, maxAgeMs }: Wanted): Promise<void> {
  const unknown = tables
    .selectFrom('JOBALERT')
    .select('ALERTID')
    .where('KIND', 'in', kinds)
    .where('RAISEDAT', '>=', since)
    .where('RAISEDAT', '>=', fromNow(-maxAgeMs))
    .where(({ not, exists, selectFrom }) => {
      const deliveries = selectFrom('ALERTDELIVERY').select('FK_ALERTID').where('WEBHOOK', '=', WEBHOOK);
      return not(exists(deliveries.whereRef('FK_ALERTID', '=', 'ALERTID')));
    });
  for (const { ALERTID } of await unknown.orderBy('ALERTID').limit(BATCH).execute()) {
    const owed = { FK_ALERTID: ALERTID, WEBHOOK, ATTEMPTS: 0, NEXTATTEMPT: 0 };
    const insert = tables.insertInto('ALERTDELIVERY').values(owed);
    await insert.onConflict((conflict) => conflict.doNothing()).execute();
  }
}

const rowOf = (tables: Tables, { webhook, alert }: Pick<Delivery, 'webhook' | 'alert'>, ATTEMPTS: number) =>
  tables
    .updateTable('ALERTDELIVERY')
    .where((row) => row.and({ FK_ALERTID: alert.alertId, WEBHOOK: webhook, ATTEMPTS }));

/** The one that has been due longest. If its server dies, another takes it after `forMs`. */
export async function claimDelivery(tables: Tables, webhook: string, forMs: number): Promise<Delivery | undefined> {
  const row = await tables
    .selectFrom('ALERTDELIVERY')
    .innerJoin('JOBALERT', 'ALERTID', 'FK_ALERTID')
    .selectAll('JOBALERT')
    .select(['ATTEMPTS', NOW.as('now')])
    .where('WEBHOOK', '=', webhook)
    .where('NEXTATTEMPT', '<=', NOW)
    .orderBy('NEXTATTEMPT')
    .orderBy('ALERTID')
    .limit(1)
    .executeTakeFirst();
  if (!row) return undefined;
  const delivery = { webhook, alert: alertOf(row), attempts: row.ATTEMPTS + 1, now: row.now };
  const claim = rowOf(tables, delivery, row.ATTEMPTS).set({ ATTEMPTS: delivery.attempts, NEXTATTEMPT: fromNow(forMs) });
  return (await claim.where('NEXTATTEMPT', '<=', NOW).executeTakeFirst()).numUpdatedRows === 1n ? delivery : undefined;
}

/** With null, there is no further attempt. */
export async function endAttempt(tables: Tables, delivery: Delivery, againInMs: number | null): Promise<void> {
  const NEXTATTEMPT = againInMs === null ? null : fromNow(againInMs);
  await rowOf(tables, delivery, delivery.attempts).set({ NEXTATTEMPT }).execute();
}

export function owedDeliveries(tables: Tables): Promise<{ webhook: string; count: number }[]> {
  return tables
    .selectFrom('ALERTDELIVERY')
    .select((row) => ['WEBHOOK as webhook', row.fn.countAll<number>().as('count')])
    .where('NEXTATTEMPT', 'is not', null)
    .groupBy('WEBHOOK')
    .execute();
}
