/** The platform's settings fit this shape, and describe each of them. */
export interface KafkaSettings {
  kafkaBrokers?: string[] | undefined;
  kafkaTopicPrefix: string;
  kafkaPartitions: number;
  kafkaReplicationFactor?: number | undefined;
  /** In seconds. */
  kafkaSessionTimeout: number;
  kafkaTls?: boolean;
  kafkaCaFile?: string | undefined;
  kafkaCertFile?: string | undefined;
  kafkaKeyFile?: string | undefined;
  kafkaSasl?: 'plain' | 'scram-sha-256' | 'scram-sha-512' | undefined;
  kafkaUsername?: string | undefined;
  kafkaPassword?: string | undefined;
}
