import { MAX_BLOCK_BYTES } from "../../../native-free-vbz/index.ts";
import { asBuffer, checkLimit } from "../byte-source.ts";
import { walkBtree } from "./btree.ts";
import { corruptHdf5, type FieldCursor, type Hdf5Bytes, NO_ADDRESS, unreadFeature } from "./bytes.ts";
import { elementCount, type Hdf5Type, parseDataspace, parseDatatype } from "./datatype.ts";
import { type Hdf5Filter, parseFilters, undoFilters } from "./filters.ts";
import { findMessage, type HeaderMessage, MessageType } from "./object-header.ts";

export const LayoutClass = { compact: 0, contiguous: 1, chunked: 2 } as const;

const SINGLE_CHUNK_INDEX = 1;
const CHUNK_INDEXES = ["", "", "an implicit", "a fixed-array", "an extensible-array", "a version 2 B-tree"];
const CHUNK_KEY_BYTES = 24;
const CONTIGUOUS_STEP = 1 << 20;

/** A stretch of a dataset as the file stores it. */
export interface StoredPiece {
  address: number;
  size: number;
  /** The bytes of the dataset that it holds, without the padding of a last chunk. */
  length: number;
  /** A bit for each filter that was not applied. */
  skippedFilters: number;
}

/** A scalar, or an array of one dimension. */
export class Hdf5Dataset {
  readonly type: Hdf5Type;
  /** Its number of elements. */
  readonly length: number;
  readonly #bytes: Hdf5Bytes;
  readonly #messages: readonly HeaderMessage[];

  constructor(bytes: Hdf5Bytes, messages: readonly HeaderMessage[]) {
    this.#bytes = bytes;
    this.#messages = messages;
    this.type = parseDatatype(this.#required(MessageType.datatype));
    const shape = parseDataspace(this.#required(MessageType.dataspace));
    if (shape.length > 1) throw corruptHdf5(`a dataset has ${shape.length} dimensions in place of one`);
    this.length = elementCount(shape);
  }

  get filters(): Hdf5Filter[] {
    const message = findMessage(this.#messages, MessageType.filters);
    return message ? parseFilters(message) : [];
  }

  /** Where the elements lie, in order; or the elements themselves, if they lie in the header. */
  storage(): StoredPiece[] | Uint8Array {
    const total = this.length * this.type.size;
    if (total === 0) return [];
    if (findMessage(this.#messages, MessageType.externalFiles)) throw unreadFeature("HDF5 data in other files");
    const layout = this.#required(MessageType.layout);
    const [version, layoutClass] = [layout.u8(), layout.u8()];
    if (version < 3 || version > 5) throw unreadFeature(`version ${version} of HDF5's data layout`);
    if (layoutClass === LayoutClass.chunked) {
      return version === 3 ? this.#indexedChunks(layout, total) : this.#singleChunk(layout, total);
    }
    if (layoutClass > LayoutClass.chunked) throw unreadFeature("a virtual HDF5 dataset");
    const address = layoutClass === LayoutClass.contiguous ? layout.u64() : null;
    if (address === NO_ADDRESS) throw corruptHdf5("its data was never written");
    if ((address === null ? layout.u16() : layout.u64()) !== total) throw corruptHdf5("its data has the wrong size");
    if (address === null) return layout.bytes.subarray(layout.skip(total), layout.at);
    this.#bytes.check(address, total, "its data");
    return Array.from({ length: Math.ceil(total / CONTIGUOUS_STEP) }, (_, i) => {
      const size = Math.min(CONTIGUOUS_STEP, total - i * CONTIGUOUS_STEP);
      return { address: address + i * CONTIGUOUS_STEP, size, length: size, skippedFilters: ~0 };
    });
  }

  /** Gives the elements' bytes to `visit`, piece by piece. A piece lasts for that call. */
  visitBytes(visit: (bytes: Uint8Array) => void): void {
    const storage = this.storage();
    if (storage instanceof Uint8Array) {
      visit(storage);
      return;
    }
    const { filters } = this;
    for (const { address, size, length, skippedFilters } of storage) {
      const bytes = undoFilters(this.#bytes.data(address, size), filters, skippedFilters, length);
      if (bytes.length < length) throw corruptHdf5(`a chunk holds ${bytes.length} of its ${length} bytes`);
      visit(bytes.subarray(0, length));
    }
  }

  /** The elements' bytes, in `memory` or else in an array that the caller owns. */
  readBytes(memory: (length: number) => Uint8Array = Buffer.allocUnsafeSlow): Uint8Array {
    const total = this.length * this.type.size;
    checkLimit(total, MAX_BLOCK_BYTES, "a dataset");
    const all = memory(total);
    let at = 0;
    this.visitBytes((bytes) => {
      // From the kernels' shared memory, `set` would copy a byte at a time unless both sides are aligned alike.
      asBuffer(all).fill(bytes, at, at + bytes.length);
      at += bytes.length;
    });
    return all;
  }

  #required(type: number): FieldCursor {
    const message = findMessage(this.#messages, type);
    if (!message) throw corruptHdf5("an object is not the dataset that it should be");
    return message;
  }

  #piece(address: number, size: number, length: number, skippedFilters: number): StoredPiece {
    this.#bytes.check(address, size, "a chunk");
    checkLimit(size, MAX_BLOCK_BYTES, "a chunk");
    return { address, size, length, skippedFilters };
  }

  #indexedChunks(layout: FieldCursor, total: number): StoredPiece[] {
    const [dimensions, tree, chunkLength] = [layout.u8(), layout.u64(), layout.u32()];
    if (dimensions !== 2 || chunkLength === 0) throw corruptHdf5("its chunks have an impossible shape");
    if (tree === NO_ADDRESS) throw corruptHdf5("its data was never written");
    const chunkBytes = chunkLength * this.type.size;
    const pieces: StoredPiece[] = [];
    walkBtree(this.#bytes, tree, CHUNK_KEY_BYTES, (key, address) => {
      const [size, skippedFilters, start] = [key.u32(), key.u32(), key.u64() * this.type.size];
      if (start !== pieces.length * chunkBytes || start >= total) throw corruptHdf5("a chunk is missing or misplaced");
      pieces.push(this.#piece(address, size, Math.min(chunkBytes, total - start), skippedFilters));
    });
    // HDF5 would make up zeros for them.
    if (pieces.length * chunkBytes < total) throw corruptHdf5("its last chunks are missing");
    return pieces;
  }

  #singleChunk(layout: FieldCursor, total: number): StoredPiece[] {
    const isFiltered = (layout.u8() & 2) !== 0;
    layout.skip(layout.u8() * layout.u8());
    const index = layout.u8();
    if (index !== SINGLE_CHUNK_INDEX) throw unreadFeature(`${CHUNK_INDEXES[index] || "an unknown"} HDF5 chunk index`);
    const [size, skippedFilters] = isFiltered ? [layout.u64(), layout.u32()] : [total, ~0];
    return [this.#piece(layout.u64(), size, total, skippedFilters)];
  }
}
