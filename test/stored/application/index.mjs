import { Decimal } from 'zbatch';

// A trace would put the checkout's path into the stored logs.
Error.stackTraceLimit = 0;

/** Keeps a total in persistent user data. While the fixture is being written, it fails at one record. */
function total({ step }) {
  function add(item) {
    const id = Number(item.id ?? item.ID ?? item);
    if (id === Number(process.env.FAIL_AT)) throw new Error(`Stopped at ${id}.`);
    step.persistentUserData = { sum: (step.persistentUserData?.sum ?? Decimal.ZERO).plus(id) };
    return item;
  }
  return { processItem: add, processRecord: add };
}

const Lines = () => ({
  fetchRecord: (input) => input.readLine(),
  writeRecord(output, line) {
    output.write(line);
    output.newLine();
  },
});

export default { artifacts: { total, Lines } };
