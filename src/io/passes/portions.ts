/*
 * The part of reading that needs only one source: decoding and selecting. It gives plain data, so another thread or
 * another machine can do it. What depends on the order of the sources is left to read.ts.
 */

import { DataError } from "../../common/errors.js";
import { Tally } from "../../common/tally.js";
import { LakeLosses } from "../../formats/decoding/lake-losses.js";
import { type DecodeLog, NotAltimetry, type Source } from "../../formats/decoding/source.js";
import { nameInBeam } from "../../formats/decoding/water-names.js";
import { type Pass, selectSamples } from "../../model/pass.js";
import type { WaterName } from "../../model/water-name.js";
import { type AreaTest, type Offered, Selector } from "../../stages/read/select.js";
import { NamesMet } from "../../stages/read/water-names.js";
import { decodeSource } from "./decode.js";
import type { ReadOptions } from "./read-options.js";

/** How many skips of each kind are named in warnings. */
export const MOST_NAMED = 10;

/** Some of a source's selected samples, and what was met on the way to them. */
export interface Portion extends Pick<Source, "name" | "isStore"> {
  pieces: Pass[];
  /** True when the pieces are whole passes, from an earlier stage. */
  grouped: boolean;
  notes: Notes;
  /** Set on the last portion of a source that was opened. */
  offered?: Offered;
}

interface Notes {
  tally: Pick<Tally, "counts" | "rejected" | "warnings">;
  /** Only the first few of each kind have a message. */
  skipped: Map<string, { count: number; messages: string[] }>;
  lakes: { kept: number; lost: number; remedy?: string }[];
  /** The first names of water bodies that the reader has met. */
  waterNames: WaterName[];
}

/** Give it sources in the order of the input, though not necessarily all of them. */
export class PortionReader {
  private readonly tally = new Tally();
  private skipped: Notes["skipped"] = new Map();
  private lakes: Notes["lakes"] = [];
  private readonly selector: Selector;
  /** It searches the first files that this reader has, and so all of its own that are among the first of the input. */
  private readonly lakeLosses = new LakeLosses();
  private readonly namesMet = new NamesMet();
  private sifting = false;

  constructor(
    private readonly options: ReadOptions,
    area: AreaTest | undefined,
  ) {
    this.selector = new Selector(options, area, this.tally);
  }

  async *read(sources: AsyncIterable<Source>): AsyncGenerator<Portion> {
    // A source that failed may have left some.
    this.takeNotes();
    for await (const source of sources) {
      const { name, isStore, passedOver } = source;
      if (passedOver) this.tally.reject(passedOver);
      else {
        for await (const { pieces, grouped } of this.decoded(source))
          yield { name, isStore, pieces: this.selected(pieces, name), grouped, notes: this.takeNotes() };
      }
      const offered = passedOver ? undefined : this.selector.offered();
      yield { name, isStore, pieces: [], grouped: false, notes: this.takeNotes(), offered };
    }
  }

  private async *decoded(source: Source): AsyncGenerator<{ pieces: readonly Pass[]; grouped: boolean }> {
    const { options } = this;
    const skip = (what: string, { message }: DataError): void => {
      const kind = this.skipped.get(what) ?? { count: 0, messages: [] };
      if (kind.count++ < MOST_NAMED) kind.messages.push(message);
      this.skipped.set(what, kind);
    };
    const log: DecodeLog = {
      tally: this.tally,
      selection: this.selector,
      namesMet: this.namesMet,
      lakeLosses: { add: (...file) => this.addLakes(...file) },
      badRecord(error) {
        if (!options.skipBad) throw error;
        skip("bad record", error);
      },
    };
    try {
      const { pieces, grouped } = await decodeSource(source, options, log);
      for await (const batch of pieces) yield { pieces: batch, grouped };
    } catch (error) {
      if (error instanceof NotAltimetry && source.foundInFolder) skip("file that is not altimetry", error);
      else if (error instanceof DataError && options.skipBad && !source.isStore) skip("rest of a damaged file", error);
      else throw error;
    }
  }

  private selected(pieces: readonly Pass[], name: string): Pass[] {
    const kept: Pass[] = [];
    for (const piece of pieces) {
      this.tally.count("samplesIn", piece.timeSeconds.length);
      const wanted = this.selector.select(piece, name);
      if (wanted) this.namesMet.add(wanted.water ?? nameInBeam(wanted));
      this.sifting ||= wanted !== piece;
      // A piece may be a view of a large chunk, which a few wanted pieces among many must not keep alive.
      if (wanted)
        kept.push(this.sifting && wanted === piece ? selectSamples(piece, [...piece.rejection.keys()]) : wanted);
    }
    return kept;
  }

  private addLakes(kept: number, lost: number, findRemedy: () => string | undefined): void {
    let remedy: string | undefined;
    this.lakeLosses.add(kept, lost, () => {
      remedy = findRemedy();
      return remedy;
    });
    this.lakes.push({ kept, lost, remedy });
  }

  private takeNotes(): Notes {
    const { tally, skipped, lakes } = this;
    const { counts, rejected, warnings } = tally;
    // The decoder and the selector hold the tally, so it is emptied and not replaced.
    Object.assign(tally, new Tally());
    [this.skipped, this.lakes] = [new Map(), []];
    return { tally: { counts, rejected, warnings }, skipped, lakes, waterNames: [...this.namesMet.names] };
  }
}
