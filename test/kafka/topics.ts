import { Ajv } from 'ajv';
import formats from 'ajv-formats';
import { parse } from 'yaml';
import { readProjectFile } from '../support/cluster/compose.js';
import { kcat } from '../support/kafka.js';

export const asyncApi = parse(readProjectFile('docs/asyncapi.yaml'));

export interface Seen {
  key: string;
  partition: number;
  headers: Record<string, string>;
  payload: any;
}

/** All that a topic holds, as kcat sees it. A value that is not JSON stays text. */
export async function readTopic(broker: { address: string }, topic: string): Promise<Seen[]> {
  const lines = await kcat(broker, ['-C', '-t', topic, '-e', '-q', '-J', '-X', 'fetch.wait.max.ms=20']);
  return lines
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      const { key, partition, headers = [], payload } = JSON.parse(line);
      const pairs = headers.flatMap((name: string, index: number) => (index % 2 ? [] : [[name, headers[index + 1]]]));
      return { key, partition, headers: Object.fromEntries(pairs), payload: jsonOrText(payload) };
    });
}

function jsonOrText(text: string) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Gives, for a message of a topic, why docs/asyncapi.yaml does not allow it, or nothing if it does. */
export function checkerOf(topic: string): (message: Pick<Seen, 'headers' | 'payload'>) => string | undefined {
  const ajv = formats.default(new Ajv({ strict: false })).addSchema({ components: asyncApi.components }, 'api');
  const channel = Object.values<any>(asyncApi.channels).find(({ address }) => address === topic);
  const allowed = Object.values<any>(channel.messages).map(({ $ref }) => {
    const parts = ['headers', 'payload'].filter((part) => part in asyncApi.components.messages[$ref.split('/').at(-1)]);
    return { properties: Object.fromEntries(parts.map((part) => [part, { $ref: `api${$ref}/${part}` }])) };
  });
  const validate = ajv.compile({ oneOf: allowed });
  return (message) => (validate(message) ? undefined : ajv.errorsText(validate.errors));
}
