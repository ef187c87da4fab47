import { requireFunction } from '../../../platform/arguments.js';
import type { EventListener, EventMap, ServerEvents } from './types.js';

type Type = keyof EventMap;

interface Subscription {
  /** msw also has `'*'`, for every event. */
  readonly type: Type | '*';
  readonly listener: (event: never) => unknown;
  readonly once?: boolean;
  readonly signal?: AbortSignal;
}

export class Events implements ServerEvents {
  #subscriptions: readonly Subscription[] = [];

  on<T extends Type>(type: T, listener: EventListener<T>, options?: Partial<Subscription>): this {
    requireFunction('events.on: the listener', listener);
    this.#subscriptions = [...this.#subscriptions, { ...options, type, listener }];
    return this;
  }

  once<T extends Type>(type: T, listener: EventListener<T>): this {
    return this.on(type, listener, { once: true });
  }

  removeListener<T extends Type>(type: T, listener: EventListener<T>): this {
    return this.#remove((it) => it.type === type && it.listener === listener);
  }

  removeAllListeners(type?: Type): this {
    return this.#remove((it) => type === undefined || it.type === type);
  }

  get isAnyHeard(): boolean {
    return this.#subscriptions.length > 0;
  }

  isHeard(type: Type): boolean {
    return this.#hearing(type).length > 0;
  }

  /** The event is made only if it is heard. What a listener throws is thrown from here. */
  emit<T extends Type>(type: T, details: () => Omit<EventMap[T], 'type'>): void {
    const hearing = this.#hearing(type);
    if (hearing.length === 0) return;
    const event = { type, ...details() };
    this.#remove((it) => it.once === true && hearing.includes(it));
    for (const { listener } of hearing) listener(event as never);
  }

  #hearing(type: Type): Subscription[] {
    return this.#subscriptions.filter((it) => (it.type === type || it.type === '*') && !it.signal?.aborted);
  }

  #remove(isMeant: (subscription: Subscription) => boolean): this {
    this.#subscriptions = this.#subscriptions.filter((it) => !isMeant(it));
    return this;
  }
}
