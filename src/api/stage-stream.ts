import { Duplex, Readable } from "node:stream";
import { UsageError } from "../common/errors.js";
import { Tally } from "../common/tally.js";

/** An object stream for `stream.pipeline` that gives `Out` and takes `In`. Its tally is complete once it has ended. */
export type Stage<Out, In = unknown> = Taking<In> & Duplex & Tallied<Out>;

/** A stream that gives `Out` and takes nothing, and so starts a pipeline. */
export type Origin<Out> = Readable & Tallied<Out>;

/** An editor offers these first. Node's own, which take anything, remain. */
interface Taking<In> {
  write(item: In, done?: (error: Error | null | undefined) => void): boolean;
  end(item: In, done?: () => void): this;
}

/** Joined with `&`: an interface that extended a stream with this would not fit the types of `stream.pipeline`. */
interface Tallied<Out> {
  readonly tally: Tally;
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<Out>;
}

/** What stages take. Node's streams are untyped, so only a check can tell that they were joined wrongly. */
const IS_ITEM_OF = {
  bytes: (item: unknown) => typeof item === "string" || item instanceof Uint8Array,
  passes: (item: unknown) => "timeSeconds" in Object(item),
  crossovers: (item: unknown) => "partners" in Object(item),
  "grid parts": (item: unknown) => "nodes" in Object(item),
  "arrays of cap lines": Array.isArray,
};

/** How many items wait at each end of a stage. Node's usual 16 would hold much memory when passes are long. */
const WAITING_ITEMS = 4;

/** This is not `Duplex.from`, which never closes if it is destroyed while its generator waits for input. */
export function stageStream<In, Out>(
  takes: keyof typeof IS_ITEM_OF,
  run: (items: AsyncIterable<In>, tally: Tally) => AsyncGenerator<Out>,
): Stage<Out, In> {
  const tally = new Tally();
  let written: { item: In; done(): void } | undefined;
  let ended = false;
  let wake = (): void => {};
  async function* input(): AsyncGenerator<In> {
    while (!stream.destroyed) {
      if (written) {
        const { item, done } = written;
        written = undefined;
        done();
        yield item;
      } else if (ended) return;
      else
        await new Promise<void>((settle) => {
          wake = settle;
        });
    }
    throw new Error("the stage was destroyed before its input ended");
  }
  const output = run(input(), tally);
  const stream = new Duplex({
    objectMode: true,
    highWaterMark: WAITING_ITEMS,
    write(item, _, done) {
      if (!IS_ITEM_OF[takes](item)) return done(new UsageError(`a stage that takes ${takes} was given something else`));
      written = { item, done };
      wake();
    },
    final(done) {
      ended = true;
      wake();
      done();
    },
    read() {
      output.next().then(
        (next) => this.push(next.done ? null : next.value),
        (error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      // This wakes a generator that waits for input, so that it closes its files and threads.
      wake();
      output.return(undefined).then(() => done(error), done);
    },
  });
  return Object.assign(stream, { tally });
}

export function originStream<Out>(run: (tally: Tally) => AsyncIterable<Out>): Origin<Out> {
  const tally = new Tally();
  return Object.assign(Readable.from(run(tally)), { tally });
}
