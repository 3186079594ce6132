// The requests that both servers get, in order. Both start empty, so the ids are the same.

export interface Request {
  /** The method, and the path under /ibm/api/batch. */
  readonly line: string;
  readonly body?: unknown;
  readonly user?: string | null;
  /** The answer shows a job on the move. Before the next request, this execution's first step must reach the status. */
  readonly until?: readonly [executionId: number, batchStatus: string];
  /** A deliberate departure: Liberty's status, then ours. docs/batch-manager.md gives the reasons. */
  readonly departs?: readonly [liberty: number, zbatch: number];
}

const get = (...paths: string[]): Request[] => paths.map((path) => ({ line: `GET ${path}` }));
const submit = (body: unknown, rest: Partial<Request> = {}): Request => ({ line: 'POST /jobinstances', body, ...rest });
const waiter = (mode: string) => ({ applicationName: 'Interop', jobXMLName: 'waiter', jobParameters: { mode } });
const as = (user: string | null, ...lines: string[]): Request[] => lines.map((line) => ({ line, user }));

const INLINE = `<job id="inline" xmlns="http://xmlns.jcp.org/xml/ns/javaee" version="1.0">
  <step id="only"><chunk><reader ref="interop.Numbers"/><writer ref="interop.Sink"/></chunk></step></job>`;

