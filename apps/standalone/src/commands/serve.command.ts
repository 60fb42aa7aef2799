import { Argument, type Command } from 'commander';
import { allSettings, readSettings } from '#platform';
import { serve } from '../serve/serve.js';
import { SERVICE_NAMES, type ServiceName } from '../serve/services.js';
import { withSettings } from './options.js';

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('serve the API: all four services in one process, or one of them')
    .addArgument(new Argument('[service]', 'run only this service').choices(SERVICE_NAMES));
  withSettings(command, allSettings).action((service: ServiceName | undefined, flags: Record<string, unknown>) =>
    serve(service, readSettings(flags)),
  );
}
