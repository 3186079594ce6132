// Our own classes for the names in IBM's Mailer job. It writes to the customers who spend the most, state by state.
import {
  type ArtifactContext,
  type BatchRecordProcessor,
  type FileReaderPattern,
  type FileWriterPattern,
  type JDBCReaderPattern,
  type JDBCWriterPattern,
  type Parameterizer,
  parallelJobManagerContext,
  type SubJobAnalyzer,
  type SubJobCollector,
  type Synchronization,
  subJobContext,
} from 'zbatch';

interface Customer {
  readonly id: number;
  readonly spent: number;
}

interface Mailing {
  readonly id: number;
  readonly campaign: string;
}

const parameterizer = ({ dataSource }: ArtifactContext): Parameterizer => ({
  async parameterize(_jobName, _txId, properties) {
    const rows = await dataSource('jdbc/mailer').query('SELECT DISTINCT state FROM customers ORDER BY state');
    const subJobCount = Number(properties['parallel.jobcount']);
    const subJobProperties = Array.from({ length: subJobCount }, (_, index) => ({
      STATES_LIST: rows.flatMap(({ state }, place) => (place % subJobCount === index ? state : [])).join(),
      EXCHANGED_FILENAME: `${properties.FILENAME}.${index + 1}`,
    }));
    return { subJobCount, subJobProperties };
  },
});

function customerReader({ properties }: ArtifactContext): JDBCReaderPattern<Customer> {
  const states = (properties.STATES_LIST ?? '').split(',');
  const sql = `SELECT id, spent FROM customers WHERE state IN (${states.map(() => '?')}) AND id > ? ORDER BY id`;
  let last = 0;
  const after = (id: number) => {
    last = id;
    return { sql, values: [...states, id] };
  };
  return {
    getInitialLookupQuery: () => after(0),
    getRestartQuery: (token) => after(Number(token)),
    getRestartTokens: () => String(last),
    fetchRecord(row) {
      last = Number(row.id);
      return { id: last, spent: Number(row.spent) };
    },
  };
}

const identifyRecipients = ({ properties }: ArtifactContext): BatchRecordProcessor<Customer, Mailing> => ({
  processRecord({ id, spent }) {
    if (id === Number(properties['fail.on'])) throw new Error(`Customer ${id} fails, as fail.on asked.`);
    const campaign = properties.AD_CAMPAIGN_CODE ?? '';
    return spent > Number(properties.PROMOTIONAL_MAILER_THRESHOLD) ? { id, campaign } : null;
  },
});

const mailingFile = (): FileReaderPattern<Mailing> & FileWriterPattern<Mailing> => ({
  fetchRecord: (input) => JSON.parse(input.readLine() ?? 'null'),
  writeRecord(output, mailing) {
    output.write(JSON.stringify(mailing));
    output.newLine();
  },
});

function sendPromotions(context: ArtifactContext): BatchRecordProcessor<Mailing, Mailing> {
  const sent = subJobContext<number>(context);
  return {
    processRecord(mailing) {
      sent.setUserData((sent.getUserData() ?? 0) + 1);
      return mailing;
    },
  };
}

const promotionWriter = (): JDBCWriterPattern<Mailing> => ({
  getSQLQuery: () => 'UPDATE customers SET mailings = mailings + 1, campaign = ? WHERE id = ?',
  writeRecord: (statement, { id, campaign }) => statement.setValues(campaign, id),
});

function collector(context: ArtifactContext): SubJobCollector<number> {
  const sent = subJobContext<number>(context);
  return {
    collect() {
      const count = sent.getUserData();
      sent.setUserData(null);
      return count;
    },
  };
}

function analyzer(context: ArtifactContext): SubJobAnalyzer<number> {
  const total = parallelJobManagerContext<number>(context);
  return { analyze: (_jobName, _txId, _subJobId, count) => total.setUserData((total.getUserData() ?? 0) + count) };
}

const synchronization = (context: ArtifactContext): Synchronization => ({
  afterCompletion: (_txId, status) =>
    context.log.info(`${status} after ${parallelJobManagerContext(context).getUserData() ?? 0} mailings`),
});

export const mailerClasses = {
  'com.ibm.websphere.samples.spi.MailerParameterizer': parameterizer,
  'com.ibm.websphere.samples.spi.MailerTXSynchronization': synchronization,
  'com.ibm.websphere.samples.spi.MailerSubJobAnalyzer': analyzer,
  'com.ibm.websphere.samples.spi.MailerSubJobCollector': collector,
  'com.ibm.websphere.samples.CustomerJDBCReader': customerReader,
  'com.ibm.websphere.samples.IdentifyRecipientsStep': identifyRecipients,
  'com.ibm.websphere.samples.PromotionalMailingFile': mailingFile,
  'com.ibm.websphere.samples.SendPromotionsStep': sendPromotions,
  'com.ibm.websphere.samples.CustomerPromotionDateWriter': promotionWriter,
};
