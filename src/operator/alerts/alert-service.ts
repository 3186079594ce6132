import { alertMessages } from '../../messages/catalogue/late-work.js';
import { type AlertFilter, closeAlert, findAlerts } from '../../repository/alerts/alerts.js';
import { owedDeliveries } from '../../repository/alerts/deliveries.js';
import { closeRemedied } from '../../repository/alerts/remedies.js';
import type { Tables } from '../../repository/schema.js';
import type { Page } from '../../repository/search-instances.js';
import { type Caller, reachOf } from '../access.js';
import { asAdministrator } from '../audit.js';
import { NoSuchEntryException } from '../errors.js';
import { type AlertReport, alertReport } from './alert-report.js';

export type AlertQuery = Pick<AlertFilter, 'state' | 'kind' | 'instanceId'>;

/** A caller sees the alerts of the jobs that they see. One with no job is for those who see all. */
export class AlertService {
  readonly #tables: Tables;
  readonly #caller: Caller;

  constructor(tables: Tables, caller: Caller) {
    this.#tables = tables;
    this.#caller = caller;
  }

  /** Newest first. */
  async list({ state = 'open', kind, instanceId }: AlertQuery, page?: Page): Promise<AlertReport[]> {
    await closeRemedied(this.#tables);
    const reach = reachOf(this.#caller, 'read');
    const filter = { state, kind, instanceId, reach: reach === 'all' ? undefined : reach };
    return (await findAlerts(this.#tables, filter, page)).map(alertReport);
  }

  /** By webhook, the alerts that it has not taken yet. */
  owed(): ReturnType<typeof owedDeliveries> {
    return owedDeliveries(this.#tables);
  }

  /** For one that nothing else will close, such as that of a job which is not to run after all. */
  close(alertId: number): Promise<AlertReport> {
    const what = { action: 'close an alert', subject: `alert ${alertId}` };
    return asAdministrator(this.#tables, this.#caller, what, async () => {
      await closeAlert(this.#tables, alertId);
      const [alert] = await findAlerts(this.#tables, { alertId });
      if (!alert) throw new NoSuchEntryException(alertMessages.noSuchAlert(alertId));
      return alertReport(alert);
    });
  }
}
