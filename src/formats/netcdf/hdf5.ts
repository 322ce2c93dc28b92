import type { Module } from "h5wasm/node";
import { DataError, errorAt } from "../../common/errors.js";
import { DAMAGED } from "./header.js";
import type { RandomAccess } from "./random-access.js";

export type Library = typeof Module;

/** One open file. Every call into the library goes through `attempt`, which turns any failure into a DataError. */
export interface Hdf5File {
  attempt<T>(place: string, call: (library: Library, id: bigint) => T): T;
  close(): void;
}

/** One copy of the library, which sees one file and nothing else. */
interface Instance {
  library: Library;
  file?: RandomAccess;
  /** What the library tried to print: the only sign of most of its failures. */
  complaints: string;
  /** What reading the bytes threw. */
  failure?: unknown;
}

const SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
const HEAP_SIGNATURE = [...Buffer.from("GCOL\x01")];
const PATH = "/input";
/** WebAssembly memory never shrinks, so a copy that has grown past this is dropped. */
const MOST_KEPT_BYTES = 128 * 2 ** 20;

/** Starting a copy costs more than reading a small file, so one is kept. One that has failed is never used again. */
let idle: Instance | undefined;

export function isHdf5(head: Uint8Array): boolean {
  return SIGNATURE.every((byte, index) => head[index] === byte);
}

export async function openHdf5(file: RandomAccess): Promise<Hdf5File> {
  const kept = idle;
  idle = undefined;
  const instance = kept ?? (await startInstance());
  instance.file = file;
  let healthy = true;
  function guarded<T>(place: string, call: () => T): T {
    if (instance.file !== file) throw new RangeError(`${file.name} is closed`);
    try {
      if (healthy) {
        const result = call();
        if (instance.complaints === "" && !instance.failure) return result;
      }
    } catch (error) {
      instance.failure ??= error;
    }
    healthy = false;
    throw instance.failure instanceof DataError ? instance.failure : errorAt(file.name, place, causeOf(instance));
  }
  const id = guarded("header", () => instance.library.open(PATH, instance.library.H5F_ACC_RDONLY, false, -1, -1));
  return {
    attempt: (place, call) => guarded(place, () => call(instance.library, id)),
    close() {
      if (instance.file !== file) return;
      const closed = healthy && instance.library.close_file(id) >= 0 && instance.complaints === "";
      instance.file = undefined;
      if (closed && instance.library.HEAPU8.length <= MOST_KEPT_BYTES) idle = instance;
    },
  };
}

function causeOf({ complaints }: Instance): string {
  if (/required filter/.test(complaints)) {
    return "is compressed in a way that cannot be read; `nccopy -F none` rewrites the file without it";
  }
  const cut = /truncated file: eof = (\d+).*stored_eof = (\d+)/.exec(complaints);
  return `${cut ? `it promises ${cut[2]} bytes, and there are ${cut[1]}` : "cannot be read as netCDF-4"}; ${DAMAGED}`;
}

async function startInstance(): Promise<Instance> {
  const library = await newLibrary();
  const instance: Instance = { library, complaints: "" };
  serveFile(instance);
  return instance;
}

interface Stream {
  fd: number;
  position: number;
}

interface FileSystem {
  ErrnoError: new (errno: number) => Error;
  createStream(stream: object): Stream;
  closeStream(fd: number): void;
}

const NO_SUCH_FILE = 44;
const INPUT_ERROR = 29;

/**
 * Replaces the library's file system with one that serves only this file. A scratch file then needs no name, a link
 * inside the file leads nowhere, a dropped copy of the library holds no handle, and nothing is printed.
 */
function serveFile(instance: Instance): void {
  const system = instance.library.FS as unknown as FileSystem;
  const fileAt = (path: string): RandomAccess => {
    if (path !== PATH || !instance.file) throw new system.ErrnoError(NO_SUCH_FILE);
    return instance.file;
  };
  const epoch = new Date(0);
  const stat = (path: string) => {
    return { size: fileAt(path).size, mode: 0o100444, dev: 1, ino: 1, atime: epoch, mtime: epoch, ctime: epoch };
  };
  Object.assign(system, {
    stat,
    lstat: stat,
    fstat: () => stat(PATH),
    open: (path: string, flags: number) => fileAt(path) && system.createStream({ path, flags, position: 0 }),
    close: (stream: Stream) => system.closeStream(stream.fd),
    llseek(stream: Stream, offset: number, whence: number): number {
      stream.position = offset + [0, stream.position, fileAt(PATH).size][whence];
      return stream.position;
    },
    read(stream: Stream, heap: Int8Array, offset: number, length: number, position?: number): number {
      const file = fileAt(PATH);
      const start = position ?? stream.position;
      const count = Math.min(length, file.size - start);
      if (!(count > 0)) return 0;
      try {
        const bytes = file.read(start, count);
        checkGlobalHeap(file, start, bytes);
        new Uint8Array(heap.buffer, offset, count).set(bytes);
      } catch (error) {
        instance.failure = error;
        throw new system.ErrnoError(INPUT_ERROR);
      }
      if (position === undefined) stream.position += count;
      return count;
    },
    write(_stream: Stream, heap: Int8Array, offset: number, length: number): number {
      instance.complaints += Buffer.from(heap.buffer, offset, length).toString("latin1");
      return length;
    },
  });
}

/** A global heap has no checksum, and the library walks a damaged one for ever. It is walked here first. */
function checkGlobalHeap(file: RandomAccess, start: number, bytes: Uint8Array): void {
  const HEADER_BYTES = 16;
  if (bytes.length < HEADER_BYTES || !HEAP_SIGNATURE.every((byte, index) => bytes[index] === byte)) return;
  const entry = (offset: number): { free: boolean; size: number } => {
    const header = Buffer.from(
      offset + HEADER_BYTES <= bytes.length
        ? bytes.subarray(offset, offset + HEADER_BYTES)
        : file.read(start + offset, HEADER_BYTES),
    );
    return { free: header.readUInt16LE(0) === 0, size: Number(header.readBigUInt64LE(8)) };
  };
  const damaged = (): DataError => errorAt(file.name, `byte ${start}`, `a heap's sizes do not add up; ${DAMAGED}`);
  const end = entry(0).size;
  if (start + end > file.size) throw damaged();
  for (let offset = HEADER_BYTES; offset + HEADER_BYTES <= end; ) {
    const { free, size } = entry(offset);
    const step = free ? size : HEADER_BYTES + Math.ceil(size / 8) * 8;
    offset += step;
    if (step < HEADER_BYTES || offset > end) throw damaged();
  }
}

/** A new copy of the library. The package's own entry point holds a single one for good, so its factory is called directly. */
async function newLibrary(): Promise<typeof Module> {
  const factory: { default(settings: object): Promise<typeof Module> } = await import(
    new URL("hdf5_util.js", import.meta.resolve("h5wasm/node")).href
  );
  const silent = (): void => {};
  return factory.default({ noInitialRun: true, print: silent, printErr: silent });
}
