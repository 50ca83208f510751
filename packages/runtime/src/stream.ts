import { refuse, type LaunchLimits } from "@warploom/ir";
import { andThen } from "./awaitable.ts";
import type { Awaitable, Device, DeviceInfo, Queue } from "./devices/device.ts";
import type { Holdable } from "./memory/shared-resource.ts";

/** An open device. */
export class ComputeDevice {
  /** Such as `cpu` or `opencl:1`. */
  readonly id: string;
  readonly name: string;
  readonly details: string;
  readonly limits: LaunchLimits;
  /** Where work goes that names no stream. */
  readonly defaultStream: Stream;
  /** @internal */
  readonly backend: Device;

  /** @internal */
  constructor(id: string, { name, details, limits }: DeviceInfo, backend: Device) {
    this.id = id;
    this.name = name;
    this.details = details;
    this.limits = limits;
    this.backend = backend;
    this.defaultStream = new Stream(this, true);
  }

  /** A further line of work, which runs beside the others. */
  createStream(): Stream {
    return new Stream(this, false);
  }
}

/** A point in a stream's work. */
export interface TimingEvent {
  /** Settles when the stream gets there, with the time on the clock of `performance.now()`. */
  readonly reached: Promise<number>;
  /** The milliseconds from an earlier event to this one, once both are reached. */
  since(start: TimingEvent): Promise<number>;
}

const abandonedQueues = new FinalizationRegistry<Queue>((queue) => queue.release());

/**
 * Copies and launches that run in the order that they were asked for. Each returns a promise. On a stream from
 * `createStream` those need no `await`, because `synchronize` reports a failure.
 */
export class Stream {
  readonly device: ComputeDevice;
  private readonly isDefault: boolean;
  private queue: Queue | undefined;
  /** Settles, without failing, when all the work so far is over. Undefined when it is. */
  private tail: Promise<void> | undefined;
  private failure: { readonly error: unknown } | undefined;
  private loan: { readonly isBorrower: () => boolean; readonly stream: Stream } | undefined;
  private released = false;

  /** @internal */
  constructor(device: ComputeDevice, isDefault: boolean) {
    this.device = device;
    this.isDefault = isDefault;
  }

  /** Waits for all the work so far. Rejects with the first failure since the last call. */
  async synchronize(): Promise<void> {
    if (this.loan?.isBorrower()) return this.loan.stream.synchronize();
    await this.tail;
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
  }

  /** Calls `body`, then synchronizes, even if `body` throws. */
  async autoSynchronize<T>(body: (stream: Stream) => T | Promise<T>): Promise<T> {
    let result: T;
    try {
      result = await body(this);
    } catch (error) {
      await this.synchronize().catch(() => undefined);
      throw error;
    }
    await this.synchronize();
    return result;
  }

  recordEvent(): TimingEvent {
    const reached = this.submit(() => performance.now());
    return { reached, since: async (start) => (await reached) - (await start.reached) };
  }

  /** Holds back later work until an event of another stream is reached. */
  waitFor(event: TimingEvent): void {
    void this.submit(() => event.reached);
  }

  /** Frees the stream when its work is over. The default stream stays. */
  release(): void {
    if (this.isDefault || this.released) return;
    this.released = true;
    abandonedQueues.unregister(this);
    void andThen(this.tail, () => this.queue?.release());
  }

  /**
   * Runs `work` in its turn, which on an idle stream is now, and keeps what it `uses` alive until it is over.
   * @internal
   */
  submit<T>(work: (queue: Queue) => Awaitable<T>, uses: readonly Holdable[] = []): Promise<T> {
    if (this.loan?.isBorrower()) return this.loan.stream.submit(work, uses);
    let result: Awaitable<T>;
    try {
      if (this.released) refuse("released", "The stream has been released.");
      const queue = this.queue ?? this.openQueue();
      result = this.tail ? this.tail.then(() => work(queue)) : work(queue);
    } catch (error) {
      return this.fail(error);
    }
    if (!(result instanceof Promise)) return Promise.resolve(result);
    for (const resource of uses) resource.hold();
    const finish = (): void => {
      for (const resource of uses) resource.letGo();
      if (this.tail === tail) this.tail = undefined;
    };
    const tail: Promise<void> = result.then(finish, (error: unknown) => {
      this.note(error);
      finish();
    });
    this.tail = tail;
    // Nobody synchronizes the default stream, so there a failure that nobody awaits must stay an unhandled one.
    return this.isDefault ? result.then((value) => value) : result;
  }

  /**
   * For work whose turn it is, and which calls users' code. What that code asks of this stream goes ahead of the
   * rest, where it would otherwise wait for the very work that is waiting for it.
   * @internal
   */
  async lend(isBorrower: () => boolean, body: () => Promise<void>): Promise<void> {
    const [outer, stream] = [this.loan, this.device.createStream()];
    this.loan = { isBorrower, stream };
    try {
      await stream.autoSynchronize(body);
    } finally {
      this.loan = outer;
      stream.release();
    }
  }

  /**
   * Reports work that was refused before its turn.
   * @internal
   */
  fail(error: unknown): Promise<never> {
    const failed = Promise.reject(error);
    this.note(error);
    if (!this.isDefault) failed.catch(() => undefined);
    return failed;
  }

  private note(error: unknown): void {
    if (!this.isDefault) this.failure ??= { error };
  }

  private openQueue(): Queue {
    const queue = this.device.backend.createQueue();
    abandonedQueues.register(this, queue, this);
    return (this.queue = queue);
  }
}
