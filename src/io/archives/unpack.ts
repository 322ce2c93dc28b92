/* Zip and tar archives are read as folders are: in name order, with what is no altimetry skipped. */

import { DataError } from "../../common/errors.js";
import { compareText } from "../../common/text-order.js";
import { NotAltimetry, peek, type Source } from "../../formats/decoding/source.js";
import type { RandomAccess } from "../../formats/netcdf/random-access.js";
import { MANIFEST_NAME } from "../../formats/store/manifest.js";
import { fileSize, type Input, openBytes, openFile } from "../files/inputs.js";
import { openRandomAccess } from "../files/netcdf.js";
import { reasonsToPassOver } from "../passes/product-files.js";
import { type Member, printable } from "./member.js";

const GIBIBYTE = 2 ** 30;

/** What one input may hold, with all the archives within it. */
export interface ArchiveLimits {
  depth: number;
  members: number;
  unpackedBytes: number;
}

/** Altimetry packs to a twentieth at best, so an archive that grows by far more is something else. */
export function archiveLimits(packedBytes?: number): ArchiveLimits {
  const unpackedBytes = packedBytes === undefined ? 64 * GIBIBYTE : GIBIBYTE + 200 * packedBytes;
  return { depth: 4, members: 200_000, unpackedBytes };
}

/** A tar header has its mark at this offset. */
const TAR_MARK_OFFSET = 257;
const HEAD_BYTES = 512;

/** The source itself or, if it is an archive, its members. Each is closed when the next is asked for. */
export function unpacked(source: Source, limits = archiveLimits()): AsyncGenerator<Source> {
  return new Unpacker(limits).sourcesOf(source, 0);
}

/** The sources of an input that is no store: a file, or the members of an archive. */
export async function* openFileInput({ path, foundInFolder, passedOver }: Input): AsyncGenerator<Source> {
  if (passedOver) yield passedOverSource(path, passedOver);
  else yield* unpacked({ ...(await openFile(path)), foundInFolder }, archiveLimits(fileSize(path)));
}

/** Stands for a file that is counted and not opened. */
function passedOverSource(name: string, passedOver: string): Source {
  return { ...failingSource(name, new NotAltimetry(`${name}: is a ${passedOver}`)), passedOver };
}

class Unpacker {
  private members = 0;
  private unpackedBytes = 0;

  constructor(private readonly limits: ArchiveLimits) {}

  /** A fault is thrown from a source's bytes, where `--skip-bad` can count it and go on. */
  async *sourcesOf(given: Source, depth: number): AsyncGenerator<Source> {
    try {
      const { head, source } = await peek(given, HEAD_BYTES);
      const format = formatOf(head);
      if (format) yield* this.archiveSources(source, format, depth + 1);
      else yield source;
    } catch (error) {
      if (!(error instanceof DataError) || (depth > 0 && error instanceof OverLimit)) throw error;
      yield { ...failingSource(given.name, error), foundInFolder: given.foundInFolder };
    } finally {
      await given.chunks[Symbol.asyncIterator]().return?.();
    }
  }

  private async *archiveSources(archive: Source, format: "zip" | "tar", depth: number): AsyncGenerator<Source> {
    if (depth > this.limits.depth) throw new OverLimit(archive.name, `archives ${this.limits.depth} deep`);
    // A member's bytes are counted already.
    const bytes = await openRandomAccess(depth > 1 || archive.path ? archive : this.counted(archive));
    try {
      const members = await this.list(bytes, format);
      const reasons = reasonsToPassOver(members.map(({ path }) => ({ path, foundInFolder: true })));
      const nameOf = ({ path }: Member): string => `${archive.name}/${printable(path.replace(/^(\.?\/)+/, ""))}`;
      let statedBytes = 0;
      for (const [index, member] of members.entries()) {
        if (!reasons[index]) statedBytes += member.unpackedBytes;
        this.checkBytes(nameOf(member), statedBytes);
      }
      for (const [index, member] of members.entries()) {
        const name = nameOf(member);
        const reason = member.isLink ? "link in an archive" : reasons[index];
        yield* reason ? [passedOverSource(name, reason)] : this.memberSources(name, member, depth);
      }
    } finally {
      bytes.close();
    }
  }

  private async list(bytes: RandomAccess, format: "zip" | "tar"): Promise<Member[]> {
    const listed = format === "zip" ? (await import("./zip.js")).zipMembers : (await import("./tar.js")).tarMembers;
    const members: Member[] = [];
    const checkCount = (more: number): void => {
      if (this.members + more > this.limits.members) throw new OverLimit(bytes.name, `${this.limits.members} members`);
    };
    for await (const member of listed(bytes, checkCount)) {
      checkCount(1);
      this.members++;
      const parts = member.path.split("/");
      // A store's segments hold removed passes too, so they cannot be read as loose files.
      if (parts.includes(MANIFEST_NAME)) throw new DataError(`${bytes.name}: holds a store; unpack it first`);
      if (member.path === "[Content_Types].xml" || member.path === "mimetype")
        throw new NotAltimetry(`${bytes.name}: is a spreadsheet or another office document; save a table as CSV`);
      if (!parts.some((part) => /^\.[^.]/.test(part))) members.push(member);
    }
    return members.sort((one, other) => compareText(one.path, other.path));
  }

  private async *memberSources(name: string, member: Member, depth: number): AsyncGenerator<Source> {
    let tested = !member.hasChecksum;
    async function* chunks(): AsyncGenerator<Buffer> {
      try {
        yield* member.chunks(name);
        tested = true;
      } catch (error) {
        tested = true;
        throw error;
      }
    }
    try {
      const source = await openBytes(name, chunks());
      yield* this.sourcesOf({ ...this.counted(source), foundInFolder: true }, depth);
      // Damage can make data look like something else, so a member that was skipped must still pass its checksum.
      if (!tested) for await (const _ of this.counted({ name, chunks: member.chunks(name) }).chunks);
    } catch (error) {
      if (!(error instanceof DataError) || error instanceof OverLimit) throw error;
      yield failingSource(name, error);
    }
  }

  private checkBytes(name: string, moreBytes: number): void {
    if (this.unpackedBytes + moreBytes <= this.limits.unpackedBytes) return;
    throw new OverLimit(name, `${(this.limits.unpackedBytes / GIBIBYTE).toFixed(1)} GiB unpacked`);
  }

  private counted(source: Source): Source {
    const count = (length: number): void => {
      this.checkBytes(source.name, length);
      this.unpackedBytes += length;
    };
    async function* chunks(): AsyncGenerator<Buffer> {
      for await (const chunk of source.chunks) {
        count(chunk.length);
        yield chunk;
      }
    }
    return { ...source, chunks: chunks() };
  }
}

/** Ends the reading of the whole input, and not only of one member. */
class OverLimit extends DataError {
  constructor(name: string, limit: string) {
    super(`${name}: passes the limit of ${limit} in one input; unpack the archive first`);
  }
}

function formatOf(head: Buffer): "zip" | "tar" | undefined {
  const holds = (offset: number, mark: string): boolean =>
    head.toString("latin1", offset, offset + mark.length) === mark;
  if (holds(0, "PK\x03\x04") || holds(0, "PK\x05\x06")) return "zip";
  return holds(TAR_MARK_OFFSET, "ustar\0") || holds(TAR_MARK_OFFSET, "ustar  \0") ? "tar" : undefined;
}

function failingSource(name: string, error: DataError): Source {
  return { name, chunks: { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(error) }) } };
}