export const REQUESTS: readonly Request[] = [
  ...get('', '/', '/jobinstances', '/v4/jobinstances'),

  submit({ moduleName: 'Interop.war', jobXMLName: 'numbers.xml' }, { until: [1, 'COMPLETED'] }),
  ...get('/jobinstances/1', '/v3/jobinstances/1', '/jobinstances/1/jobexecutions', '/jobexecutions/1'),
  ...get('/jobexecutions/1/jobinstance', '/jobinstances/1/jobexecutions/0', '/jobinstances/1/jobexecnum/0'),
  ...get('/jobexecutions/1/stepexecutions', '/jobexecutions/1/stepexecutions/parts', '/stepexecutions/1'),
  ...get('/jobinstances/1/jobexecutions/0/stepexecutions/whole', '/v2/jobexecutions/1'),

  submit(waiter('wait'), { user: 'submitter', until: [2, 'STARTED'] }),
  ...get('/jobinstances/2', '/jobexecutions/2', '/jobexecutions/2/stepexecutions'),
  { line: 'DELETE /jobinstances/2' },
  { line: 'DELETE /v2/jobinstances?jobInstanceId=2' },
  { line: 'PUT /jobinstances/2?action=restart', body: {} },
  { line: 'PUT /jobinstances/2?action=stop', until: [2, 'STOPPED'] },
  { line: 'PUT /jobinstances/2?action=stop' },
  { line: 'PUT /jobexecutions/2?action=stop' },
  {
    line: 'PUT /jobinstances/2?action=restart&reusePreviousParams=true',
    body: { jobParameters: { more: '1' } },
    until: [3, 'STARTED'],
  },
  { line: 'PUT /jobexecutions/3?action=stop', until: [3, 'STOPPED'] },
  { line: 'PUT /jobexecutions/2?action=restart', body: {} },
  { line: 'PUT /jobexecutions/3?action=restart', body: {}, until: [4, 'COMPLETED'] },
  { line: 'PUT /jobinstances/2?action=restart', body: {} },
  { line: 'PUT /jobinstances/2?action=abandon' },
  { line: 'PUT /jobinstances/2' },
  ...get('/jobinstances/2', '/jobinstances/2/jobexecutions'),

  submit(waiter('fail'), { until: [5, 'FAILED'] }),
  submit({ applicationName: 'Interop', jobXMLName: '', jobXML: INLINE }, { until: [6, 'COMPLETED'] }),
  ...get('/jobexecutions/5', '/jobinstances/4', '/jobinstances', '/jobinstances?page=1&pageSize=3'),
  ...get(
    ...[
      'jobInstanceId=1,3',
      'jobInstanceId=2:3',
      'jobInstanceId=%3E3',
      'jobInstanceId=%3C2',
      'instanceState=failed',
      'exitStatus=FAIL*',
      'createTime=%3E1d',
      'lastUpdatedTime=%3C2d',
      'jobParameter.mode=fa*',
      'submitter=SUB*&ignoreCase=true',
      'jobName=numbers&jobName=inline',
      'appName=Interop',
      'colour=red',
      'jobInstanceId=x',
      'createTime=x',
      'instanceState=x',
    ].map((filter) => `/v4/jobinstances?${filter}&sort=-createTime`),
  ),

  ...get('/jobinstances/3/joblogs', '/jobexecutions/5/joblogs', '/jobinstances/3/jobexecutions/5/joblogs'),
  ...get('/jobinstances/2/joblogs?type=text', '/jobinstances/2/joblogs?type=zip', '/jobexecutions/1/joblogs?type=text'),
  ...get('/jobexecutions/5/joblogs?type=zip', '/jobexecutions/5/joblogs?part=part.1.log&type=text'),
  ...get('/jobexecutions/5/joblogs?part=part.1.log&type=zip', '/jobexecutions/5/joblogs?part=part.9.log&type=text'),
  ...get('/jobinstances/2/joblogs', '/jobexecutions/1/joblogs'),
  { line: 'GET /jobexecutions/5/joblogs?type=pdf', departs: [200, 400] },

  ...get('/jobinstances/99', '/jobinstances/x', '/jobexecutions/99', '/stepexecutions/99', '/jobinstances/99/joblogs'),
  ...get('/jobexecutions/99/jobinstance'),
  { line: 'GET /jobinstances/99/jobexecutions', departs: [500, 500] },
  ...['/v4/jobinstances?page=x', '/jobinstances/1/jobexecutions/9', '/jobexecutions/1/stepexecutions/absent'].map(
    (path): Request => ({ line: `GET ${path}`, departs: [500, 400] }),
  ),
  ...get('/jobexecutions/99/stepexecutions', '/absent'),
  { line: 'GET /jobexecutions', departs: [400, 404] },
  { line: 'PUT /jobinstances/99?action=stop' },
  { line: 'PUT /jobinstances/99?action=restart', body: {} },
  { line: 'DELETE /jobinstances/99' },
  { line: 'DELETE /jobexecutions/1' },
  { line: 'DELETE /jobinstances' },

  ...as(null, 'GET /jobinstances'),
  ...as('nobody', 'GET /jobinstances', 'GET /jobinstances/1'),
  ...as('submitter', 'GET /jobinstances', 'GET /jobinstances/1', 'GET /jobexecutions/1', 'DELETE /jobinstances/1'),
  ...as('monitor', 'GET /jobinstances/1', 'PUT /jobinstances/3?action=restart', 'DELETE /jobinstances/1'),
  submit(waiter('end'), { user: 'monitor' }),

  { line: 'DELETE /jobinstances/3/joblogs' },
  { line: 'DELETE /jobinstances/1' },
  { line: 'DELETE /v2/jobinstances?jobInstanceId=2:3' },
  ...get('/jobinstances'),
  { line: 'DELETE /v3/jobinstances?colour=red', departs: [200, 400] },
  { line: 'DELETE /v2/jobinstances', departs: [200, 400] },

  submit({ jobXMLName: 'waiter' }),
  submit({ applicationName: 'Interop' }),
  submit('{"applicationName":'),
  submit({ applicationName: 'Absent', jobXMLName: 'waiter' }),
  submit({ applicationName: 'Interop', jobXMLName: 'absent' }),
  submit({ applicationName: 'Interop', jobXML: '<job' }),
  submit({ ...waiter('end'), jobParameters: { number: 1 } }, { departs: [500, 400] }),
];
