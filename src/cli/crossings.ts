import { decodeCrossoverStream } from "../formats/protobuf/crossovers.js";
import type { PassCrossings } from "../model/crossover.js";
import { sourcesOf } from "./streams.js";

export async function* crossingsOf(paths: string[]): AsyncGenerator<PassCrossings> {
  for await (const source of sourcesOf(paths)) yield* decodeCrossoverStream(source);
}
