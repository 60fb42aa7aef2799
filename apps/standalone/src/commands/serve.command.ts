import { Argument, type Command } from 'commander';
import { allSettings, readSettings } from '#platform';
import { serve, SERVICES, type ServiceName } from '../serve/serve.js';
import { withSettings } from './options.js';

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('serve the API: all four services in one process, or one of them')
    .addArgument(new Argument('[service]', 'run only this service').choices(Object.keys(SERVICES)));
  withSettings(command, allSettings).action((service: ServiceName | undefined, flags: Record<string, unknown>) =>
    serve(service, readSettings(flags)),
  );
}
