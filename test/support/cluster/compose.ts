import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { ROOT } from '../process.js';

export interface ComposeService {
  command: string[];
  environment: Record<string, string>;
  deploy?: { replicas?: number };
}

export const readProjectFile = (path: string): string => readFileSync(join(ROOT, path), 'utf8');

export function readCompose(): { services: Record<string, ComposeService> } {
  return parse(readProjectFile('docker-compose.yml'), { merge: true });
}

/** What stands in for the network and the `.env` file of Docker Compose. */
export interface Surroundings {
  variables: Record<string, string>;
  /** By the name in the compose file. */
  databases: Record<string, string>;
  /** The real addresses of the replicas behind each name and port in the compose file, such as `entities:8080`. */
  addresses: Record<string, string[]>;
}

export function databaseNames(): string[] {
  return [...readProjectFile('deploy/databases.sql').matchAll(/^create database (\w+);/gm)].map(([, name]) => name);
}

function lookUp<T>(known: Record<string, T>, name: string): T {
  if (!(name in known)) throw new Error(`The deployment files name ${name}, which they do not provide.`);
  return known[name];
}

/** A service's variables from the compose file, with only the places and the secrets exchanged. */
export function environmentOf(service: ComposeService, { variables, databases, addresses }: Surroundings) {
  const resolve = (written: string) => {
    const value = written.replace(/\$\{(\w+):\?[^}]*\}/g, (_, name) => lookUp(variables, name));
    const database = /^postgres:\/\/.*@postgres:5432\/(\w+)$/.exec(value)?.[1];
    if (database) return lookUp(databases, database);
    return /^[a-z]+:\d+$/.test(value) ? lookUp(addresses, value)[0] : value;
  };
  return Object.fromEntries(Object.entries(service.environment).map(([name, value]) => [name, resolve(String(value))]));
}

/** deploy/nginx.conf, with its files in `folder`, and fixed addresses in place of Docker's DNS. */
export function proxyConfiguration(folder: string, { addresses }: Surroundings): string {
  return readProjectFile('deploy/nginx.conf')
    .replaceAll('/tmp/', `${folder}/`)
    .replace('/dev/stdout', join(folder, 'access.log'))
    .replace(/^ *resolver .*$/m, '')
    .replace(/listen (\d+)/g, (_, port) => `listen ${lookUp(addresses, `proxy:${port}`)[0]}`)
    .replace(/server (\w+:\d+)(.*) resolve;/g, (_, name, options) =>
      lookUp(addresses, name)
        .map((address) => `server ${address}${options};`)
        .join(' '),
    );
}
