// Classification, the policy that maps transaction classes on, and SMF.
import { workloadMessages } from '../../messages/catalogue/workload.js';
import { didYouMean } from '../../messages/near-name.js';
import { asClassName, DEFAULT_TRANSACTION_CLASS } from '../../repository/workload/classes.js';
import { parseRule, type WorkloadPolicy } from '../workload/classification.js';
import type { ConfigElement } from './config-element.js';
import type { ServerFolders } from './server-folders.js';

const CLASS_NAME = '1 to 8 letters, digits and the signs @ # $ _';
const COLLECTION_WIDTH = 18;

const classIn = (element: ConfigElement, name: string) =>
  element.required(name) && element.parsed(name, CLASS_NAME, asClassName);

export const hasFeature = (server: ConfigElement, name: string): boolean =>
  server
    .child('featureManager')
    .list('feature')
    .some((feature) => feature.toLowerCase().startsWith(`${name.toLowerCase()}-`));

function niceOf(element: ConfigElement): number | undefined {
  return element.parsed('nice', 'a whole number from -20 to 19', (text) =>
    /^[+-]?\d\d?$/.test(text) && Number(text) >= -20 && Number(text) <= 19 ? Number(text) : undefined,
  );
}

/** Each element of a kind, by the transaction classes that it lists. With none listed, it has its own name's. */
function byTransactionClass(own: ConfigElement, kind: string, given: readonly string[]) {
  const classes = new Map<string, { name: string; nice?: number }>();
  for (const element of own.children(kind)) {
    const name = classIn(element, 'name');
    if (!name) continue;
    const nice = niceOf(element);
    for (const listed of element.has('transactionClass') ? element.list('transactionClass') : [name]) {
      const member = asClassName(listed);
      const first = classes.get(member ?? '')?.name;
      if (!member) element.report(workloadMessages.badClassName(listed), 'transactionClass');
      else if (first) element.report(workloadMessages.inTwoClasses(member, kind, first), 'transactionClass');
      else classes.set(member, { name, nice });
      if (member && !given.includes(member))
        element.report(workloadMessages.neverGiven(member, didYouMean(member, given)), 'transactionClass');
    }
  }
  return classes;
}

export function readWorkload(server: ConfigElement, folders: ServerFolders): WorkloadPolicy {
  const [classification, own] = [server.child('wlmClassification'), server.child('zbatch')];
  const defaultClass =
    classification.parsed('defaultTransactionClass', CLASS_NAME, asClassName) ?? DEFAULT_TRANSACTION_CLASS;
  const rules = classification.children('batchClassification').flatMap((element) => {
    const transactionClass = classIn(element, 'transactionClass');
    const matches = element.required('rule') && element.parsed('rule', 'a rule', parseRule);
    return transactionClass && matches ? [{ transactionClass, matches }] : [];
  });
  const given = [defaultClass, ...rules.map(({ transactionClass }) => transactionClass)];
  const serviceClasses = byTransactionClass(own, 'serviceClass', given);
  const named = server
    .child('zosWorkloadManager')
    .parsed('collectionName', `at most ${COLLECTION_WIDTH} ASCII characters`, (text) =>
      /^[ -~]+$/.test(text) && text.length <= COLLECTION_WIDTH ? text : undefined,
    );
  const joins =
    hasFeature(server, 'zosWlm') ||
    server.children('zosWorkloadManager').length > 0 ||
    [...serviceClasses.values()].some(({ nice }) => nice !== undefined);
  return {
    rules,
    defaultClass,
    serviceClasses,
    reportClasses: byTransactionClass(own, 'reportClass', given),
    collectionName: joins ? (named ?? folders.name) : undefined,
  };
}
