import { batchManagerLines } from '../../messages/catalogue/clients.js';
import { badValue } from './arguments.js';
import { type Command, chosenJob } from './command.js';

export async function getJobLog({ args, terminal, connect }: Command): Promise<void> {
  const [job, type = 'text', outputFile] = [chosenJob(args), args.text('type'), args.text('outputFile')];
  if (type !== 'text' && type !== 'zip') throw badValue('type', type, '[text, zip]');
  const { zipName, chunks } = await (await connect()).log(job, type);
  if (type === 'text' && outputFile === undefined) return terminal.print(chunks);
  terminal.say(batchManagerLines.logWritten(await terminal.save(outputFile ?? zipName, chunks)));
}
