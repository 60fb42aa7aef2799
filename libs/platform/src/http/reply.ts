import type { FastifyReply } from 'fastify';
import { type BatchResult, only, type Written } from '#contracts';

export type Reply = FastifyReply;

export function sendVersioned(reply: Reply, resource: { version: number }): void {
  void reply.header('etag', `"${resource.version}"`).send(resource);
}

export function sendWritten(reply: Reply, written: Written<{ version: number }>): void {
  const { resource, created, warnings, token } = only(written);
  void reply.code(created ? 201 : 200).header('consistency-token', token);
  sendVersioned(reply, { ...resource, ...(warnings.length > 0 && { warnings }) });
}

export function sendBatch(reply: Reply, { results, token }: { results: BatchResult[]; token: string }): void {
  void reply.header('consistency-token', token).send({ results });
}
