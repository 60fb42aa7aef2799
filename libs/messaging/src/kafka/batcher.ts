import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Message, type MessageHandler, sizeOf } from './message.js';

const MAX_BYTES = 16 * 1024 * 1024;

interface Waiting {
  messages: Message[];
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * kafkajs hands over each partition's messages on their own. This merges what arrives together into calls of bounded
 * size, one at a time. It waits for no more than the current turn of the event loop, so a lone message goes at once.
 */
export class Batcher {
  private readonly waiting: Waiting[] = [];
  private draining: Promise<void> | undefined;

  constructor(
    private readonly handle: MessageHandler,
    private readonly maxMessages: number,
  ) {}

  get busy(): boolean {
    return this.draining !== undefined;
  }

  /** Resolves once all of the messages are handled. */
  add(messages: Message[]): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ messages, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  async idle(): Promise<void> {
    await this.draining;
  }

  private async drain(): Promise<void> {
    await nextTurn();
    while (this.waiting.length > 0) {
      try {
        await this.handle(this.take());
        while (this.waiting[0]?.messages.length === 0) this.waiting.shift()?.resolve();
      } catch (error) {
        for (const { reject } of this.waiting.splice(0)) reject(error);
      }
    }
    this.draining = undefined;
  }

  private take(): Message[] {
    const batch: Message[] = [];
    let bytes = 0;
    for (const { messages } of this.waiting) {
      let taken = 0;
      for (const message of messages) {
        if (batch.length >= this.maxMessages || bytes >= MAX_BYTES) break;
        batch.push(message);
        bytes += sizeOf(message);
        taken++;
      }
      messages.splice(0, taken);
    }
    return batch;
  }
}
