import type { z } from 'zod';
import type { Problem, Source, WriteContext } from '#contracts';

/** What every message names. */
export interface Addressed {
  type: string;
  id: string;
  deleted: boolean;
  revision?: bigint | undefined;
}

/** One write that a message asks for. A mapped message may ask for several. */
export type Order<Content extends Addressed = Addressed> = Content & {
  /** It was made by a mapping, so it says nothing of the fields and attributes that it leaves out. */
  partial: boolean;
  /** The sender's counter starts again after this. */
  endsRevisions: boolean;
};

/**
 * Writes orders of one type, no two for the same stream, and gives each one's refusal if it has one. It runs while
 * other writers wait. `entity_not_found` makes a message wait.
 */
export type IntakeWriter<Content extends Addressed> = (
  type: string,
  orders: Order<Content>[],
  context: WriteContext,
) => Promise<(Problem | undefined)[]>;

/** The service that intake writes to. */
export interface IntakeTarget<Content extends Addressed> {
  readonly service: Source;
  /** A message of the service's own intake topic. */
  readonly schema: z.ZodType<Content>;
  streamOf(content: Content): string;
  /** Fetches what the orders need from elsewhere, before any lock is taken. */
  prepare(orders: Order<Content>[]): Promise<IntakeWriter<Content>>;
  /** Those of the entities that exist now. Only a service whose messages wait needs it. */
  existing?(type: string, ids: string[]): Promise<string[]>;
}

/** The entity that an order is about. A type's name has no slash. */
export function subjectOf({ type, id }: Addressed): string {
  return `${type}/${id}`;
}
