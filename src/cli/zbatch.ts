#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { addRecordsCommand } from './commands/records.js';
import { addValidateCommand } from './commands/validate.js';

const program = new Command('zbatch').description('Checkpointed, restartable batch jobs.').exitOverride();
addRecordsCommand(program);
addValidateCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  console.error(error instanceof BatchError ? error.message : error);
  process.exitCode = error instanceof InvalidInputError ? 2 : 1;
}
