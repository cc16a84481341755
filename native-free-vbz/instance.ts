import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { CodecError, CodecMemoryError } from "./errors.ts";
import { kernelMemoryBytes } from "./process-limits.ts";

/** The exports of assembly/index.ts. Addresses go in and sizes come out. */
export interface Kernels {
  heapStart(): number;
  reserve(address: number, size: number): void;
  inflateZstd(source: number, size: number, target: number, limit: number): number;
  beginZstdStream(free: number): void;
  stepZstdStream(source: number, size: number): number;
  zstdStepAddress(): number;
  zstdStepSize(): number;
  isInZstdFrame(): number;
  inflateZlib(source: number, size: number, free: number, limit: number): void;
  inflatePair(
    isWrapped: boolean,
    a: number,
    sizeA: number,
    b: number,
    sizeB: number,
    free: number,
    limit: number,
  ): void;
  inflatedAddress(index: number): number;
  inflatedSize(index: number): number;
  storedSampleCount(encoding: number, source: number, size: number): number;
  decodeSignal(encoding: number, source: number, size: number, samples: number, free: number): number;
  beginRead(clipLow: number, clipHigh: number, flatSd: number): void;
  measureChunk(encoding: number, source: number, size: number, samples: number, free: number): void;
  endRead(): number;
  encodeSvb16(source: number, samples: number, target: number): number;
  encodeSvbZd(source: number, samples: number, target: number): number;
  encodeBareSvb32(source: number, samples: number, target: number): number;
  decodeBareSvb32(source: number, size: number, samples: number, wanted: number, target: number): void;
  readRows(
    from: number,
    limit: number,
    end: number,
    row: number,
    mostRows: number,
    columns: number,
    fields: number,
    fieldsEnd: number,
    starts: number,
  ): number;
  endOfRows(): number;
  teachLabel(table: number, from: number, length: number, index: number): number;
  fingerprintMemory(): number;
  fingerprintIds(count: number): void;
  columnAddress(column: number): number;
  reasonNumbers(): number;
  findBins(reads: number): void;
  tallyReads(reads: number, hasCopiedEvents: boolean): void;
  sortLengthsByReason(reads: number, labels: number): number;
  emptyTables(): void;
}

/** The part of the WebAssembly API in use; TypeScript declares it only for browsers. */
declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => { buffer: SharedArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

const PAGE_BYTES = 1 << 16;
/** As in scripts/build-steps/kernels.mjs. */
const INITIAL_PAGES = 320;

const alignUp = (address: number): number => Math.ceil(address / 64) * 64;

let isMemoryRefused = false;

/** A refusal is no fault of the data, and is remembered because each attempt costs several garbage collections. */
function createMemory(): { buffer: SharedArrayBuffer } {
  try {
    if (!isMemoryRefused)
      return new WebAssembly.Memory({
        initial: INITIAL_PAGES,
        maximum: kernelMemoryBytes() / PAGE_BYTES,
        shared: true,
      });
  } catch {
    isMemoryRefused = true;
  }
  throw new CodecMemoryError(
    "this process may not reserve the address space that decoding needs: " +
      "raise `ulimit -v`, or start Node with --disable-wasm-trap-handler",
  );
}

function throwOutOfMemory(): never {
  const mebibytes = kernelMemoryBytes() / 2 ** 20;
  throw new CodecMemoryError(
    `a block needs more than the ${mebibytes} MiB that a thread may decode in: raise \`ulimit -v\``,
  );
}

/**
 * The kernels and their memory, which is a stack: tables, the staging buffer, inflated records, then the scratch of one
 * call. No other thread sees the memory. It is "shared" because only then do views outlive its growth.
 */
export class Instance {
  readonly kernels: Kernels;
  readonly #memory = createMemory();
  #buffer = this.#memory.buffer;
  /** Each growth makes a new buffer object over the same bytes. */
  readonly #buffers = new WeakSet<ArrayBufferLike>([this.#buffer]);
  readonly #heapStart: number;
  #stagingEnd: number;
  #inflatedEnd: number;
  /** The first address that the present call may overwrite. */
  free = 0;
  /** What the tally kernel calls to hand rows over. */
  takeRows = (_table: number, _rows: number, _cells: number, _keys: number, _values: number): void => {};

  constructor() {
    const code = readFileSync(createRequire(import.meta.url).resolve("#dist/kernels.wasm"));
    const thrower = (kind: CodecError["code"]) => (message: number) => {
      throw new CodecError(kind, this.#text(message));
    };
    this.kernels = new WebAssembly.Instance(new WebAssembly.Module(code), {
      env: { memory: this.#memory },
      tally: { takeRows: (...rows: Parameters<Instance["takeRows"]>) => this.takeRows(...rows) },
      errors: { throwCorrupt: thrower("corrupt"), throwUnsupported: thrower("unsupported"), throwOutOfMemory },
    }).exports;
    this.#heapStart = this.#stagingEnd = this.#inflatedEnd = alignUp(this.kernels.heapStart());
  }

  stage(size: number): Uint8Array {
    this.kernels.reserve(this.#heapStart, size);
    this.#stagingEnd = this.#inflatedEnd = alignUp(this.#heapStart + size);
    return this.view(this.#heapStart, size);
  }

  /** Starts a call that leaves the staging buffer and the inflated records alone. */
  beginCall(): this {
    this.free = this.#inflatedEnd;
    return this;
  }

  /** Starts a call that replaces the inflated records. */
  beginInflate(): this {
    this.#inflatedEnd = this.#stagingEnd;
    return this.beginCall();
  }

  /** Keeps the present call from overwriting `bytes`, and tells whether they lie in this memory. */
  protect(bytes: Uint8Array): boolean {
    const { buffer } = bytes;
    if (buffer !== this.#buffer && !this.#buffers.has(buffer)) return false;
    this.free = Math.max(this.free, alignUp(bytes.byteOffset + bytes.length));
    return true;
  }

  /** The address of `bytes`, which are copied in if they lie elsewhere. */
  place(bytes: Uint8Array): number {
    if (this.protect(bytes)) return bytes.byteOffset;
    // Copies to shared memory go a word at a time only between addresses that are aligned alike.
    const address = this.free + (bytes.byteOffset % 8);
    this.kernels.reserve(address, bytes.length);
    this.view(address, bytes.length).set(bytes);
    this.free = alignUp(address + bytes.length);
    return address;
  }

  /** A view of an inflated record, which later calls leave alone. */
  keep(address: number, size: number): Uint8Array {
    this.#inflatedEnd = Math.max(this.#inflatedEnd, alignUp(address + size));
    return this.view(address, size);
  }

  view(address: number, size: number): Uint8Array {
    if (address + size > this.#buffer.byteLength) {
      this.#buffer = this.#memory.buffer;
      this.#buffers.add(this.#buffer);
    }
    return new Uint8Array(this.#buffer, address, size);
  }

  /** An AssemblyScript string is UTF-16, after its length in bytes. */
  #text(address: number): string {
    const size = new DataView(this.#buffer).getUint32(address - 4, true);
    return Buffer.from(this.#buffer, address, size).toString("utf16le");
  }
}

let current: Instance | undefined;

/** This thread's instance, made on first use. */
export function instance(): Instance {
  current ??= new Instance();
  return current;
}
