import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Kafka, type KafkaSettings } from '#messaging';
import { readSettings } from '#platform';
import { type Broker, describeWithTools, lastingPort, startLocalBroker } from '../support/kafka.js';
import { temporaryFolder } from '../support/process.js';
import { recordingLog, settingsFor } from './fixtures.js';

describeWithTools(['java', 'mvn', 'openssl'], 'a broker that wants TLS, a client certificate and SASL', () => {
  let folder: ReturnType<typeof temporaryFolder>;
  let broker: Broker;
  let right: KafkaSettings;

  beforeAll(async () => {
    folder = temporaryFolder();
    const [cert, key, both] = ['cert.pem', 'key.pem', 'both.pem'].map((name) => join(folder.path, name));
    const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=kafka -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
    writeFileSync(both, readFileSync(key, 'utf8') + readFileSync(cert, 'utf8'));

    const [port, secure, controller] = await Promise.all([lastingPort(), lastingPort(), lastingPort()]);
    const login = 'org.apache.kafka.common.security.plain.PlainLoginModule required user_shop="sesame";';
    broker = await startLocalBroker(port, [
      `listeners=BROKER://127.0.0.1:${port},SECURE://127.0.0.1:${secure},CONTROLLER://127.0.0.1:${controller}`,
      `controller.quorum.voters=1@127.0.0.1:${controller}`,
      'listener.security.protocol.map=BROKER:PLAINTEXT,SECURE:SASL_SSL,CONTROLLER:PLAINTEXT',
      'sasl.enabled.mechanisms=PLAIN',
      `listener.name.secure.plain.sasl.jaas.config=${login}`,
      'listener.name.secure.ssl.client.auth=required',
      ...['ssl.keystore.type=PEM', `ssl.keystore.location=${both}`],
      ...['ssl.truststore.type=PEM', `ssl.truststore.location=${cert}`],
    ]);
    const tls = { kafkaCaFile: cert, kafkaCertFile: cert, kafkaKeyFile: key };
    const sasl = { kafkaSasl: 'plain', kafkaUsername: 'shop', kafkaPassword: 'sesame' };
    right = readSettings({ ...settingsFor({ address: `127.0.0.1:${secure}` }), ...tls, ...sasl }, {});
  }, 300_000);

  afterAll(async () => {
    await broker?.remove();
    folder.remove();
  });

  async function roundTrip(settings: KafkaSettings): Promise<string[]> {
    const kafka = new Kafka(settings, recordingLog());
    const topic = kafka.topic('greetings');
    const values: string[] = [];
    try {
      await kafka.send(topic, [{ value: 'hello' }]);
      await kafka.scan(topic, async (messages) => void values.push(...messages.map(({ value }) => String(value))));
      return values;
    } finally {
      await kafka.close();
    }
  }

  test('serves a client that has all three', async () => {
    expect(await roundTrip(right)).toEqual(['hello']);
  });

  test.each<[string, Partial<KafkaSettings>, RegExp]>([
    ['a wrong password', { kafkaPassword: 'barley' }, /authentication failed/i],
    ['an unknown authority', { kafkaCaFile: undefined }, /self.signed certificate/],
    ['no client certificate', { kafkaCertFile: undefined, kafkaKeyFile: undefined }, /certificate|closed/i],
  ])('%s fails, and says why', async (_, wrong, reason) => {
    await expect(roundTrip({ ...right, ...wrong })).rejects.toThrow(reason);
  });
});

test.each([
  [{ kafkaBrokers: 'kafka' }, /--kafka-brokers: expected brokers such as/],
  [{ kafkaTopicPrefix: 'a b' }, /--kafka-topic-prefix/],
  [{ kafkaPartitions: 17 }, /from 1 to 16/],
  [{ kafkaCaFile: 'no-such-file.pem' }, /readable PEM file/],
  [{ kafkaSasl: 'plain', kafkaUsername: 'shop' }, /--kafka-password go together/],
])('the settings %j are refused', (flags, reason) => {
  expect(() => readSettings(flags, {})).toThrow(reason);
});
