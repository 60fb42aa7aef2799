import type { Change } from '#contracts';
import { Bus, type ChangeHandler, type Subscription } from './bus.js';

/** A function call, not a broker: until the subscribers have committed a batch, the outbox is what holds it. */
export class InProcessBus extends Bus {
  private readonly handlers = new Map<string, ChangeHandler>();
  private readonly deliveries = new Set<Promise<unknown>>();

  async publish(changes: Change[]): Promise<void> {
    if (this.handlers.size === 0) throw new Error('Nothing is subscribed to the changes.');
    const delivery = Promise.all([...this.handlers.values()].map((handler) => handler(changes)));
    this.deliveries.add(delivery);
    await delivery.finally(() => this.deliveries.delete(delivery));
  }

  subscribe(group: string, handler: ChangeHandler): Subscription {
    this.handlers.set(group, handler);
    return {
      stop: async () => {
        this.handlers.delete(group);
        await Promise.allSettled(this.deliveries);
      },
    };
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.deliveries);
  }
}
