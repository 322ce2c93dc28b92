import { allocateNumbers } from "../../common/pool.js";
import {
  CROSSOVER_COLUMNS,
  type CrossoverColumn,
  type PassCrossings,
  type Track,
  trackKey,
  type UnusedPass,
} from "../../model/crossover.js";
import { nameOf } from "../../model/pass.js";
import type { Source } from "../decoding/source.js";
import { columnBytes, copyColumn, required } from "./columns.js";
import { decodeStream, type ItemDecoder } from "./frame-reader.js";
import { encodeStream, type ItemEncoder } from "./frame-writer.js";
import { altistream } from "./generated/messages.js";
import { partOfMessage } from "./grid-parts.js";
import { decodePass, encodePass, versionForPass } from "./pass-message.js";

export function encodeCrossoverStream(items: AsyncIterable<PassCrossings>): AsyncGenerator<Uint8Array> {
  const positions = new Map<Track, number>();
  let profiles = 0;
  const encode: ItemEncoder<PassCrossings> = (item, writer) => {
    if (item.profile) positions.set(item.track, profiles++);
    const message: altistream.PassCrossings.$Properties = {
      track: item.track,
      part: item.part,
      unused: item.unused,
      profile: item.profile && encodePass(item.profile),
      partner: item.partners.map((partner) => required(positions.get(partner), "a partner's profile")),
    };
    for (const name of CROSSOVER_COLUMNS) message[name] = columnBytes(item[name]);
    return altistream.PassCrossings.encode(message, writer);
  };
  return encodeStream("crossovers", items, encode, {}, ({ profile }) => versionForPass(profile));
}

export function decodeCrossoverStream(source: Source): AsyncGenerator<PassCrossings> {
  return decodeStream(source, "crossovers", crossingsDecoder);
}

export function trackOfMessage(message: altistream.Track.$Properties | null | undefined): Track {
  const track = required(message, "the track") as altistream.Track;
  const { startSeconds, endSeconds, sampleCount } = track;
  return { ...nameOf(track), startSeconds, endSeconds, sampleCount };
}

export function unusedOfMessages(messages: altistream.UnusedPass.$Properties[]): { unused?: UnusedPass[] } {
  const unused = messages.map(({ track, rejection }) => ({ track: trackOfMessage(track), rejection: rejection ?? 0 }));
  return unused.length > 0 ? { unused } : {};
}

function crossingsDecoder(): ItemDecoder<PassCrossings> {
  const tracks: Track[] = [];
  const byKey = new Map<string, Track>();
  return (bytes) => {
    const message = altistream.PassCrossings.decode(bytes);
    const named = trackOfMessage(message.track);
    const profile = message.profile.length > 0 ? decodePass(message.profile) : undefined;
    if (profile) {
      tracks.push(named);
      byKey.set(trackKey(named), named);
    }
    const partners = message.partner.map((position) => required(tracks[position], `partner ${position}`));
    const columns = {} as Record<CrossoverColumn, Float64Array>;
    for (const name of CROSSOVER_COLUMNS)
      columns[name] = copyColumn(message[name], allocateNumbers(partners.length), name);
    const part = message.part && { part: partOfMessage(message.part) };
    return {
      track: required(byKey.get(trackKey(named)), "the pass's profile"),
      profile,
      partners,
      ...columns,
      ...part,
      ...unusedOfMessages(message.unused),
    };
  };
}
