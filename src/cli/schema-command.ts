import { Command } from 'commander';
import { jobJsonSchema } from '../job/catalogue';

export function createSchemaCommand(): Command {
  return new Command('schema')
    .description('print the JSON Schema of job files, for editors')
    .action(() => void process.stdout.write(`${JSON.stringify(jobJsonSchema())}\n`));
}
