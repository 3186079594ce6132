#!/usr/bin/env node
import { ownOutput } from '../compute-grid/output.js';
import { lrcmd } from './lrcmd.js';

process.exitCode = await lrcmd(process.argv.slice(2), ownOutput());
