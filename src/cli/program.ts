import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { packageRoot } from '../node/host';
import { createInitCommand, createInspectCommand } from './file-commands';
import { createMaterialsCommand } from './materials-command';
import { createRunCommand } from './run-command';
import { createSchemaCommand } from './schema-command';
import { createServeCommand } from './serve-command';

export function createProgram(): Command {
  const manifest = readFileSync(join(packageRoot, 'package.json'), 'utf8');
  const { version, description } = JSON.parse(manifest) as Record<string, string>;
  const program = new Command('twoscale').description(description).version(version).exitOverride();
  for (const command of [
    createRunCommand(),
    createServeCommand(),
    createInspectCommand(),
    createInitCommand(),
    createMaterialsCommand(),
    createSchemaCommand(),
  ])
    program.addCommand(command.exitOverride());
  return program;
}
